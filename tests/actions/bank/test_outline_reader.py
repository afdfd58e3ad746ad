import pytest

from testbank.actions.bank.outline_reader import read_flat_list, read_outline
from testbank.actions.bank.topic_graph import group_by_unit


def read(text):
    groups = group_by_unit(read_outline(text).topics)
    return " / ".join(f"{unit} > {', '.join(topic.name for topic in topics)}" for unit, topics in groups)


@pytest.mark.parametrize(
    "text",
    [
        "Limits\n  Laws\n  Continuity\nSeries\n  Tests",
        "Limits\n\tLaws\n\tContinuity\n\nSeries\n\tTests",
        "  Limits\r\n      Laws\r\n      Continuity\r\n  Series\r\n      Tests",
        "Limits\n- Laws\n- Continuity\nSeries\n- Tests",
        "- Limits\n  - Laws\n  - Continuity\n- Series\n  - Tests",
        "•\tLimits\no\tLaws\no\tContinuity\n•\tSeries\no\tTests",
        "Limits\n1. Laws\n2. Continuity\nSeries\n1. Tests",
        "Limits:\nLaws\nContinuity\nSeries:\nTests",
        "**Limits**\nLaws\nContinuity\n**Series**\nTests",
        "# Calculus\n## Limits\n* Laws\n  * sums\n* Continuity\n---\n## Series\n* Tests",
        "# Limits\n## Laws\n## Continuity\n# Series\n## Tests",
        "Limits\tLaws\nLimits\tContinuity\nSeries\tTests",
        "Limits\tLaws\n\tContinuity\nSeries\tTests",
        "| Unit | Topic |\n| --- | --- |\n| Limits | Laws; Continuity |\n| Series | Tests |",
    ],
)
def test_headings_with_no_number(text):
    assert read(text) == "Limits > Laws, Continuity / Series > Tests"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Chapter 1: Limits", "Chapter 2: Series"),
        ("Chapter 1 Limits", "CHAPTER 2 Series"),
        ("Ch. 1 – Limits", "Ch. 2 – Series"),
        ("Week 3", "Week 4"),
        ("Weeks 1-2: Limits", "Week 3: Series"),
        ("Week One", "Week Two"),
        ("Unit A: Limits", "Unit B: Series"),
        ("Capítulo I. Límites", "Capítulo II. Series"),
        ("Глава 1. Пределы", "Глава 2. Ряды"),
        ("الفصل ١: النهايات", "الفصل ٢: المتسلسلات"),
        ("अध्याय 1: सीमा", "अध्याय 2: श्रेणी"),
        ("1. Woche: Grenzwerte", "2. Woche: Reihen"),
        ("第一章 极限", "第二章 级数"),
        ("제1장 극한", "제2장 급수"),
        ("一、极限", "二、级数"),
        ("1. Limits", "2. Series"),
        ("1 Limits", "2 Series"),
        ("I. Limits", "II. Series"),
    ],
)
@pytest.mark.parametrize(
    "under",
    [
        "{}\nLaws\nContinuity\n{}\nTests",
        "{}\n1.1 Laws\n1.2 Continuity\n{}\n2.1 Tests",
        "{}\n  1.1\tLaws\t12\n1.2. Continuity ..... 30\n1.2.1 Jumps\n{}\n2.1 Tests",
        "{}\na) Laws\nb) Continuity\n{}\na) Tests",
        "{}\nSection 1.1: Laws\nSection 1.2: Continuity\n{}\nSection 2.1: Tests",
        "### {}\n- Laws\n- Continuity\n### {}\n- Tests",
    ],
)
def test_numbered_headings_in_any_language(first, second, under):
    assert read(under.format(first, second)) == f"{first} > Laws, Continuity / {second} > Tests"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Week 1\nCells\nWeek 2\nWeek 3\nGenes", "Week 1 > Cells / Week 2 > Week 2 / Week 3 > Genes"),
        ("Unit 1: Cells\nUnit 2: Genes", "Unit 1: Cells > Unit 1: Cells / Unit 2: Genes > Unit 2: Genes"),
        ("**Conics**\nx**2 + y**2", "Conics > x**2 + y**2"),
        ("Cells\n  Walls\nMidterm", "Cells > Walls / Midterm > Midterm"),
        ("Chapter 7: Series\nSequences\nTests", "Chapter 7: Series > Sequences, Tests"),
        ("Welcome\nWeek 1\nCells\nWeek 2\nGenes", " > Welcome / Week 1 > Cells / Week 2 > Genes"),
        ("Week 1: Cells; Walls\nWeek 2: Genes; DNA", "Week 1 > Cells, Walls / Week 2 > Genes, DNA"),
        (
            "Part I\nChapter 1: Cells\nWalls\nChapter 2: Genes\nDNA\nPart II\nChapter 3: Life\nTrees",
            "Chapter 1: Cells > Walls / Chapter 2: Genes > DNA / Chapter 3: Life > Trees",
        ),
        (
            "Week 1\nMeiosis I\nMeiosis II\nWeek 2\nType 1 diabetes\nInsulin\nType 2 diabetes\n"
            "E. coli\n3D shapes",
            "Week 1 > Meiosis I, Meiosis II / "
            "Week 2 > Type 1 diabetes, Insulin, Type 2 diabetes, E. coli, 3D shapes",
        ),
        (
            "Week 1\nLecture 1: Cells\nLecture 2: Walls\nWeek 2\nLecture 3: Genes",
            "Week 1 > Cells, Walls / Week 2 > Genes",
        ),
        (
            "Woche\tTag\tStoff\tLektüre\n1\t3.9.\tZellen\tKap. 1\n\t5.9.\tWände\tKap. 2\n"
            "2\t10.9.\tGene\t\n3\t17.9.",
            "Woche 1 > Zellen, Wände / Woche 2 > Gene / Woche 3 > Woche 3",
        ),
        ("I. Cells\nA. Walls\nB. Nuclei\nII. Genes\nA. DNA", "I. Cells > Walls, Nuclei / II. Genes > DNA"),
    ],
)
def test_outlines_of_other_shapes(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Chapter 1: Cells",
        "Cells\n Genes\nTrees",
        "   Cells\n   Genes",
        "- Cells\n\nMitosis\ncells",
        "1. Cells\n2. Genes",
        "1.\tCells\n2.\tGenes",
        "1.1 Cells\n1.2 Genes\n2.1 Trees",
        "Mitosis\nMeiosis I\nMeiosis II\nGenes",
        "Type 1 diabetes\nType 2 diabetes\nInsulin",
        "World War I\nThe Depression\nWorld War II\nThe Cold War",
        "Vitamin A\nIron\nVitamin C\nZinc",
        "Cells\nE. coli\nGenes\n5 kingdoms\nTrees",
    ],
)
def test_a_flat_list_has_no_units(text):
    assert read_outline(text) == read_flat_list(text)


def test_lines_above_the_units_and_below_the_topics_are_listed():
    assert read_outline("# Biology\n## Cells\n- Walls\n  - chitin").left_out == ["Biology", "chitin"]
