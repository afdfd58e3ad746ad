"""Checks, by counting, that a question's words, formulas and pictures all came through."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from testbank.content import Entry
from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import Block
from testbank.formats.documents.question_parser import SAID_RIGHT

_WORD = re.compile(r"images/[\w.-]+|[\u2e80-\u9fff]|[^\W\d_\u2e80-\u9fff]+|\d+")
_MARKUP = re.compile(r"[*`~\\]|<br>")
_LABELS = re.compile(
    r"(?<!\w)(?:[A-Za-z]|[ivxIVX]{1,4}|\d{1,2}(?:\.\d{1,2})?)(?:[.)\]:）．、])|^\d\.\d\b|^- \d+|\( ?[xX] ?\)"
)
_TRUTH = re.compile(r"\b(?:true|false|t|f)\b(?: or\b)?", re.IGNORECASE)


def find_lost(excerpt: Iterable[str], entry: Entry) -> list[str]:
    """Return the pieces of an excerpt with a word that is neither in the question nor a marker."""
    content = entry.content
    texts = [*content.texts()][: -1 if content.passage else None]
    kept = Counter(_split_words(" ".join([*texts, entry.title])))
    lost = []
    is_key_next = False
    for piece in excerpt:
        text = piece if piece.startswith("```") else _drop_markers(_MARKUP.sub("", piece), entry)
        if is_key_next and len(text) < 40:
            text = ""
        is_key_next = piece.rstrip("*").endswith(":") and not text
        words = Counter(_split_words(text))
        if any(kept[word] < count for word, count in words.items()):
            lost.append(piece)
        else:
            kept.subtract(words)
    return lost


def _drop_markers(text: str, entry: Entry) -> str:
    """Return a line without the numbers, letters and names that only say what it is."""
    if number := markers.number_of(Block(text)):
        text = text[number.end :].strip()
    text = markers.TAGS.sub("", text)
    if field := markers.field_of(Block(text)):
        name, value = field
        content = entry.content
        is_key = (
            content.tolerance or content.type == "true_false" or any(one.correct for one in content.choices)
        )
        is_worded = not (is_key or (content.choices and len(value.text) < 3))
        text = value.text if name == "solution" or (name == "answer" and is_worded) else ""
    elif re.match(r"= |Default Feedback:", text):
        return ""
    text = markers.TRAILING_ANSWER.sub("", SAID_RIGHT.sub("", markers.POINTS.sub("", text)))
    if entry.content.type == "true_false" or wording.ASKS_TRUTH[0].match(text):
        text = _TRUTH.sub("", text)
    return _LABELS.sub(" ", re.sub(r"[(（]\s*[A-H]{1,8}\s*[)）]", "", text))


def _split_words(text: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFKC", _MARKUP.sub("", text)).casefold())
