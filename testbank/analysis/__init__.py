"""Classical item analysis of a table of scores. docs/statistics.md defines each figure."""

from testbank.analysis.figures import Analysis, Band, Draw, Flag, ItemAnalysis
from testbank.analysis.flags import MIN_STUDENTS
from testbank.analysis.measuring import analyse

__all__ = ["MIN_STUDENTS", "Analysis", "Band", "Draw", "Flag", "ItemAnalysis", "analyse"]
