import pytest

from testbank.content import TopicEntry
from testbank.labelling.outline import outline_folders


def outline(paths, existing=()):
    found = outline_folders([tuple(path.split("/")) for path in paths], existing)
    return [f"{heading.unit}: {heading.topic}" for heading in found.values()]


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        (["Genes", "Cells"], ["Genes: Genes", "Cells: Cells"]),
        (["$course$/top/Default for X/Genes", "Cells"], ["Genes: Genes", "Cells: Cells"]),
        (["X/Por defecto en X/Genes/DNA", "X/Cells/Walls"], ["Genes: DNA", "Cells: Walls"]),
        (["Bio", "Bio/Genes/DNA", "Bio/Cells"], ["Bio: Bio", "Genes: DNA", "Cells: Cells"]),
        (["Bio/Exam/Cells"], ["Cells: Cells"]),
        (["Bio/Chapter 3/Walls", "Bio/Chapter 3/Nuclei"], ["Chapter 3: Walls", "Chapter 3: Nuclei"]),
        (["Unit 1/Ch. 1/Walls", "Unit 2/Ch. 2/DNA"], ["Ch. 1: Walls", "Ch. 2: DNA"]),
        (["Quiz/Woche 1/Zellen", "Klausur/Woche 2/Gene"], ["Woche 1: Zellen", "Woche 2: Gene"]),
        (["期中/第一章/细胞", "期末/第二章/遗传"], ["第一章: 细胞", "第二章: 遗传"]),
        (["Quiz/01 Cells/Walls", "Exam/02 Genes/DNA"], ["01 Cells: Walls", "02 Genes: DNA"]),
        (["Cells/1.1 Walls", "Genes/2.1 DNA"], ["Cells: 1.1 Walls", "Genes: 2.1 DNA"]),
        (["Quiz/Week 1", "Exam/week 1"], ["Week 1: Week 1", "Week 1: Week 1"]),
        (["A/One", "B/Two", "A/Three"], ["A: One", "A: Three", "B: Two"]),
        (["Ch 1/Review", "Ch 2/review"], ["Ch 1: Review (Ch 1)", "Ch 2: review (Ch 2)"]),
        (["Ch 1/A/Easy", "Ch 1/B/Easy"], ["Ch 1: Easy (Ch 1, A)", "Ch 1: Easy (Ch 1, B)"]),
        ([], []),
    ],
)
def test_folders_become_units_and_topics(paths, expected):
    assert outline(paths) == expected


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Ch 1,Ch 10,Ch 11,Ch 2", "Ch 1,Ch 2,Ch 10,Ch 11"),
        ("Ch 10: J,Ch 1: A,Ch 2: B", "Ch 1: A,Ch 2: B,Ch 10: J"),
        ("Intro,1 A,10 J,2 B,Extras", "Intro,1 A,2 B,10 J,Extras"),
        ("U/1.1 A,U/1.10 J,U/1.2 B", "1.1 A,1.2 B,1.10 J"),
        ("Ch 3,Ch 1,Ch 2", "Ch 3,Ch 1,Ch 2"),
    ],
)
def test_the_file_s_order_stands_unless_it_sorted_numbers_as_text(names, expected):
    found = outline_folders([tuple(name.split("/")) for name in names.split(",")])
    assert ",".join(heading.topic for heading in found.values()) == expected


@pytest.mark.parametrize(
    ("name", "unit", "topic"),
    [
        ("Review", "Chapter 1", "Review (Chapter 2)"),
        ("Review", "Chapter 2", "Review"),
        ("Review", "Ch. 02 Genes", "Review"),
        ("Review", "", "Review"),
        ("Review (Chapter 2)", "Chapter 2", "Review (Chapter 2)"),
    ],
)
def test_a_folder_joins_the_course_s_topic_unless_that_is_another_chapter_s(name, unit, topic):
    assert outline(["Chapter 2/Review"], [TopicEntry("t", name, unit=unit)]) == [f"Chapter 2: {topic}"]
