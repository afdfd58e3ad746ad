"""Decides which of a question's choices may be shuffled, for print and for every export. No Django.

In doubt a choice stays. Holding one needlessly costs a little variety, but missing one makes the key false.
"""

from testbank.choice_order.decision import Decision, decide_order, follow_order, has_stale_letters

__all__ = ["Decision", "decide_order", "follow_order", "has_stale_letters"]
