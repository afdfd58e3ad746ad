import json

import pytest
from django.core.management import call_command

from testbank.errors import Invalid
from tests.support.servers import Installation, free_port


@pytest.fixture
def run(capsys):
    def figures(*arguments):
        call_command("item_analysis", *arguments, "--json")
        return json.loads(capsys.readouterr().out)

    return figures


@pytest.fixture
def write(tmp_path):
    def file(text, name="marks.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return file


def test_matches_the_reference_figures(shared, run):
    datasets = json.loads((shared / "responses" / "expected.json").read_text())["datasets"]
    assert len(datasets) == 4
    for expected in datasets.values():
        found = run(shared / "responses" / expected["file"])
        assert [found[name] for name in ("students", "mean", "spread", "alpha")] == pytest.approx(
            [expected[name] for name in ("n_students", "mean_total", "sd_total", "alpha")], abs=1e-5
        )
        assert [item["item"] for item in found["items"]] == list(expected["items"])
        for item, due in zip(found["items"], expected["items"].values(), strict=True):
            assert [item["p_value"], item["discrimination"], item["alpha_if_deleted"]] == pytest.approx(
                [due["p"], due["corrected_item_total_r"], due["alpha_if_deleted"]], abs=1e-5
            )


def test_only_item_32_of_sat12_has_a_suspect_key(shared, run):
    folder = shared / "responses"
    scores, letters = (
        run(folder / "sat12.csv"),
        run(folder / "sat12-choices.csv", "--key", folder / "sat12-key.csv"),
    )
    assert letters["alpha"] == scores["alpha"]
    for found, better in ((scores, None), (letters, 2)):
        flags = [(item["item"], flag) for item in found["items"] for flag in item["flags"]]
        assert [(name, flag["choice"]) for name, flag in flags if flag["kind"] == "suspect_key"] == [
            ("q32", better)
        ]


def test_prints_a_table_with_the_database_down(tmp_path, write):
    offline = Installation(tmp_path, {"DATABASE_URL": f"postgres://nobody@127.0.0.1:{free_port()}/none"})
    printed = offline.manage("item_analysis", write("id,q1,q2\n7,1,0\n8,1,1\n")).stdout
    assert "q1 1 1.000 not defined" in " ".join(printed.split())
    assert "Too few students to tell" in printed


def test_where_points_come_from(run, write):
    marks = write("name,q1,q2 (out of 8),q3\nx y,4,2,0\ny z,2,2,0\n")
    key = write("item,points\n1,5\n", "key.csv")

    def points(*options):
        return [item["points"] for item in run(marks, *options)["items"]]

    assert points() == [4, 8, 1]
    assert "its highest mark" in run(marks)["notes"][0]
    assert points("--key", key) == [5, 8, 1]
    assert points("--points", "10") == [10, 10, 10]
    assert points("--points", "4,2,3", "--key", key) == [4, 2, 3]


def test_a_key_marks_truths_and_several_letters(run, write):
    key = write("item,key\nq1,False\nq2,AC\nq3,F\n", "key.csv")
    found = run(write("q1,q2,q3\nT,AC,F\nF,A,A\nfalse,c a,B\nF,,C\n"), "--key", key)
    assert [item["p_value"] for item in found["items"]] == [0.75, 0.5, 0.25]


@pytest.mark.parametrize(
    ("marks", "key", "options", "message"),
    [
        ("q1,q2\n1,B\n", "", (), "row 2, column B: Letters need this question's key"),
        ("q1,q2\n1,3\n", "", ("--points", "2"), "row 2, column B .*3 is not a possible mark"),
        ("q1,q2\n1,1\n", "", ("--points", "1,2,3"), "has 2 questions, but points are given for 3"),
        ("q1,q2\n1,1\n", "", ("--points", "lots"), "--points: Points must be a number"),
        ("version,q1,q2\nA,1,1\nB,0,1\n", "", (), "different versions"),
        ("q1,q2\nA,B\n", "item,key\nq9,A\n", (), "key.csv, row 2: The marks have no column for “q9”"),
        ("q1,q2\nA,B\n", "A,B\n", (), "The key needs a header"),
        ("Dear all\nsee you on Friday\n", "", (), "No column of marks"),
    ],
)
def test_mistakes_are_named(run, write, marks, key, options, message):
    with pytest.raises(Invalid, match=message):
        run(write(marks), *options, *(("--key", write(key, "key.csv")) if key else ()))
