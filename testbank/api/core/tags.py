"""The OpenAPI tags: the headings that operations stand under."""

from enum import StrEnum
from typing import Self


class Tag(StrEnum):
    """A heading in the schema. Generated clients name their classes by it, so a route's tag never changes."""

    description: str

    ADJUSTING = "adjusting", "Changing a draft by hand, copying a paper, and saved blueprints."
    BULK = "bulk", "Changing many questions at once."
    COURSES = "courses", "Courses and their topics."
    DUPLICATES = "duplicates", "Finding questions that look like copies, and deciding about each pair."
    EXPORTS = "exports", "Downloading a course's questions as a file."
    GRADING = "grading", "Students' answer sheets, their grades, and regrading a question."
    IMAGES = "images", "The pictures in questions."
    IMPORTS = "imports", "Bringing questions in: send the files, read the preview, choose, then confirm."
    JOBS = "jobs", "Following and cancelling work that is done in the background."
    PAPERS = "papers", "Asking for a paper, following it and finalising it."
    PASSAGES = "passages", "The texts, tables and figures that several questions share, and their versions."
    PEOPLE = "people", "A course's members, invitations and accounts."
    PLANNING = "planning", "What a bank holds, and what it can offer a paper."
    PRINTING = "printing", "A paper's print settings and its files."
    QUESTION_HISTORY = "question history", "A question's versions, its papers, and how students did on it."
    QUESTION_REVIEW = "question review", "Changes that instructors propose, and what curators decide."
    QUESTIONS = "questions", "Reading and writing a course's questions."
    RESULTS = "results", "A finalised paper's marks, and the statistics made from them."
    SHARING = "sharing", "Sharing a paper, and the audit log."
    SUGGESTIONS = "suggestions", "Labels that Testbank suggests for questions which lack them."
    TOKENS = "tokens", "Your API tokens."

    def __new__(cls, value: str, description: str = "") -> Self:
        """Make a member whose value is the tag's name alone."""
        member = str.__new__(cls, value)
        member._value_, member.description = value, description
        return member
