import json
import re

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from testbank.errors import Invalid
from tests.support.servers import Installation, free_port


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def test_writes_the_paper_and_its_key_with_the_database_down(tmp_path, bank, blueprint):
    offline = Installation(tmp_path, {"DATABASE_URL": f"postgres://nobody@127.0.0.1:{free_port()}/none"})
    files = ("--pdf", "paper.pdf", "--key", "key.pdf", "--title", "Week 3 quiz")
    result = json.loads(offline.manage("assemble", bank, blueprint, "--json", "--seed", 7, *files).stdout)

    assert (result["status"], result["method"], result["seed"]) == ("optimal", "auto", 7)
    numbers = [id.removeprefix("q") for id in result["forms"][0]["questions"]]
    assert len(numbers) == 4
    paper, key = text_of(tmp_path / "paper.pdf"), text_of(tmp_path / "key.pdf")
    assert "Week 3 quiz" in paper
    assert re.findall(r"Question (\d) on", paper) == numbers
    assert re.findall(r"Answer (\d)", key) == numbers
    assert not re.search(r"Answer \d", paper)


def test_the_table_shows_the_same_paper_as_the_json(bank, blueprint, capsys):
    call_command("assemble", bank, blueprint, "--json")
    chosen = json.loads(capsys.readouterr().out)["forms"][0]["questions"]
    call_command("assemble", bank, blueprint)
    table = capsys.readouterr().out
    assert [line.split()[1] for line in table.splitlines()[1:5]] == chosen
    assert "8 points, 20 minutes" in table
    assert "No paper in this bank scores higher" in table


def test_the_table_and_the_paper_have_the_units_the_total_and_the_time(tmp_path, capsys):
    asked = {"length": 2, "difficulty": 0.5, "total_points": 30, "rules": {"minutes": [0, 55]}}
    (tmp_path / "asked.json").write_text(json.dumps(asked))
    call_command("assemble", "testbank/demo", tmp_path / "asked.json", "--pdf", tmp_path / "paper.pdf")
    table, paper = capsys.readouterr().out, text_of(tmp_path / "paper.pdf")
    assert "\n30 points, " in table
    assert re.search(r"Unit +Asked +Got +Points", table)
    assert "There is no question from: " in table
    assert "30 points" in paper
    assert "55 minutes" in paper


def test_questions_need_no_ids(bank, blueprint, capsys):
    questions = bank / "questions.csv"
    questions.write_text(re.sub(r"(?m)^\w+,", "", questions.read_text()))
    call_command("assemble", bank, blueprint, "--json")
    assert len(set(json.loads(capsys.readouterr().out)["forms"][0]["questions"])) == 4


def test_an_impossible_blueprint_prints_the_json_and_fails(installation, bank, blueprint):
    blueprint.write_text('{"length": 4, "difficulty": 0.5, "rules": {"minutes": [0, 10]}}')
    done = installation.manage("assemble", bank, blueprint, "--pdf", "paper.pdf", check=False)
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["conflicts"][0]["rule"]) == (1, "infeasible", "minutes")
    assert result["conflicts"][0]["message"] in done.stderr
    assert not (installation.folder / "paper.pdf").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_reads_a_blueprint_saved_on_windows(bank, blueprint, encoding, capsys):
    blueprint.write_text('{"length": 3,\r\n"difficulty": 0.5}\r\n', encoding)
    call_command("assemble", bank, blueprint, "--json")
    assert len(json.loads(capsys.readouterr().out)["forms"][0]["questions"]) == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "The file is empty"),
        ('{"length": 4,\n difficulty: 0.5}', "line 2, column 2: This is not valid JSON"),
        ('{"length": 4, "length": 5, "difficulty": 0.5}', "“length” is given twice"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("[]", "must be a JSON object"),
        ('{"length": 4, "difficulty": 1.5}', "difficulty: "),
        ('{"length": 4, "difficulty": NaN}', "difficulty: "),
        ('{"length": 4, "difficulty": 0.5, "key_topics": ["optics"]}', "key_topics: .*optics"),
    ],
)
def test_a_bad_blueprint_is_named(bank, blueprint, text, words):
    blueprint.write_text(text)
    with pytest.raises(Invalid, match=words):
        call_command("assemble", bank, blueprint)


def test_files_that_cannot_be_used_are_named(bank, blueprint, tmp_path):
    with pytest.raises(Invalid, match=r"absent\.json cannot be read"):
        call_command("assemble", bank, tmp_path / "absent.json")
    with pytest.raises(Invalid, match="there is no folder"):
        call_command("assemble", bank, blueprint, "--pdf", tmp_path / "absent" / "paper.pdf")
    with pytest.raises(Invalid, match="it is a folder"):
        call_command("assemble", bank, blueprint, "--key", bank)
    with pytest.raises(Invalid, match="a name of its own"):
        call_command("assemble", bank, blueprint, "--pdf", tmp_path / "a.pdf", "--key", tmp_path / "a.pdf")


def change(blueprint, **settings):
    blueprint.write_text(json.dumps(json.loads(blueprint.read_text()) | settings))


def test_each_form_gets_a_table_and_a_file(bank, blueprint, tmp_path, capsys):
    change(blueprint, forms=2)
    call_command("assemble", bank, blueprint, "--pdf", tmp_path / "paper.pdf")
    tables = capsys.readouterr().out.split("Form 2\n")
    assert sorted(path.name for path in tmp_path.glob("*.pdf")) == ["paper-form-1.pdf", "paper-form-2.pdf"]
    for number, table in enumerate(tables, 1):
        printed = text_of(tmp_path / f"paper-form-{number}.pdf")
        assert f"Form {number}" in printed
        assert re.findall(r"Question (\d) on", printed) == re.findall(r" q(\d) ", table)
    assert "Most questions shared by two forms: 0" in tables[1]


def test_alternatives_are_listed_with_their_weights(bank, blueprint, capsys):
    change(blueprint, alternatives=3)
    call_command("assemble", bank, blueprint)
    table = capsys.readouterr().out
    assert table.count("Alternative ") == table.count("Weights: ") > 1


def test_a_clash_is_listed_with_its_fix(bank, blueprint):
    change(blueprint, rules={"minutes": [0, 12]})
    with pytest.raises(SystemExit, match=r'Fix: .*"rules.minutes": \[0, 20\]'):
        call_command("assemble", bank, blueprint)
