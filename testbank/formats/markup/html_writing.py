"""Writes our Markdown as the HTML that Moodle and Canvas take, with maths in `\\( \\)` and `\\[ \\]`."""

import re
from collections.abc import Callable
from html import escape, unescape

from markdown_it import MarkdownIt

from testbank.formats.markup.maths_delimiters import MARKDOWN_TOKEN, FormulaFinder
from testbank.formats.markup.paragraphs import strip_unprintable

_STAND_IN = re.compile("\ufdd2(\\d+)\ufdd2")
_CODE_OR_TAG = re.compile(r"(<code[ >].*?</code>|<[^<>]*>)", re.DOTALL)
_STORED_IMAGE = re.compile(r'<img src="images/([\w.-]+)"')
_LETTERED_ITEM = re.compile(r"\n(?=(?:\(\w{1,4}\)|[a-zA-Z]\)|[a-z]\.) )")
_LIKE_MATHS = re.compile(r"\\(?=[(\[$])|\[(?=tex\])")
_READERS = {
    keep_html: MarkdownIt("commonmark", {"html": keep_html, "xhtmlOut": False}).enable(
        ["table", "strikethrough"]
    )
    for keep_html in (False, True)
}


def to_html(
    markdown: str, image_url: Callable[[str], str], *, keep_html: bool = False, display_dollars: bool = False
) -> str:
    """Return the Markdown as HTML. `image_url` gives the address of a stored image, from its name.

    With `display_dollars`, display maths stands between `$$` marks.
    """
    text, formulas = _set_formulas_aside(strip_unprintable(markdown).strip("\n"), display_dollars)
    reader = _READERS[keep_html]
    # One line is never a list or a quotation, as a choice such as "> 5" needs.
    html = reader.render(text) if "\n" in text else f"<p>{reader.renderInline(text.strip())}</p>"
    parts = _CODE_OR_TAG.split(html.strip() if text.strip() else "")
    has_dollars = formulas or sum(part.count("$") for part in parts[::2]) > 1
    for place, part in enumerate(parts):
        if place % 2:
            part = _STORED_IMAGE.sub(lambda found: f'<img src="{escape(image_url(found[1]))}"', part)
            parts[place] = _STAND_IN.sub(lambda found: escape(formulas[int(found[1])][0]), part)
        else:
            part = _LIKE_MATHS.sub(lambda found: f"&#{ord(found[0])};", part.replace("&quot;", '"'))
            part = _LETTERED_ITEM.sub("<br>", part) if part[:1] != "\n" else part
            part = part.replace("$", "&#36;") if has_dollars else part
            parts[place] = _STAND_IN.sub(lambda found: escape(formulas[int(found[1])][1], quote=False), part)
    return "".join(parts)


def to_words(markdown: str, *, bracket_images: bool = True) -> str:
    """Return the Markdown on one line, with no formatting, and each image named by its description."""
    description = r"[\1]" if bracket_images else r"\1"
    markup = re.sub(r'<img [^<>]*?alt="([^"]*)"[^<>]*>', description, to_html(markdown, str))
    return " ".join(unescape(re.sub(r"<[^<>]*>", "", re.sub(r"</p>|<br ?/?>", " ", markup))).split())


def _set_formulas_aside(text: str, display_dollars: bool) -> tuple[str, list[tuple[str, str]]]:
    """Return the text with a number for each formula, and the formulas as typed and as HTML needs them."""
    finder, place = FormulaFinder(text), 0
    parts: list[str] = []
    formulas: list[tuple[str, str]] = []
    while token := MARKDOWN_TOKEN.search(text, place):
        formula = finder.match(token.start(), token[0]) if token["opener"] else None
        if formula is None:
            parts.append(text[place : token.end()])
            place = token.end()
            continue
        parts += [text[place : token.start()], f"\ufdd2{len(formulas)}\ufdd2"]
        delimited = f"\\[{formula.tex}\\]" if formula.display else f"\\({formula.tex}\\)"
        if formula.display and display_dollars:
            delimited = "$$" + re.sub(r"\$(?=\$|\Z)", "$ ", formula.tex) + "$$"
        formulas.append((text[token.start() : formula.end], delimited))
        place = formula.end
    return "".join(parts) + text[place:], formulas
