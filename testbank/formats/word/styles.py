"""What Word works out from styles: each paragraph's automatic number, and how its text looks."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

_SWITCHES = {"b": "bold", "i": "italic", "strike": "strike", "dstrike": "strike", "vanish": "hidden"}
_OFF = ("0", "false", "off", "none")
_FIXED_WIDTH = re.compile(r"courier|consolas|mono(?!type)|menlo|monaco|lucida console|code", re.IGNORECASE)
_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))
_LONGEST_CHAIN = 12


def attribute(element: Element | None, name: str = "val") -> str:
    """By its name in whichever namespace, since strict documents have their own."""
    pairs = element.attrib.items() if element is not None else ()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), "")


def integer(text: str, default: int = 0) -> int:
    return int(text) if re.fullmatch(r"[0-9]{1,6}", text) else default


def is_on(element: Element | None) -> bool:
    return element is not None and attribute(element) not in _OFF


class Styles:
    def __init__(self, root: Element) -> None:
        self._by_id = {attribute(style, "styleId"): style for style in root.iterfind("style")}
        self._marks: dict[str, dict[str, bool]] = {}

    def chain(self, name: str) -> Iterator[Element]:
        """A style, then those that it is based on."""
        for _ in range(_LONGEST_CHAIN):
            if (style := self._by_id.get(name)) is None:
                return
            yield style
            name = attribute(style.find("basedOn"))

    def setting(self, paragraph: Element, path: str) -> str:
        holders = (paragraph, *self.chain(attribute(paragraph.find("pPr/pStyle"))))
        return next(filter(None, (attribute(holder.find(f"pPr/{path}")) for holder in holders)), "")

    def heading(self, paragraph: Element) -> int:
        for style in self.chain(attribute(paragraph.find("pPr/pStyle"))):
            if found := re.fullmatch(r"heading ([1-6])", attribute(style.find("name")), re.IGNORECASE):
                return int(found[1])
        return 0

    def marks(self, paragraph_style: str, properties: Element | None) -> frozenset[str]:
        run_style = attribute(properties.find("rStyle")) if properties is not None else ""
        stated = self._of_style(paragraph_style) | self._of_style(run_style) | _stated(properties)
        return frozenset(mark for mark, on in stated.items() if on)

    def _of_style(self, name: str) -> dict[str, bool]:
        if name not in self._marks:
            self._marks[name] = {}
            for style in reversed(list(self.chain(name))):
                self._marks[name] |= _stated(style.find("rPr"))
        return self._marks[name]


def _stated(properties: Element | None) -> dict[str, bool]:
    marks = {}
    for setting in properties if properties is not None else ():
        tag, value = setting.tag, attribute(setting)
        if tag in _SWITCHES:
            marks[_SWITCHES[tag]] = is_on(setting)
        elif tag in ("u", "highlight"):
            marks["underline" if tag == "u" else tag] = is_on(setting)
        elif tag == "shd" and _is_colourful(attribute(setting, "fill"), 30):
            marks["highlight"] = True
        elif tag == "color":
            marks["colour"] = _is_colourful(value, 90)
        elif tag == "vertAlign":
            marks |= {"sub": value == "subscript", "sup": value == "superscript"}
        elif tag == "rFonts" and (font := attribute(setting, "ascii")):
            marks |= {"code": bool(_FIXED_WIDTH.search(font)), "symbol": font == "Symbol"}
    return marks


def _is_colourful(colour: str, spread: int) -> bool:
    """Greys come with pasted text and mark nothing."""
    if not re.fullmatch(r"[0-9A-Fa-f]{6}", colour):
        return False
    parts = bytes.fromhex(colour)
    return max(parts) - min(parts) >= spread


class Numbering:
    """Ask for each paragraph's label once, in order."""

    def __init__(self, root: Element, styles: Styles) -> None:
        self._styles = styles
        abstracts = {attribute(item, "abstractNumId"): item for item in root.iterfind("abstractNum")}
        linked = {attribute(item.find("styleLink")): key for key, item in abstracts.items()}
        levels = {key: _levels(item.findall("lvl")) for key, item in abstracts.items()}
        links = {key: attribute(item.find("numStyleLink")) for key, item in abstracts.items()}
        self._lists: dict[str, tuple[str, dict[int, Element]]] = {}
        self._restarts: dict[str, dict[int, int]] = {}
        self._counts: dict[str, dict[int, int]] = {}  # lists of one definition count on from each other
        for item in root.iterfind("num"):
            name, key = attribute(item, "numId"), attribute(item.find("abstractNumId"))
            key = linked.get(links[key], key) if links.get(key) else key
            self._lists[name] = key, levels.get(key, {}) | _levels(item.findall("lvlOverride/lvl"))
            self._restarts[name] = {
                integer(attribute(change, "ilvl")): integer(attribute(change.find("startOverride")), 1)
                for change in item.iterfind("lvlOverride[startOverride]")
            }

    def label(self, paragraph: Element) -> tuple[str, int]:
        """Its number or letter, and its depth."""
        name = self._styles.setting(paragraph, "numPr/numId")
        key, levels = self._lists.get(name, ("", {}))
        style = attribute(paragraph.find("pPr/pStyle"))
        tied = (
            depth for depth, level in levels.items() if style and attribute(level.find("pStyle")) == style
        )
        depth = integer(self._styles.setting(paragraph, "numPr/ilvl"), next(tied, 0))
        if depth not in levels:
            return "", 0
        counts = self._counts.setdefault(key, {})
        start = integer(attribute(levels[depth].find("start")), 1)
        counts[depth] = self._restarts[name].pop(depth, counts.get(depth, start - 1) + 1)
        for deeper in [other for other in counts if other > depth]:
            del counts[deeper]
        kind = attribute(levels[depth].find("numFmt"))
        pattern = attribute(levels[depth].find("lvlText"))[:40].strip()
        if kind == "bullet":
            return "•" if pattern else "", depth
        own = _numeral(counts[depth], kind)
        if kind == "none" or f"%{depth + 1}" not in pattern:
            return re.sub(r"%\d", "", pattern), depth
        if re.fullmatch(r"(?:%\d\W?)+%\d\W?|%\d", pattern):  # "1.2" and "1a" are read as "2." and "a."
            return f"{own}.", depth
        return re.sub(r"%\d\.?", "", pattern.replace(f"%{depth + 1}", own)), depth


def _levels(levels: list[Element]) -> dict[int, Element]:
    return {min(integer(attribute(level, "ilvl")), 8): level for level in levels}


def _numeral(count: int, kind: str) -> str:
    numeral = str(count)
    if kind.endswith("Letter") and count > 0:
        numeral = chr(ord("a") + (count - 1) % 26)
    elif kind.endswith("Roman") and 0 < count < 400:
        numeral = ""
        for value, letters in _ROMAN:
            times, count = divmod(count, value)
            numeral += letters * times
    return numeral.upper() if kind.startswith("upper") else numeral
