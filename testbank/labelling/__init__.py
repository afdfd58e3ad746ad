"""Suggested labels for a course's questions, learnt from those that have labels. No Django."""

from testbank.labelling.features import Sample
from testbank.labelling.suggester import SuggestedLabels, Suggester, pick_examples, rank_for_review

__all__ = ["Sample", "SuggestedLabels", "Suggester", "pick_examples", "rank_for_review"]
