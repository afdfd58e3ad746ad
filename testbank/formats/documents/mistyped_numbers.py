"""Finds the questions whose numbers go on with a document's count, but lack its sign."""

import re
from collections.abc import Sequence

from testbank.formats.documents import markers
from testbank.formats.documents.blocks import Block
from testbank.formats.documents.question_blocks import QuestionBlocks

_LABEL = re.compile(
    r"(\d{1,4}+)(?: ?(?:[-–] ?\.|[-–](?=\s*+[^\W\d])|[.,;)](?!\d))\s*+(?=\S)"
    r"|\s*+(?=[^\W\d]{2}|[(\[]\d)|\s++(?=[^\W\d])|$)"
)


def mend_numbers(blocks: list[Block]) -> list[Block]:
    """Return the blocks with numbers such as "9 UDP" or "12- ." spelled like the number before them."""
    numbers = [(place, number) for place, block in enumerate(blocks) if (number := markers.number_of(block))]
    blocks = list(blocks)
    for index, (start, number) in enumerate(numbers):
        if number.style.strip() not in (".", ")", "-", "–", ".-"):
            continue
        end, later = numbers[index + 1] if index + 1 < len(numbers) else (len(blocks), None)
        labels = _find_labels(blocks, range(start + 1, end))
        count = _follow_count(labels, number.value, later.value if later else 0)
        if not (later and not later.named and later.value == number.value + len(count) + 1):
            count = _keep_sure(blocks, count) if number.value > 1 and number.value not in labels else []
        for place, label in count:
            sign = number.style if number.style in (".", ")") else "."
            blocks[place] = blocks[place].splice(0, label.end(), f"{label[1]}{sign} ").cut(0)
    return blocks


def _find_labels(blocks: Sequence[Block], places: range) -> dict[int, list[tuple[int, re.Match[str]]]]:
    """Return the lines that start with a number, by its value."""
    labels: dict[int, list[tuple[int, re.Match[str]]]] = {}
    for place in places:
        block = blocks[place]
        if not (block.code or block.role or markers.field_of(block)) and (label := _LABEL.match(block.text)):
            labels.setdefault(int(label[1]), []).append((place, label))
    return labels


def _follow_count(
    labels: dict[int, list[tuple[int, re.Match[str]]]], last: int, stop: int
) -> list[tuple[int, re.Match[str]]]:
    """Return the labels that count on from `last`, for as long as each is the only one with its value."""
    count: list[tuple[int, re.Match[str]]] = []
    for value in range(last + 1, stop if stop > last else last + len(labels) + 1):
        found = labels.get(value, [])
        found = [one for one in found if one[1].end() < len(one[1].string)] or found
        found = [one for one in found if not count or one[0] > count[-1][0]]
        if len(found) != 1:
            break
        count += found
    return count


def _keep_sure(
    blocks: Sequence[Block], count: list[tuple[int, re.Match[str]]]
) -> list[tuple[int, re.Match[str]]]:
    """No later number confirms this count, so its lines must look like questions."""
    texts = [blocks[place].text[label.end() :] for place, label in count]
    is_opened = all(text[:1].isupper() or markers.POINTS.match(text) for text in texts)
    is_asked = any("?" in text or markers.POINTS.match(text) for text in texts)
    is_spread = len(count) > 1 and count[-1][0] - count[0][0] >= len(count)
    return count if is_opened and (is_asked or is_spread) else []


def flag_hidden_questions(questions: Sequence[QuestionBlocks]) -> None:
    """Warn of a question that has a line with the next number, if no question has that number."""
    for index, question in enumerate(questions):
        if not question.number or question.warnings:
            continue
        own = question.number.value
        if any(later.number and later.number.value == own + 1 for later in questions[index + 1 : index + 3]):
            continue
        labels = _find_labels(question.lines, range(1, len(question.lines)))
        lines = [label.string for _, label in labels.get(own + 1, []) if len(label.string.split()) > 3]
        if lines and own not in labels:
            question.warnings.append(f"The line “{lines[0][:40]}” may start another question. Check this.")
