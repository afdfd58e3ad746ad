"""The engine: a bank and a blueprint in, the best paper out. See docs/reference/model.md."""

from assembly.bank import Bank, Question
from assembly.blueprint import Blueprint
from assembly.checks import check, possible, survey
from assembly.errors import CycleError, InputError
from assembly.explanation import explain
from assembly.graph import TopicGraph
from assembly.result import Result
from assembly.solving import METHODS, solve
from assembly.swapping import swaps

__all__ = [
    "METHODS",
    "Bank",
    "Blueprint",
    "CycleError",
    "InputError",
    "Question",
    "Result",
    "TopicGraph",
    "check",
    "explain",
    "possible",
    "solve",
    "survey",
    "swaps",
]
