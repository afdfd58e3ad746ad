"""Finds written questions that have no number, by what they ask."""

import re

from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import Block
from testbank.formats.documents.question_blocks import QuestionBlocks

NO_NUMBER = "This question has no number. Check where it starts and ends."
_FOLLOWS_ON = re.compile(r"(?:[^\s.?]+ ){0,6}(?:this|these|each|they|it)\b", re.IGNORECASE)
_BULLET = re.compile(r"[-*•]\s|--(?=\w)")


def find_unnumbered(lines: list[Block], heading: Block | None) -> list[QuestionBlocks]:
    """Return the questions that the end of some loose text makes. The lines before them are not theirs."""
    title = " ".join(line.text for line in (heading, *lines[:1]) if line and markers.SECTION.match(line.text))
    is_true_or_false = bool(re.search("true.{1,5}false", title, re.IGNORECASE))
    paragraphs = [
        place
        for place, line in enumerate(lines)
        if (
            not place
            or line.spaced
            or not line.wraps
            or wording.ENDS_AS_TASK.search(lines[place - 1].text[-9:])
        )
        and not (line.code or line.role or markers.is_option(line) or markers.field_of(line))
    ]
    texts = [
        " ".join(line.text for line in lines[start:end] if not (line.code or line.role))
        for start, end in zip(paragraphs, [*paragraphs[1:], len(lines)], strict=False)
    ]
    asking = [place for place, text in zip(paragraphs, texts, strict=True) if _asks(text, is_true_or_false)]
    if not asking:
        return []
    rest = [place for place in paragraphs if place >= asking[0]]
    bulleted = [
        place
        for place in rest
        if _BULLET.match(lines[place].text) and lines[place].indent == lines[rest[0]].indent
    ]
    if bulleted[:1] == asking[:1] and len(asking) > 1 and all(len(lines[one].text) > 100 for one in bulleted):
        starts = asking = bulleted  # a list of essay topics
    elif 2 * len(asking) > len(rest) and len(asking) > 1:
        starts, sentences = list(asking), dict(zip(paragraphs, texts, strict=True))
        above = dict(zip(paragraphs[1:], paragraphs, strict=False))
        for index, start in enumerate(asking[1:], 1):  # a whole sentence above a task is its setting
            text = sentences[above[start]]
            if above[start] != asking[index - 1] and text.endswith(".") and len(text) > 60:
                starts[index] = above[start]
    else:
        # What leads up to the task is its setting, unless it is the exam's title or rules.
        starts = asking[:1]
        for place, text in reversed(list(zip(paragraphs, texts, strict=True))):
            if place < asking[0]:
                if (
                    wording.RULE.search(text)
                    or markers.BLANK.search(text)
                    or not text.endswith((".", "\ufffc"))
                ):
                    break
                starts = [place]
    questions: list[QuestionBlocks] = []
    inner = set(paragraphs)
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        question = QuestionBlocks(lines[start].place, None, lines[start:end])
        if bullet := _BULLET.match(lines[start].text):
            question.lines[0] = lines[start].cut(bullet.end())
        if len(starts) > 1:  # it ends with its task, or with the list that its task announces
            task = next(place for place in asking if place >= start)
            is_clear = inner.isdisjoint(range(task + 1, end)) or lines[task].text.endswith(":")
        else:
            is_clear = len(asking) == 1 and (len(rest) < 3 or bool(markers.POINTS.search(lines[start].text)))
        follows_on = questions and _FOLLOWS_ON.match(lines[start].text)
        question.warnings += [NO_NUMBER] * bool(follows_on or not is_clear)
        questions.append(question)
    return questions


def read_section(heading: Block, lines: list[Block]) -> QuestionBlocks | None:
    """Return a section as one question, if it has points and a text of its own but no questions."""
    if not (lines and markers.SECTION.match(heading.text) and markers.POINTS.search(heading.text)):
        return None
    if any(wording.RULE.search(line.text) or wording.INSTRUCTIONS.match(line.text) for line in lines):
        return None
    lines = lines if lines[0] is heading else [heading, *lines]
    return QuestionBlocks(heading.place, None, lines, warnings=[NO_NUMBER])


def _asks(text: str, is_true_or_false: bool) -> bool:
    if wording.INSTRUCTIONS.match(text) or markers.SECTION.match(text):
        return False
    if wording.RULE.search(text) and "?" not in text and len(text) < 200:
        return False
    words = len(re.findall(r"[\u2e80-\u9fff]|[^\W\d_]{2,}", text))
    has_blank = bool(markers.BLANK.search(text)) and words > 3 and ":" not in text
    return words > 1 and (wording.sets_task(text) or has_blank or (is_true_or_false and words > 2))
