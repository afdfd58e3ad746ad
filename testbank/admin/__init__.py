"""The Django admin. Its forms save through the same actions as the pages."""

from testbank.admin import courses, papers, questions, records

__all__ = ["courses", "papers", "questions", "records"]
