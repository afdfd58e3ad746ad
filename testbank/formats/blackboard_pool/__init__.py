"""Blackboard's older pool XML, alone or in its zip."""

from testbank.formats.blackboard_pool.reader import read, recognise

__all__ = ["read", "recognise"]
