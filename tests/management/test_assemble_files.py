import csv
import re
import zipfile

from django.core.management import call_command

from tests.support.print_builders import text_of


def test_right_answers_are_spread_and_the_three_files_agree(tmp_path_factory):
    bank = tmp_path_factory.mktemp("bank")
    (bank / "topics.csv").write_text("id,name,prerequisites\nsums,Sums,\n")
    with (bank / "questions.csv").open("w", newline="") as file:
        rows = [(f"Pick {n}", f"right{n}\nwrongx\nwrongy\nwrongz", "A", "sums", 1, 1) for n in range(8)]
        csv.writer(file).writerows([("text", "choices", "answer", "topics", "bloom", "steps"), *rows])
    blueprint, paper, word, key = (bank / name for name in ("b.json", "p.pdf", "p.docx", "k.pdf"))
    blueprint.write_text('{"length": 8, "difficulty": 0.5}')
    call_command("assemble", bank, blueprint, "--pdf", paper, "--docx", word, "--key", key)

    printed = text_of(paper.read_bytes())
    answers = re.findall(r"([A-D])\W+(right\d)", printed)
    assert answers == re.findall(r"([A-D])\W+(right\d)", text_of(key.read_bytes()))
    assert (len(answers), {letter for letter, _ in answers}) == (8, set("ABCD"))
    written = zipfile.ZipFile(word).read("word/document.xml").decode()
    assert re.findall(r"right\d|wrong.", written) == re.findall(r"right\d|wrong.", printed)


def test_a_passage_is_printed_once_and_a_lopsided_key_is_warned_of(tmp_path, capsys):
    (tmp_path / "topics.csv").write_text("id,name,prerequisites\nsums,Sums,\n")
    (tmp_path / "passages.csv").write_text("id,text,minutes\nstudy,Forty seedlings grew.,3\n")
    with (tmp_path / "questions.csv").open("w", newline="") as file:
        header = ("text", "choices", "answer", "topics", "bloom", "steps", "minutes", "passage", "shuffle")
        rows = [
            (f"Pick {n}", "oak\nelm\nash\nyew", "A", "sums", n, 1, 1, "study" * (n % 2), "no")
            for n in range(1, 7)
        ]
        csv.writer(file).writerows([header, *rows])
    (tmp_path / "b.json").write_text('{"length": 6, "difficulty": 0.5}')
    call_command("assemble", tmp_path, tmp_path / "b.json", "--pdf", tmp_path / "p.pdf")

    said = capsys.readouterr()
    assert re.search(r"Questions (\d) to (\d) refer to the passage study", said.out)
    assert "6 points, 9 minutes" in said.out
    assert "6 of the 6 multiple-choice answers are A" in said.err
    printed = text_of((tmp_path / "p.pdf").read_bytes())
    assert printed.count("Forty seedlings") == 1
    assert re.findall(r"Pick (\d)", printed.partition("Forty")[2])[:3] == ["1", "3", "5"]
