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
