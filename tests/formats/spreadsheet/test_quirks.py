"""Tables as particular programs write them."""

import pytest

from testbank.formats.detect import read_file
from tests.formats.shortcuts import contents, marked


@pytest.mark.parametrize(
    "table",
    [
        "question,choices,answer\nHow many?,['7' '8' '9'],B",
        "question,choices,answer_idx\nHow many?,\"{'A': '7', 'B': '8', 'C': '9'}\",B",
        'question,choices,answer\nHow many?,"[7, 8, 9]",8',
        "question,opa,opb,opc,cop\nHow many?,7,8,9,2",
    ],
)
def test_choices_as_programs_list_them(table):
    assert [marked(content) for content in contents(table)] == [["7", "*8", "9"]]


def test_a_heading_settles_whether_a_key_is_a_choices_number_or_its_text():
    table = "Question,A,B,C,{}\nHow many?,2,1,3,1\n"
    assert marked(contents(table.format("Correct answer (give its #)"))[0]) == ["*2", "1", "3"]
    assert marked(contents(table.format("Correct answer"))[0]) == ["2", "*1", "3"]
    (entry,) = read_file(table.format("Correct answer").encode(), "quiz").entries
    assert "As its number from 1, it would be “2”" in entry.warnings[0]
