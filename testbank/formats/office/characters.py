"""What a font or a colour means for the characters that are set in it."""

import re

_FIXED_WIDTH = re.compile(r"courier|consol|mono(?!type)|menlo|monaco|typewriter|(?<!uni)code", re.IGNORECASE)
# What each font draws for the codes from 0x20 and from 0xA0.
_SYMBOL = {
    **dict(enumerate(" !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_", 0x20)),
    **dict(enumerate("‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼", 0x60)),
    **dict(enumerate("€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…│─↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉", 0xA0)),
    **dict(enumerate("∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑", 0xD0)),
    0xF1: "⟩",
    0xF2: "∫",
}
_WINGDINGS = {
    **dict.fromkeys((0x6F, 0x70, 0x71, 0x72, 0xA8), "☐"),
    **dict.fromkeys((0x6D, 0xA1, 0xA2), "○"),
    **dict.fromkeys((0x9E, 0x9F, 0xA7, 0x76, 0x77), "•"),
    **dict(enumerate("①②③④⑤⑥⑦⑧⑨⑩", 0x81)),
    **dict(enumerate("❶❷❸❹❺❻❼❽❾❿", 0x8C)),
    **dict(enumerate("←→↑↓↖↗↙↘←→↑↓", 0xDF)),
    **dict(enumerate("⇦⇨⇧⇩⇔⇕", 0xEF)),
    **dict(enumerate("✗✓☒☑", 0xFB)),
    **{0x20: " ", 0x4A: "☺", 0x4C: "☹", 0x6C: "●", 0x6E: "■", 0x75: "◆", 0x78: "☒", 0xAB: "★", 0xD8: "➢"},
}
_WINGDINGS_2 = {
    **dict(enumerate("✗✓☒☑☒☒", 0x4F)),
    **dict(enumerate("①②③④⑤⑥⑦⑧⑨⑩", 0x6A)),
    **{0x20: " ", 0x2A: "☐", 0xA3: "☐", 0x98: "●", 0x99: "○"},
}
_SYMBOL_FONTS = {
    "symbol": _SYMBOL,
    "wingdings": _WINGDINGS,
    "wingdings 2": _WINGDINGS_2,
    "wingdings 3": {0x20: " ", **dict(enumerate("←→↑↓", 0x21))},
    "webdings": {0x20: " ", 0x61: "✓", 0x63: "☐"},
    "mt extra": {0x20: " ", 0x4C: "⋯", 0x51: "∵", 0x56: "△", 0x68: "ℏ", 0x6C: "ℓ", 0x6F: "∘"},
}
UNKNOWN = "\ufffd"


def is_fixed_width(font: str) -> bool:
    """Return whether the font is one that programs are set in."""
    return bool(_FIXED_WIDTH.search(font))


def is_symbol_font(font: str) -> bool:
    """Return whether the font draws other signs in the places of Latin letters."""
    return font.lower() in _SYMBOL_FONTS


def translate_symbols(text: str, font: str) -> str:
    """Return the characters that the font draws for the text, with `UNKNOWN` for any that is not known."""
    if (signs := _SYMBOL_FONTS.get(font.lower())) is None:
        return re.sub("[\uf020-\uf0ff]", UNKNOWN, text)
    return re.sub("[ -\xff\uf020-\uf0ff]", lambda found: signs.get(ord(found[0]) % 256, UNKNOWN), text)


def translate_bullet(sign: str, font: str) -> str:
    """Return a list's bullet as "•", unless it is a box to tick."""
    drawn = translate_symbols(sign, font).replace("□", "☐").replace("❑", "☐")
    return drawn if drawn in ("☐", "☑", "☒", "") else "•"


def is_coloured_text(colour: str) -> bool:
    """Return whether text in this colour, as six hex digits, stands out from black."""
    return _measure_spread(colour) >= 90


def is_highlight(colour: str) -> bool:
    """Return whether a background in this colour stands out. Greys come with pasted text."""
    return _measure_spread(colour) >= 30


def _measure_spread(colour: str) -> int:
    if not re.fullmatch(r"#?[0-9A-Fa-f]{6}", colour):
        return 0
    parts = bytes.fromhex(colour.lstrip("#"))
    return max(parts) - min(parts)
