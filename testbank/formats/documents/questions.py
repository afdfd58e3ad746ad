"""Decides what type of question some lines are, and what its key is."""

from dataclasses import replace

from testbank.content import Content
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.lettered_questions import read_lettered_question
from testbank.formats.documents.open_questions import read_open_question


def read_content(draft: QuestionDraft) -> Content:
    """Return the question's content, without its passage."""
    content = read_lettered_question(draft) if draft.items else read_open_question(draft)
    if not (draft.stem or content.text or content.parts):
        return content
    text = content.text or draft.converter.stem(draft.stem)
    return replace(content, text=text, solution=draft.converter.text(draft.solution))
