"""The Django admin. Its forms save through the same actions as the pages."""

from testbank.admin import accounts, courses, grading, papers, passages, questions, records

__all__ = ["accounts", "courses", "grading", "papers", "passages", "questions", "records"]
