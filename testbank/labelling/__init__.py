"""Suggested labels for a course's questions, learnt from those that have labels. No Django."""

from testbank.labelling.features import Sample
from testbank.labelling.suggester import Suggested, Suggester, pick_examples, queue_place

__all__ = ["Sample", "Suggested", "Suggester", "pick_examples", "queue_place"]
