"""Units in a list of topics, as a bank file and as a spreadsheet."""

import pytest

from testbank.formats.bank_files.reader import read_topics
from tests.formats.shortcuts import read

either_reader = pytest.mark.parametrize("reader", [read_topics, lambda data: read(data).topics])


@either_reader
@pytest.mark.parametrize(
    "heading", ["unit", "Units", "Chapter", "Week no.", "Module title", "Kapitel", "章节"]
)
@pytest.mark.parametrize("rest", ["", ",prerequisites"])
def test_units_come_in_the_order_of_the_rows(reader, heading, rest):
    topics = reader(f"id,name,{heading}{rest}\nz,Z,Later\nb,B,Early\na,A,Early\nc,C,".encode())
    assert [(t.id, t.unit) for t in topics] == [("z", "Later"), ("b", "Early"), ("a", "Early"), ("c", "")]


@either_reader
@pytest.mark.parametrize(
    ("headings", "cells", "unit"),
    [
        ("WEEK", "3", "Week 3"),
        ("unit", "3", "3"),
        ("week,unit", "3,Limits", "Limits"),
        ("unit,unit", "Limits,Other", "Limits"),
        ("chapter number,chapter title", "2,Limits", "Limits"),
        ("unit", '"Two\nlines"', "Two lines"),
        ("unit", "u" * 300, "u" * 200),
        ("unit", "De\u0301rive\u0301e\xa0 2", "Dérivée 2"),
        ("unit price", "3", ""),
    ],
)
def test_no_unit_column_makes_a_file_fail(reader, headings, cells, unit):
    (topic,) = reader(f"id,name,prerequisites,{headings}\na,A,,{cells}".encode())
    assert (topic.name, topic.unit) == ("A", unit)


@either_reader
def test_a_unit_does_not_stand_in_for_a_missing_name(reader):
    (topic,) = reader(b"id,prerequisites,unit\na,,Limits")
    assert (topic.name, topic.unit) == ("a", "Limits")


def test_a_syllabus_with_merged_cells():
    reading = read("Week,Topic\n1,Functions\n,Graphs\n2,Limits\n,Continuity")
    assert [topic.unit for topic in reading.topics] == ["Week 1", "Week 1", "Week 2", "Week 2"]
    assert "was given the one above it" in reading.notes[0]
    assert [topic.unit for topic in read("id,name,unit\na,A,One\nb,B,").topics] == ["One", ""]


def test_chapters_that_are_the_topics_are_not_their_own_units():
    topics = read("Chapter,Prerequisites\nLimits,\nSlopes,Limits").topics
    assert [(topic.name, topic.unit) for topic in topics] == [("Limits", ""), ("Slopes", "")]
