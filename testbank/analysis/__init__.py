"""Classical item analysis of a table of marks. docs/reference/statistics.md defines each figure."""

from testbank.analysis.figures import Analysis, ChoiceAnalysis, Flag, ItemAnalysis, ScoreBand
from testbank.analysis.flags import MIN_STUDENTS
from testbank.analysis.statistics import analyse

__all__ = ["MIN_STUDENTS", "Analysis", "ChoiceAnalysis", "Flag", "ItemAnalysis", "ScoreBand", "analyse"]
