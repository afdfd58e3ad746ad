"""The manual's files, and its pages as HTML."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from django.urls import reverse
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

_PACKAGE = Path(__file__).parents[2]
# setup.py copies docs/ into an installed package. A clone reads it where it is.
FOLDER = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "docs"
PICTURE_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Page:
    """One page of the manual. Its `name` is its path without the ending, such as "user/printing"."""

    name: str
    title: str
    html: SafeString
    anchors: frozenset[str]


@cache
def list_files() -> dict[str, Path]:
    """Return the pages and pictures that are served, by path. The developers' pages are not among them."""
    files = (file for file in sorted(FOLDER.rglob("*")) if file.suffix in (".md", *PICTURE_TYPES))
    by_path = {file.relative_to(FOLDER).as_posix(): file for file in files}
    return {path: file for path, file in by_path.items() if not path.startswith("developer/")}


def list_page_names() -> list[str]:
    """List the name of every page."""
    return [path.removesuffix(".md") for path in list_files() if path.endswith(".md")]


def build_address(place: str) -> str:
    """Return the address of a page's name, which may end in "#anchor"."""
    name, mark, anchor = place.partition("#")
    return reverse("help-page", args=[name]) + mark + anchor


@cache
def render_page(name: str) -> Page:
    """Render a page, with its links leading to the other pages. Raise `KeyError` if there is none."""
    tokens = _MARKDOWN.parse(list_files()[f"{name}.md"].read_text(encoding="utf-8"))
    headings = {}
    for index, token in enumerate(tokens):
        token.attrs.pop("style", None)  # a column's alignment, which the content security policy forbids
        if token.type == "heading_open":
            text = tokens[index + 1].content
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")  # as GitHub makes it
            token.attrs["id"], headings[anchor] = anchor, text
        if token.children:
            token.children = list(_point_links(token.children, posixpath.dirname(name)))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return Page(name, next(iter(headings.values())), SafeString(html), frozenset(headings))


def _point_links(tokens: list[Token], folder: str) -> Iterator[Token]:
    """Point relative links and pictures at our routes. A link to a file that is not served becomes text."""
    is_dropped = False
    for token in tokens:
        attribute = {"link_open": "href", "image": "src"}.get(token.type, "")
        target, mark, anchor = str(token.attrs.get(attribute, "")).partition("#")
        if target and ":" not in target:
            path = posixpath.normpath(posixpath.join(folder, target))
            if path not in list_files():
                is_dropped = token.type == "link_open"
                continue
            token.attrs[attribute] = (
                build_address(path.removesuffix(".md") + mark + anchor)
                if path.endswith(".md")
                else reverse("help-picture", args=[posixpath.relpath(path, "images")])
            )
        if token.type == "link_close" and is_dropped:
            is_dropped = False
        else:
            yield token
