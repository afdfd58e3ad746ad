"""What each repair does to a question. Nothing here knows of the database."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from string import ascii_lowercase

from testbank.actions.imports.doubts import is_about
from testbank.content import Choice, Content, Entry, Part, Passage
from testbank.errors import Invalid
from testbank.formats.documents import read_question
from testbank.formats.reading import TRUTHS, Doubt
from testbank.question_types import KeyKind, QuestionType

# The subjects of warnings. A repair dismisses those on its own subject; any other waits to be accepted.
_ABOUT_THE_KEY = re.compile(r"\b(key|answers?|marked|mark it right|correct)\b", re.IGNORECASE)
_ABOUT_CHOICES_OR_PARTS = re.compile(r"\b(lettered|parts)\b", re.IGNORECASE)
_ABOUT_SHARED_TEXT = re.compile(r"\b(passage|has no figure|stands (above|below))\b", re.IGNORECASE)
_ABOUT_THE_BOUNDS = re.compile(
    r"\b(starts|ends this|questions? in one|two questions|no number|numbered|lettered|letters|no choices)\b",
    re.IGNORECASE,
)
_KEPT_KEY = Doubt("Its key was given for the question as it was before this repair. Check it.")


def reread_entry(entry: Entry, excerpt: Sequence[str], sources: Sequence[Entry] = ()) -> Entry:
    """Return the entry as these blocks make it, with its own labels and passage.

    A key or a solution that `sources` had from elsewhere, such as a list of answers, is carried over, and
    so are their warnings, but for those about where a question starts and ends.
    """
    read = read_question(excerpt)
    points = entry.labels.points if read.labels.points is None else read.labels.points
    new = replace(
        entry,
        content=replace(read.content, passage=entry.content.passage),
        labels=replace(entry.labels, points=points),
        warnings=read.warnings,
        excerpt=tuple(excerpt),
    )
    for old in sources:
        new = _carry_key(old, _follow_lettering(old, new))
    open_warnings = [
        warning
        for old in sources
        for warning in old.warnings
        if (
            new.content.has_answer
            if is_about(warning, _ABOUT_THE_KEY)
            else not is_about(warning, _ABOUT_THE_BOUNDS)
        )
    ]
    return replace(new, warnings=tuple(dict.fromkeys((*new.warnings, *open_warnings))))


def list_lost_keys(olds: Sequence[Entry], news: Sequence[Entry]) -> tuple[str, ...]:
    """Return the keys, solutions and feedback of `olds` that `news` do not have."""
    kept = {"", *(each for new in news for text in new.content.texts() for each in text.split("\n\n"))}
    right = {choice.text for new in news for choice in new.content.choices if choice.correct}
    lost: list[str] = []
    for old in (entry.content for entry in olds):
        lost += [each.text for each in old.choices if each.correct and each.text not in right]
        notes = (*(each.feedback for each in old.choices), *(each.answer for each in old.parts))
        keys = (old.answer, *old.alternatives, old.solution, *notes)
        lost += [text for text in keys if not kept.issuperset(text.split("\n\n"))]
    return tuple(lost)


def join_entries(first: Entry, second: Entry) -> Entry:
    """Return two questions as one, without reading any source. Two with answers become its parts."""
    one, other = first.content, second.content
    text = _join_paragraphs(one.text, other.text)
    if _is_only_text(one) or _is_only_text(other):
        content = replace(other if _is_only_text(one) else one, text=text)
    elif one.type.is_written and other.type.is_written and not any(map(_has_margin, (one, other))):
        parts = [*(one.parts or [Part(one.text, first.labels.points, one.answer)])]
        if other.text or not other.parts:
            parts.append(Part(other.text, None if other.parts else second.labels.points, other.answer))
        content = Content(
            one.text if one.parts else "",
            answer=one.answer if one.parts else "",
            solution=_join_paragraphs(one.solution, other.solution),
            parts=(*parts, *other.parts),
        )
    else:
        raise Invalid("Each of the two has its own choices or key, and one question cannot hold both.")
    points = [each.labels.points for each in (first, second) if each.labels.points is not None]
    return replace(
        first,
        content=replace(content, passage=one.passage or other.passage),
        labels=replace(first.labels, points=sum(points) if points else None),
        warnings=tuple(dict.fromkeys((*first.warnings, *second.warnings))),
        excerpt=(*first.excerpt, *second.excerpt),
    )


def turn_choices_into_parts(entry: Entry) -> Entry:
    """Return a written question with a part for each choice. A choice's feedback is its part's answer."""
    content = entry.content
    if not content.type.picks_choices:
        raise Invalid("This question has no choices to turn into parts.")
    parts = tuple(Part(choice.text, answer=choice.feedback) for choice in content.choices)
    new = replace(content, type=QuestionType.SHORT_ANSWER, choices=(), parts=parts, shuffle=None)
    key_warnings = [] if content.answer else [_ABOUT_THE_KEY]
    return _answer_warnings(entry, new, _ABOUT_CHOICES_OR_PARTS, *key_warnings)


def turn_parts_into_choices(entry: Entry) -> Entry:
    """Return a multiple-choice question with no key. Its answers become feedback and its solution."""
    content = entry.content
    if not content.parts:
        raise Invalid("This question has no parts to turn into choices.")
    new = Content(
        content.text,
        QuestionType.MULTIPLE_CHOICE,
        tuple(Choice(part.text, feedback=part.answer) for part in content.parts),
        solution=_join_paragraphs(content.answer, *content.alternatives, content.solution),
        passage=content.passage,
    )
    if entry.labels.points is None and (points := sum(part.points or 0 for part in content.parts)):
        entry = replace(entry, labels=replace(entry.labels, points=points))
    return _answer_warnings(entry, new, _ABOUT_CHOICES_OR_PARTS)


def set_key(entry: Entry, right: Collection[int], answer: str) -> Entry:
    """Return the question with these right choices, counted from 1, or with this answer."""
    content = entry.content
    if content.type.picks_choices:
        if answer or not all(1 <= number <= len(content.choices) for number in right):
            raise Invalid({"choices": f"Name the right choices by number, from 1 to {len(content.choices)}."})
        choices = tuple(replace(each, correct=n in right) for n, each in enumerate(content.choices, 1))
        type = QuestionType.MULTIPLE_ANSWER if len(set(right)) > 1 else content.type
        new = replace(content, type=type, choices=choices)
    elif content.type.key_kind is not KeyKind.ANSWER:
        raise Invalid("Edit this question to change its key.")
    elif right:
        raise Invalid({"choices": "This question has no choices. Give its answer."})
    else:
        typed = answer.strip()
        truth = TRUTHS.get(typed.lower(), typed)
        new = replace(content, answer=truth if content.type is QuestionType.TRUE_FALSE else typed)
    return _answer_warnings(entry, new, _ABOUT_THE_KEY, *[_ABOUT_CHOICES_OR_PARTS] * bool(right))


def set_passage(entry: Entry, passage: Passage | None) -> Entry:
    """Return the question under this passage, or under none."""
    return _answer_warnings(entry, replace(entry.content, passage=passage), _ABOUT_SHARED_TEXT)


def write_as_passage(content: Content) -> Passage:
    """Return all that a student reads of a question as a passage. Its key is no part of that."""
    if content.type.key_kind in (KeyKind.MATCHES, KeyKind.ORDER, KeyKind.GAPS):
        raise Invalid(f"A question of type {content.type.label.lower()} cannot become a passage.")
    items = [*(choice.text for choice in content.choices), *(part.text for part in content.parts)]
    lettered = (f"({ascii_lowercase[n % 26]}) {text}" for n, text in enumerate(items))
    return Passage(_join_paragraphs(content.text, *lettered))


def _follow_lettering(old: Entry, new: Entry) -> Entry:
    """Read lettered lines as choices or parts as `old` did, which had more evidence to go by."""
    before, now = old.content, new.content
    if now.has_answer or any(is_about(each, _ABOUT_CHOICES_OR_PARTS) for each in old.warnings):
        return new
    if before.parts and now.type.picks_choices:
        return turn_choices_into_parts(new)
    if before.type.picks_choices and len(now.parts) > 1:
        return turn_parts_into_choices(new)
    if (before.parts and now.parts) or (before.choices and now.choices):
        return _answer_warnings(new, now, _ABOUT_CHOICES_OR_PARTS)
    return new


def _carry_key(old: Entry, new: Entry) -> Entry:
    """Give `new` the key of `old`, if it has none and is still that question."""
    before, now = old.content, new.content
    texts = [choice.text for choice in now.choices]
    if now.has_answer or not before.has_answer:
        return new
    if now.choices:
        right = [choice.text for choice in before.choices if choice.correct]
        if not (right and now.type.picks_choices and all(texts.count(text) == 1 for text in right)):
            return new
        keyed = set_key(new, [texts.index(text) + 1 for text in right], "").content
        content = replace(keyed, solution=before.solution)
    elif before.choices or not (before.text.startswith(now.text) or now.text.startswith(before.text)):
        return new
    elif _holds_key([block for block in old.excerpt if block not in new.excerpt]):
        return new  # the key is that of what was split off
    elif now.parts:
        answers = {part.text: part.answer for part in before.parts}
        parts = tuple(replace(part, answer=answers.get(part.text, "")) for part in now.parts)
        content = replace(now, parts=parts, answer=before.answer, solution=before.solution)
    elif before.type.key_kind is KeyKind.ANSWER and not before.parts:
        content = replace(before, text=now.text, passage=now.passage)
    else:
        return new
    doubts = [_KEPT_KEY] if len(texts) != len(before.choices) else []
    return replace(new, content=content, warnings=(*new.warnings, *doubts))


def _holds_key(excerpt: Sequence[str]) -> bool:
    try:
        return bool(excerpt) and read_question(["?", *excerpt]).content.has_answer
    except Invalid:
        return True


def _answer_warnings(entry: Entry, content: Content, *subjects: re.Pattern[str]) -> Entry:
    """Return the entry with new content, and without its warnings on the subjects that this settles."""
    warnings = tuple(each for each in entry.warnings if not any(is_about(each, one) for one in subjects))
    return replace(entry, content=content, warnings=warnings)


def _is_only_text(content: Content) -> bool:
    return content.type.is_written and not (content.has_answer or content.parts)


def _has_margin(content: Content) -> bool:
    return bool(content.alternatives or content.tolerance)


def _join_paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))
