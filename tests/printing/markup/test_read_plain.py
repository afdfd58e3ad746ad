"""lua/read_plain.lua spares pandoc the simplest texts, and must read them exactly as pandoc does."""

import random
import shutil

from testbank.printing.markup import pandoc, trees
from tests.printing.samples import BANKS, read_bank

PIECES = [
    "$",
    "$x$",
    "$a b$",
    "**",
    "*",
    "a *b* c",
    "’",
    "\n\n",
    "\n",
    " ",
    " ",
    "word",
    "A",
    "1",
    r"\text{",
    *"\\{}().-+=:!'\"%_|",
]


def test_plain_texts_are_read_as_pandoc_reads_them(shared, tmp_path):
    chance = random.Random(5)
    items = [item for name in BANKS for item in chance.sample(read_bank(shared, name), 40)]
    texts = [text for item in items for text in item.content.texts() if text]
    texts += ["".join(chance.choices(PIECES, k=chance.randint(1, 6))) for _ in range(600)]
    questions = [[trees.make_fragment(text, short=chance.random() < 0.5)] for text in texts]
    shutil.copytree(pandoc.SCRIPTS, tmp_path, dirs_exist_ok=True)

    def read(shortcut):
        (tmp_path / "read_plain.lua").write_text(shortcut)
        return list(pandoc.convert_fragments(questions, str(tmp_path / "markdown_to_html.lua")))

    source = (pandoc.SCRIPTS / "read_plain.lua").read_text()
    assert dict(zip(texts, read(source), strict=True)) == dict(
        zip(texts, read("return function() end"), strict=True)
    )
    shutil.copyfile(pandoc.SCRIPTS / "read_plain.lua", tmp_path / "real.lua")
    counting = "return function(...) return pandoc.Blocks(require 'real'(...) and 'Quick' or '-') end"
    assert str(read(counting)).count("Quick") > len(texts) / 4
