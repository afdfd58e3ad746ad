"""Works out each paragraph's automatic number, which Word does not store."""

import re
from xml.etree.ElementTree import Element

from testbank.formats.office.attributes import get_attribute, parse_integer
from testbank.formats.office.characters import translate_bullet
from testbank.formats.office.numerals import complete_label, format_numeral
from testbank.formats.word.styles import Styles

# How each of Word's kinds of numbering starts. Any other is written in plain digits.
_SAMPLES = {
    **{"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"},
    **{"russianLower": "а", "russianUpper": "А", "hebrew1": "א", "hebrew2": "א"},
    **{"arabicAlpha": "أبت", "arabicAbjad": "أبج", "thaiLetters": "ก", "thaiNumbers": "๑"},
    **{"hindiVowels": "क", "hindiConsonants": "अ", "hindiNumbers": "१", "ganada": "가", "chosung": "ㄱ"},
    **{"aiueo": "ア", "aiueoFullWidth": "ア", "iroha": "イ", "irohaFullWidth": "イ"},
    **{"ideographTraditional": "甲", "ideographZodiac": "子"},
    **dict.fromkeys(("decimalEnclosedCircle", "decimalEnclosedCircleChinese"), "①"),
    **dict.fromkeys(("chineseCounting", "chineseCountingThousand", "ideographDigital"), "一"),
    **dict.fromkeys(("japaneseCounting", "taiwaneseCounting", "taiwaneseCountingThousand"), "一"),
    **dict.fromkeys(("chineseLegalSimplified", "ideographLegalTraditional"), "壹"),
}


class Numbering:
    """The lists of word/numbering.xml, with how far each has counted."""

    def __init__(self, root: Element, styles: Styles) -> None:
        self._styles = styles
        abstracts = {get_attribute(item, "abstractNumId"): item for item in root.iterfind("abstractNum")}
        linked = {get_attribute(item.find("styleLink")): key for key, item in abstracts.items()}
        levels = {key: _index_levels(item.findall("lvl")) for key, item in abstracts.items()}
        links = {key: get_attribute(item.find("numStyleLink")) for key, item in abstracts.items()}
        self._lists: dict[str, tuple[str, dict[int, Element]]] = {}
        self._restarts: dict[str, dict[int, int]] = {}
        self._counts: dict[str, dict[int, int]] = {}  # lists of one definition count on from each other
        for item in root.iterfind("num"):
            name, key = get_attribute(item, "numId"), get_attribute(item.find("abstractNumId"))
            key = linked.get(links[key], key) if links.get(key) else key
            self._lists[name] = key, levels.get(key, {}) | _index_levels(item.findall("lvlOverride/lvl"))
            self._restarts[name] = {
                parse_integer(get_attribute(change, "ilvl")): _read_start(change.find("startOverride"))
                for change in item.iterfind("lvlOverride[startOverride]")
            }

    def count_paragraph(self, paragraph: Element) -> tuple[str, int]:
        """Return a paragraph's number, letter or bullet, and its depth. Call it once for each, in order."""
        name = self._styles.find_setting(paragraph, "pPr/numPr/numId")
        key, levels = self._lists.get(name, ("", {}))
        if not levels:
            return "", 0
        style = get_attribute(paragraph.find("pPr/pStyle"))
        tied = (at for at, level in levels.items() if style and get_attribute(level.find("pStyle")) == style)
        depth = parse_integer(self._styles.find_setting(paragraph, "pPr/numPr/ilvl"), next(tied, 0))
        if depth not in levels:
            return "", 0
        counts, level = self._counts.setdefault(key, {}), levels[depth]
        counts[depth] = self._restarts[name].pop(
            depth, counts.get(depth, _read_start(level.find("start")) - 1) + 1
        )
        for deeper in [other for other in counts if other > depth]:
            if deeper not in levels or get_attribute(levels[deeper].find("lvlRestart")) != "0":
                del counts[deeper]
        form = level.find(".//numFmt")
        kind, pattern = get_attribute(form), get_attribute(level.find("lvlText"))[:40].strip()
        if kind == "bullet":
            return translate_bullet(pattern, get_attribute(level.find("rPr/rFonts"), "ascii")), depth
        if kind == "none" or f"%{depth + 1}" not in pattern:
            return re.sub(r"%\d", "", pattern), depth
        own = format_numeral(counts[depth], _SAMPLES.get(kind) or get_attribute(form, "format"))
        if depth and own.isdecimal() and re.fullmatch(rf"%{depth}\.%{depth + 1}\.?", pattern):
            return f"{counts.get(depth - 1, 1)}.{own}", depth
        if re.fullmatch(r"(?:%\d\W?)+%\d\W?", pattern):
            return f"{own}.", depth
        return complete_label(re.sub(r"%\d\.?", "", pattern.replace(f"%{depth + 1}", own))), depth


def _read_start(element: Element | None) -> int:
    return parse_integer(get_attribute(element), 1)


def _index_levels(levels: list[Element]) -> dict[int, Element]:
    return {min(abs(parse_integer(get_attribute(level, "ilvl"))), 8): level for level in levels}
