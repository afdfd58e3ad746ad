"""Warns of what was typed in a text but is not typeset, although pandoc reads it without complaint."""

import re
from collections.abc import Iterator
from html import unescape
from xml.etree.ElementTree import Element

_FORMULA = re.compile(r"<annotation [^>]*>(?:%typed:([^\n]*)\n.*?|(.*?))</annotation>", re.DOTALL)
_COLOUR = re.compile(r"\\(?:text)?color\b")
_RULE = re.compile(r"\\hline\b|\\begin\{array\}\s*\{[^}]*\|")
# A command that is no step of a path such as C:\Users, or a power between dollar signs that hold spaces.
_RAW_TEX = re.compile(
    r"\\[a-zA-Z]+\{|(?<![\w:.\\])\\[a-zA-Z]{2,}(?![\w\\])|\$[^$]{0,40}\w\^[\w{][^$]{0,40}\$"
)
_LIST_MARK = re.compile(r"^[ \t>]*\(?(\d{1,9}|[a-zA-Z])[.)][ \t]", re.MULTILINE)
_TABLE = re.compile(
    r"^ *\|? *:?-+:? *[|+][-:|+ ]*\n(?:.*\|.*\n?)+|^ *\| *:?-+:? *\n(?:.*\|.*\n?)+", re.MULTILINE
)
_NO_BORDER = re.compile(r"\\\(.*?\\\)|\\\[.*?\\\]|\\ce\{.*?\}|\\.|`+[^`]*`+|\$\$.*?\$\$|\$[^\s$][^$]*\$")


def find_losses(typed: str, html: str, tree: Element) -> Iterator[str]:
    """Yield a warning for each loss. `html` is what pandoc made of the text, and `tree` is made of that."""
    formulas = " ".join(unescape(repaired or whole) for repaired, whole in _FORMULA.findall(html))
    if _COLOUR.search(formulas):
        yield "The colours in a formula are not shown."
    if _RULE.search(formulas):
        yield "The lines between an array's rows or columns are not drawn. A Markdown table has lines."
    if ("\\" in typed or "^" in typed) and (found := _RAW_TEX.search(_get_words(tree))):
        yield (
            f"The LaTeX “{found[0].rstrip('{')}” is not typeset, and is shown as typed. "
            "Put maths between dollar signs, with no space just inside them."
        )
    if "<table" in html and _has_spare_cells(typed):
        yield "A row of a table has more cells than its heading, and those are left out."
    if "<ol" in html and (change := _find_renumbering(typed, tree)):
        yield f"A list counts on from its start, so the item typed as {change[0]} is shown as {change[1]}."


def _get_words(element: Element) -> str:
    if element.tag in ("math", "code", "pre"):
        return " "
    return (element.text or "") + "".join(_get_words(child) + (child.tail or "") for child in element)


def _has_spare_cells(typed: str) -> bool:
    for table in _TABLE.findall(typed):
        rule, *rows = table.splitlines()
        columns = len(re.findall("-+", rule))
        for row in rows:
            cells = _NO_BORDER.sub("x", row).strip().removeprefix("|").split("|")
            if "".join(cells[columns:]).strip():
                return True
    return False


def _find_renumbering(typed: str, tree: Element) -> tuple[str, str] | None:
    """Return the first list mark that is shown as another. To repeat one mark is to ask for counting."""
    labels = {}
    for items in tree.iter("ol"):
        kind = items.get("type", "1")
        for count, item in enumerate(items, int(items.get("start", "1"))):
            labels[item] = chr(ord(kind) + (count - 1) % 26) if kind in "aA" else str(count) * (kind == "1")
    shown = [labels[item] for item in tree.iter("li") if labels.get(item)]
    marks = [mark.lstrip("0") or "0" for mark in _LIST_MARK.findall(typed)]
    if len(marks) != len(shown) or len(set(marks)) == 1:
        return None
    return next(((mark, label) for mark, label in zip(marks, shown, strict=True) if mark != label), None)
