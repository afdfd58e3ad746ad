"""Short ways to read a file in a test."""

from testbank.formats.detect import read_file


def read(data):
    return read_file(data.encode() if isinstance(data, str) else data, "file")


def only(data):
    (entry,) = read(data).entries
    return entry


def right(entry):
    return [choice.text for choice in entry.content.choices if choice.correct]


def contents(text):
    reading = read_file(text.encode(), "quiz")
    assert reading.skipped == []
    return [entry.content for entry in reading.entries]


def marked(content):
    return ["*" * choice.correct + choice.text for choice in content.choices]
