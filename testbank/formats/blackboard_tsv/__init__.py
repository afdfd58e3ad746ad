"""The tab-delimited text that Blackboard's Upload Questions takes."""

from testbank.formats.blackboard_tsv.reader import read, recognise

__all__ = ["read", "recognise"]
