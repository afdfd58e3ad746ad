"""Moodle's backups of courses and quizzes (.mbz), from version 2 on."""

from testbank.formats.moodle_backup.reader import read, recognise

__all__ = ["read", "recognise"]
