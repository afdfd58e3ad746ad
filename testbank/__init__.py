"""Testbank: a question bank that assembles printable exams."""
