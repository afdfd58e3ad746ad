"""Reads HTML as teachers' files hold it. `a<b` and `<class 'int'>` are text, and LaTeX is set aside whole.

An HTML parser would take all three for tags, which is why none is used.
"""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element, TreeBuilder

from testbank.formats.markup.maths_delimiters import OPENER, Formula, FormulaFinder


def split_names(words: str) -> frozenset[str]:
    """Return the set of names in a string that lists them with spaces."""
    return frozenset(words.split())


BLOCKS = split_names(
    "address article aside blockquote body caption center dd details div dl dt fieldset figcaption figure "
    "footer form h1 h2 h3 h4 h5 h6 header hr html legend li main nav ol p pre section summary table tbody td "
    "tfoot th thead tr ul"
)
CODE = split_names("code kbd samp tt")
_VOID = split_names("area base br col embed hr img input link meta param source track wbr")
_RAW = split_names("script style svg xml")
_KNOWN = (BLOCKS | CODE | _VOID | _RAW) | split_names(
    "a abbr acronym applet audio b bdi bdo big button canvas cite colgroup del dfn em font head i iframe ins "
    "label map mark math nobr nolink noscript object option picture q rp rt ruby s select small span strike "
    "strong sub sup template tex textarea time title u var video"
)
# An opening tag ends these open ones, looking no further out than those.
_ENDS = {
    "li": (split_names("li"), split_names("ol ul table")),
    "td": (split_names("td th"), split_names("table")),
    "th": (split_names("td th"), split_names("table")),
    "tr": (split_names("tr"), split_names("table")),
    "option": (split_names("option"), split_names("select")),
    "p": (split_names("p"), BLOCKS),
}
_DEEPEST = 80
_TAG = (
    r"<(?P<closing>/?)(?P<name>[A-Za-z][\w:-]{0,40}+)"
    r"""(?P<attributes>(?:\s(?:=\s*+"[^"]*+"|=\s*+'[^']*+'|[^<>])*+|/)?)>"""
)
_TAGS = re.compile(_TAG)
_TOKEN = re.compile(rf"{_TAG}|(?P<aside><!--|<!\[|<\?xml|<!(?i:doctype))|\\[\\$]|(?P<opener>{OPENER})")
_ATTRIBUTE = re.compile(r"""([^\s=/"']++)(?:\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|(\S*+)))?""")
_LIKE_ATTRIBUTES = re.compile(
    r"\s*+(?:/?$|[\w:-]{2,}+\s*=|(?:hidden|controls|nowrap|allowfullscreen|autoplay|selected|open|border)\b)"
)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z][A-Za-z\d]{1,31});|&nbsp")
_RAW_ENDS = {name: re.compile(rf"</{name}\s*>", re.IGNORECASE) for name in _RAW}


def holds_html(text: str) -> bool:
    """Whether the text is written in HTML. One that only mentions a tag, as in "the <p> tag", is not."""
    if "&" in text and decode_entities(text) != text:
        return True
    opened = set()
    for tag in filter(_is_real_tag, _TAGS.finditer(text)):
        name, alone = tag["name"].lower(), tag[0] == text.strip()
        if "=" in tag["attributes"] and (name in _VOID or not tag.start()):
            return True
        if tag["closing"] and name in opened:
            return True
        if not alone and (name == "br" or (name == "p" and not tag.start())):
            return True
        opened.add(name)
    return False


def decode_entities(text: str) -> str:
    """Replace entities with their characters. Unlike a browser, leave the "&not" of "a&notb" alone."""

    def decoded(found: re.Match[str]) -> str:
        character = unescape(found[0])
        return found[0] if len(character) > 2 else character

    return _ENTITY.sub(decoded, text) if "&" in text else text


def parse_html(text: str) -> Element:
    """Return the text as a `div` element.

    Formulas are in `tex` elements, and a `script` or an `svg` has its source as its text.
    """
    return _Parser(text).parse()


def serialise_contents(element: Element, in_maths: bool = False) -> str:
    """Return the contents of an XML element as HTML. Tags that HTML lacks are kept only as containers."""
    parts = [escape(element.text or "", quote=False)]
    for child in element:
        tag = child.tag
        if not (in_maths or tag in _KNOWN):
            tag = "div" if tag == "prompt" or tag.endswith(("Block", "Body")) else "span"
        attributes = "".join(f' {name.rpartition("}")[2]}="{escape(value)}"' for name, value in child.items())
        inside = serialise_contents(child, in_maths or tag in ("math", "svg"))
        parts += [f"<{tag}{attributes}>{inside}</{tag}>", escape(child.tail or "", quote=False)]
    return "".join(parts).replace("</br>", "")


def _is_real_tag(tag: re.Match[str]) -> bool:
    name, attributes = tag["name"].lower(), tag["attributes"]
    if '="' in attributes:
        return True
    from_word = re.fullmatch(r"(?:[a-z]|st\d|mml):[a-z]+", name)
    return bool((name in _KNOWN or from_word) and _LIKE_ATTRIBUTES.match(attributes))


def _clean_formula(formula: Formula, opener: str) -> str | None:
    """Return the LaTeX without tags that an editor dropped into it, or None if it is no formula after all."""
    tex = formula.tex
    for tag in filter(_is_real_tag, _TAGS.finditer(formula.tex)):
        name = tag["name"].lower()
        if name in BLOCKS and len(name) > 1 and name != "div":
            return None
        if len(name) == 1 and f"</{name}>" not in formula.tex.lower():
            continue  # a<b>c
        if opener == "$" and name not in ("br", "span"):
            return None
        tex = tex.replace(tag[0], "\n" if name in ("br", "p", "div") else "")
    tex = decode_entities(tex)
    return None if opener == "$" and tex != tex.strip() else tex


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.builder = TreeBuilder()
        self.open: list[str] = []
        self.formulas = FormulaFinder(text)
        self.unclosed: set[str] = set()

    def parse(self) -> Element:
        self.builder.start("div", {})
        place = 0
        while token := _TOKEN.search(self.text, place):
            self.builder.data(decode_entities(self.text[place : token.start()]))
            end = self._take(token)
            if end is None:
                # What only looked like a tag may hold the start of a formula.
                end = token.start() + 1 if token["name"] else token.end()
                literal = self.text[token.start() : end]
                self.builder.data("$" if literal == "\\$" and not self._in_code() else literal)
            place = end
        self.builder.data(decode_entities(self.text[place:]))
        self._close_to(0)
        self.builder.end("div")
        return self.builder.close()

    def _take(self, token: re.Match[str]) -> int | None:
        """Read the construct that the token opens. Return where it ends, or None if it is only text."""
        if token["name"]:
            return self._tag(token) if "math" in self.open or _is_real_tag(token) else None
        if token["aside"]:
            return self._aside(token)
        if not token["opener"] or self._in_code():
            return None
        formula = self.formulas.match(token.start(), token[0])
        if formula is None or (tex := _clean_formula(formula, token[0])) is None:
            return None
        self._leaf("tex", {"display": "block"} if formula.display else {}, tex)
        return formula.end

    def _in_code(self) -> bool:
        return any(name in CODE or name in ("pre", "math", "tex") for name in self.open)

    def _aside(self, token: re.Match[str]) -> int | None:
        if self.text.startswith("<![CDATA[", token.start()):
            return None
        closer = "-->" if token[0] == "<!--" else ">"
        if closer in self.unclosed or (end := self.text.find(closer, token.end())) < 0:
            self.unclosed.add(closer)
            return None
        return end + len(closer)

    def _tag(self, token: re.Match[str]) -> int | None:
        name = token["name"].lower()
        if name.endswith(":math") or "math" in self.open:
            name = name.rpartition(":")[2]
        if token["closing"]:
            if name == "br":
                self._leaf("br", {})
            self._close(frozenset([name]), split_names("" if name == "table" else "table"))
            return token.end()
        attributes = {
            key.lower(): decode_entities("".join(values))
            for key, *values in _ATTRIBUTE.findall(token["attributes"])
        }
        if name in _VOID or token["attributes"].endswith("/"):
            self._leaf(name, attributes)
        elif name in _RAW:
            if name in self.unclosed or not (end := _RAW_ENDS[name].search(self.text, token.end())):
                self.unclosed.add(name)
                return None
            whole, inside = self.text[token.start() : end.end()], self.text[token.end() : end.start()]
            self._leaf(name, attributes, whole if name == "svg" else inside)
            return end.end()
        else:
            if name in _ENDS:
                self._close(*_ENDS[name])
            if len(self.open) < _DEEPEST:
                self.open.append(name)
                self.builder.start(name, attributes)
            elif name in BLOCKS:
                self._leaf("br", {})
        return token.end()

    def _leaf(self, name: str, attributes: dict[str, str], text: str = "") -> None:
        self.builder.start(name, attributes)
        self.builder.data(text)
        self.builder.end(name)

    def _close(self, wanted: frozenset[str], fence: frozenset[str]) -> None:
        for depth in reversed(range(len(self.open))):
            if self.open[depth] in wanted:
                self._close_to(depth)
                return
            if self.open[depth] in fence:
                return

    def _close_to(self, depth: int) -> None:
        while len(self.open) > depth:
            self.builder.end(self.open.pop())
