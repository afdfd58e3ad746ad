"""Reads and writes Moodle's categories and tags, for Moodle XML and GIFT."""

import re
from collections.abc import Sequence
from dataclasses import replace

from testbank.content import Entry
from testbank.formats.common.rating_words import find_difficulty_tags
from testbank.question_types import QuestionType

CONTEXT = re.compile(r"\$(?:course|module|system|cat\d*)\$")
LABEL_TAG = re.compile(
    r"(topic):(.+)|(bloom):([1-6])|(steps):([1-9]\d{0,2})|(minutes|points):(\d{1,4}(?:\.\d+)?)"
)
LONGEST_TAG = 50
# Moodle can hold some questions of these types only as one of the others. A tag then names the true type.
STAND_IN_TYPES = {
    QuestionType.SHORT_ANSWER: (QuestionType.ESSAY, QuestionType.NUMERICAL),
    QuestionType.NUMERICAL: (QuestionType.ESSAY, QuestionType.SHORT_ANSWER),
}
_TYPE_TAGS = {f"type:{each}": each for each in STAND_IN_TYPES}


def read_category(path: str) -> tuple[str, ...]:
    """Return the folders of a category path, without those that Moodle makes by itself.

    A doubled slash is part of a name.
    """
    names = [name.replace("\0", "/").strip() for name in path.replace("//", "\0").split("/")]
    if CONTEXT.fullmatch(names[0]):
        del names[0]
    if names[:1] == ["top"]:
        del names[0]
    return tuple(name for name in names if name and not name.startswith("Default for "))


def write_category(names: Sequence[str]) -> str:
    """Return the category path of these folders."""
    # Moodle pads a name that begins or ends with a slash, to tell it from a separator.
    escaped = (re.sub(r"^/", " /", re.sub(r"/$", "/ ", " ".join(name.split()))) for name in names)
    return "/".join(["$course$", "top", *(name.replace("/", "//") for name in escaped if name)])


def apply_tags(entry: Entry, tags: Sequence[str], unused: set[str]) -> tuple[Entry, str]:
    """Return the entry with tags such as bloom:3 as labels, and the difficulty that its tags state.

    Of the other tags, the first stands in for a missing category, and the rest are added to `unused`.
    """
    labels, content, others = entry.labels, entry.content, []
    difficulties = find_difficulty_tags(tags)
    for tag in filter(None, tags):
        if found := LABEL_TAG.fullmatch(tag):
            name, value = filter(None, found.groups())
            if name == "topic":
                labels = replace(labels, topics=tuple(dict.fromkeys((*labels.topics, value))))
            else:
                number = int(value) if name in ("bloom", "steps") else float(value)
                labels = labels.from_dict({**labels.to_dict(), name: number})
        elif (true_type := _TYPE_TAGS.get(tag)) and content.type in STAND_IN_TYPES[true_type]:
            content = replace(content, type=true_type)
        elif tag not in difficulties:
            others.append(tag)
    unused.update(others if entry.category else others[1:])
    entry = replace(entry, content=content, labels=labels, category=entry.category or tuple(others[:1]))
    return entry, ", ".join(difficulties.values())


def describe_unused_tags(unused: set[str]) -> list[str]:
    """Return a note that lists the tags that were not kept, if there are any."""
    more = f" and {len(unused) - 30:,} more" if len(unused) > 30 else ""
    return [f"These tags were not kept: {', '.join(sorted(unused)[:30])}{more}."] if unused else []


def write_label_tags(entry: Entry) -> list[str]:
    """Return the entry's topics, Bloom level, steps, minutes and rating as tags.

    Estimates are left out, since a tag comes back as a confirmed label.
    """
    labels = entry.labels
    numbers = {"bloom": labels.bloom, "steps": labels.steps, "minutes": labels.minutes}
    tags = [f"topic:{topic}" for topic in labels.topics if "topics" not in labels.estimated]
    tags += [f"{name}:{n:g}" for name, n in numbers.items() if n is not None and name not in labels.estimated]
    return [*tags, f"difficulty:{labels.rating}"] if labels.rating else tags
