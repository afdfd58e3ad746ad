"""Classical item analysis of a table of marks. docs/reference/statistics.md defines each figure."""

from testbank.analysis.figures import Analysis, ChoiceAnalysis, Flag, QuestionAnalysis, ScoreBand
from testbank.analysis.flags import MIN_STUDENTS
from testbank.analysis.statistics import analyse_marks

__all__ = [
    "MIN_STUDENTS",
    "Analysis",
    "ChoiceAnalysis",
    "Flag",
    "QuestionAnalysis",
    "ScoreBand",
    "analyse_marks",
]
