"""The text of one cell: trimming it, reading it as a name or a number, and quoting it in a message."""

import re
import unicodedata
from decimal import Decimal

CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,2})?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def trim_cell(cell: str) -> str:
    """Return the cell without the space round it, unless its indent makes it a block of code."""
    # In Markdown, an indented block of lines is code.
    return cell.rstrip() if cell.startswith("    ") and "\n    " in cell else cell.strip()


def normalise_name(heading: str) -> str:
    """Return a heading or keyword without case, padding or punctuation: " Bloom Level" is "bloom_level"."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


def fold_name(words: str) -> str:
    """Return the words as `normalise_name` does, and without accents."""
    letters = unicodedata.normalize("NFKD", words.casefold().replace("ø", "o").replace("đ", "d"))
    return normalise_name("".join(letter for letter in letters if not unicodedata.combining(letter)))


def read_number(cell: str) -> float:
    """Return a number written with a decimal point or comma. The ValueError is worded for the user."""
    typed = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if not _NUMBER.fullmatch(typed):
        raise ValueError(f"{quote_text(cell)} is not a number.")
    if _THOUSANDS_OR_DECIMAL.fullmatch(typed):
        whole, decimal = typed.replace(",", ""), float(typed.replace(",", "."))
        raise ValueError(f"“{cell}” could be {whole} or {decimal:g}. Write the one you mean.")
    return float(typed.replace(",", "."))


def write_number(number: float) -> str:
    """Return a number in full, with no exponent and no needless ".0"."""
    return format(Decimal(repr(number)), "f").removesuffix(".0")


def quote_text(cell: str) -> str:
    """Return the text as a message shows it: in quotation marks, on one line, and cut short if long."""
    line = "".join(character if character.isprintable() else " " for character in cell[:60])
    return f"“{line}…”" if len(cell) > 60 else f"“{line}”"
