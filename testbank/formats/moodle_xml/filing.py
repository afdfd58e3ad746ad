"""Moodle's categories and tags, both ways."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from testbank.content import Entry

CONTEXT = re.compile(r"\$(?:course|module|system|cat\d*)\$")
LABEL_TAG = re.compile(
    r"(topic):(.+)|(bloom):([1-6])|(steps):([1-9]\d{0,2})|(minutes|points):(\d{1,4}(?:\.\d+)?)"
)
LONGEST_TAG = 50
# Marks a question that Moodle could only hold as another type.
TYPE_TAGS = {"type:short_answer": ("essay",), "type:numerical": ("essay", "short_answer")}


def read_category(path: str) -> tuple[str, ...]:
    """A doubled slash is part of a name. The folders that Moodle makes by itself are left out."""
    names = [name.replace("\0", "/").strip() for name in path.replace("//", "\0").split("/")]
    if CONTEXT.fullmatch(names[0]):
        del names[0]
    if names[:1] == ["top"]:
        del names[0]
    return tuple(name for name in names if name and not name.startswith("Default for "))


def write_category(names: Sequence[str]) -> str:
    # Moodle pads a name that begins or ends with a slash, to tell it from a separator.
    escaped = (re.sub(r"^/", " /", re.sub(r"/$", "/ ", " ".join(name.split()))) for name in names)
    return "/".join(["$course$", "top", *(name.replace("/", "//") for name in escaped if name)])


def with_tags(entry: Entry, tags: Iterable[str], unused: set[str]) -> Entry:
    """Tags such as bloom:3 become labels. Others stand in for a missing category, or join `unused`."""
    labels, content, others = entry.labels, entry.content, []
    for tag in filter(None, tags):
        if found := LABEL_TAG.fullmatch(tag):
            name, value = filter(None, found.groups())
            if name == "topic":
                labels = replace(labels, topics=tuple(dict.fromkeys((*labels.topics, value))))
            else:
                number = int(value) if name in ("bloom", "steps") else float(value)
                labels = labels.from_dict({**labels.to_dict(), name: number})
        elif content.type in TYPE_TAGS.get(tag, ()):
            content = replace(content, type=tag.removeprefix("type:"))
        else:
            others.append(tag)
    unused.update(others if entry.category else others[1:])
    return replace(entry, content=content, labels=labels, category=entry.category or tuple(others[:1]))


def unused_tag_notes(unused: set[str]) -> list[str]:
    more = f" and {len(unused) - 30:,} more" if len(unused) > 30 else ""
    return [f"These tags were not kept: {', '.join(sorted(unused)[:30])}{more}."] if unused else []


def label_tags(entry: Entry) -> list[str]:
    labels = entry.labels
    numbers = {"bloom": labels.bloom, "steps": labels.steps, "minutes": labels.minutes}
    tags = [f"topic:{topic}" for topic in labels.topics]
    return tags + [f"{name}:{value:g}" for name, value in numbers.items() if value is not None]
