"""Decides what type of question some lines are, and what its key is."""

import re
from dataclasses import replace

from testbank.content import Content
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.lettered_questions import read_lettered_question
from testbank.formats.documents.open_questions import read_open_question
from testbank.formats.documents.question_parser import SAID_RIGHT, LetteredItem, find_emphasised

_LISTED = re.compile(r"(\*)?(?:(?:- +(?=\d{1,2}: )|\()?(\d{1,2})[.):]|[•-])\s")


def read_content(draft: QuestionDraft) -> Content:
    if not draft.items:
        _take_listed_choices(draft)
    content = read_lettered_question(draft) if draft.items else read_open_question(draft)
    if not (draft.stem or content.text or content.parts):
        return content
    text = content.text or draft.converter.stem(draft.stem)
    return replace(content, text=text, solution=draft.converter.text(draft.solution))


def _take_listed_choices(draft: QuestionDraft) -> None:
    """A numbered or bulleted list that ends the stem is its choices, if one of them is named as right."""
    listed = []
    for line in reversed(draft.stem[1:]):
        if line.code or not (found := _LISTED.match(line.text)):
            break
        tick = SAID_RIGHT.search(line.text, max(len(line.text) - 20, found.end() + 1))
        words = line.cut(found.end(), tick.start() if tick else None)
        listed.append(
            LetteredItem(line.cut(0, found.end()), int(found[2] or 0) - 1, [words], bool(found[1] or tick))
        )
    listed.reverse()
    ranks = [item.rank for item in listed]
    if len(listed) < 2 or ranks not in (list(range(len(listed))), [-1] * len(listed)):
        return
    said = draft.answers[0][0].text.strip("().") if len(draft.answers) == 1 else ""
    if said in [str(item.rank + 1) for item in listed if item.rank >= 0]:
        listed[int(said) - 1].ticked = True
        draft.solution += draft.answers.pop()[1:]
        draft.warnings.append(f"The answer “{said}” was taken to mean choice number {said}.")
    quoted = len(draft.answers) == 1 and [item.text for item in listed].count(draft.answers[0][0].text) == 1
    if quoted or any(item.ticked for item in listed) or find_emphasised(listed)[0]:
        for place, item in enumerate(listed):
            item.rank = place
        draft.items, draft.stem = listed, draft.stem[: -len(listed)]
    elif ranks[0] == 0 and not (draft.answers or draft.kind or any("?" in item.text for item in listed)):
        draft.warnings.append(
            "The numbered list stays in the question's text. If it holds the choices, letter them: a), b)."
        )
