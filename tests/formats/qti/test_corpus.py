import json
import random
from collections import Counter
from contextlib import suppress
from xml.etree.ElementTree import tostring

import pytest

from testbank.errors import Invalid
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.detect import read_file
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml


@pytest.fixture
def read(shared):
    return lambda name: read_file((shared / "corpus" / name).read_bytes(), "upload")


@pytest.fixture
def listed(shared):
    files = json.loads((shared / "corpus/manifest.json").read_text())
    files = [
        file for file in (files if isinstance(files, list) else files["files"]) if "qti" in file["format"]
    ]
    assert files
    return files


def right(entry):
    return [choice.text for choice in entry.content.choices if choice.correct]


def test_counts_and_types(listed, read):
    for file in listed:
        if file.get("invalid"):
            with pytest.raises(Invalid, match=r"(?i)zip"):
                read(file["file"])
            continue
        reading, types = read(file["file"]), Counter(file["types"])
        types["essay"] += types.pop("file_upload", 0)
        assert len(reading.skipped) == types.pop("calculated", 0), file["file"]
        assert Counter(entry.content.type for entry in reading.entries) == types, file["file"]
        assert reading.format == file["format"]


def test_canvas_facts(read):
    entries = read("canvas-qti12/canvas-all-types.xml").entries
    assert (right(entries[0]), entries[0].content.choices[0].text) == (["C"], "C")
    assert right(entries[4]) == ["A", "B", "C"]
    assert "bank" in read("canvas-qti12/canvas-bank-reference-only.xml").notes[0]
    assert len(read("canvas-qti12/qti12-with-images.zip").entries[1].content.image_names) == 1


def test_respondus_facts(read):
    entries = {entry.title: entry for entry in read("canvas-qti12/respondus-question-types.zip").entries}
    first, numerical = entries["q1"].content, entries["NA Question 1"].content
    assert [(choice.text[0], choice.correct) for choice in first.choices] == [
        ("A", False),
        ("B", True),
        ("C", False),
    ]
    assert len(first.image_names) == 2
    assert (numerical.answer, numerical.tolerance) == ("1.250", "0.05")


def test_version_2_facts(read):
    entries = {entry.where: entry for entry in read("qti21/web-developer-test.zip").entries}
    assert right(entries["question1.xml"]) == [".html"]
    assert [n for n, choice in enumerate(entries["question5.xml"].content.choices) if choice.correct] == [
        1,
        4,
    ]
    choices = read("qti21/choice-fixed.xml").entries[0].content.choices
    assert [choice.correct for choice in choices] == [True, False, False, False]
    assert [choice.text for choice in choices if choice.fixed] == ["None of the above."]
    assert right(read("qti21/rqti-multiple-choice.xml").entries[0]) == ["1", "4/4"]


def mangle(data, chance):
    """Still well-formed, or the XML parser would be all that is tested."""
    root = parse_xml(data, "file")
    elements = list(root.iter())
    for element in chance.choices(elements[1:], k=1 + len(elements) // 20):
        other = chance.choice(elements)
        match chance.randrange(4):
            case 0:
                element.clear()
            case 1:
                element.tag = other.tag
            case 2:
                element.attrib = dict(other.attrib)
            case _:
                element.text = chance.choice(["", "NaN", "1e99", "-1", "[[9]]", other.text])
    return tostring(root)


def test_mangled_files_are_read_or_refused(listed, shared):
    chance, read_some = random.Random(4), 0
    for file in (file for file in listed if not file.get("invalid")):
        package = XmlPackage(Source((shared / "corpus" / file["file"]).read_bytes(), "file"))
        for _, data in package.find_documents(("questestinterop", "assessmentItem")):
            for _ in range(6):
                with suppress(Invalid):
                    entries = read_file(mangle(data, chance), "file.xml").entries
                    assert not any(entry.content.problems() for entry in entries)
                    read_some += bool(entries)
    assert read_some > 50
