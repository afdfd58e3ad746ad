import pytest

from testbank.content import Content, Gap
from testbank.errors import Invalid
from tests.formats.shortcuts import only, read


def test_anki_cards_keep_their_deck_and_deletions():
    basic, cloze = read(
        "#separator:tab\r\n#html:true\r\n#guid column:1\r\n#deck column:2\r\n#tags column:5\r\n"
        '"x#1"\tPlants::Trees\tWhat bears <b>acorns</b>?\tOak\teasy\r\n'
        "x2\tPlants\tA {{c1::fern::plant}} has {{c2::spores}}.\tNo seeds.\t\r\n"
    ).entries
    assert (basic.content, basic.category) == (
        Content("What bears **acorns**?", answer="Oak"),
        ("Plants", "Trees"),
    )
    gaps = (Gap(("fern",)), Gap(("spores",)))
    assert cloze.content == Content("A [[1]] has [[2]].", "cloze", gaps=gaps, solution="No seeds.")


def test_anki_separators():
    assert only("#separator:Semicolon\nOak, or ash?;Oak").content == Content("Oak, or ash?", answer="Oak")
    assert only("#html:false\nOak, or ash?\tOak").content == Content("Oak, or ash?", answer="Oak")
    with pytest.raises(Invalid, match="separator “dots”"):
        read("#separator:dots\nOak?..Yes")
