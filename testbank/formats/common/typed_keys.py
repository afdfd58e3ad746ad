"""Turns a key into what a student would type. Where a site could mark it wrongly, there is no typed key."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from testbank.formats.common.texts import drop_repeats
from testbank.formats.common.typed_numbers import (
    parse_decimal_key,
    parse_fraction_key,
    spell_decimal,
    spell_fraction,
    to_exact_decimal,
)
from testbank.formats.markup.html_writing import to_html, to_words

MOST_WORDS = 5  # a longer answer is a sentence, which no two students word alike
MOST_DIGITS = 14  # sites compare numbers as floats
_DELIMITER = re.compile(r"\\[()\[\]]")
_NOT_A_LINE = re.compile(r"<(?:img|table|pre|ol|ul|s)\b")
_LATEX_SPELLINGS = (
    (r"\\(?:left|right|displaystyle)(?![a-zA-Z])|\\!", ""),
    (r"\\[,;: ]|~", " "),
    (r"\\(?:text|textrm|mathrm|textbf|mathbf|boxed)\{([^{}]*)\}", r"\1"),
    (r"\\[dt]frac", r"\\frac"),
    (r"\^\\circ|\^\{\\circ\}", "°"),
    (r"\\([%$])", r"\1"),
    (r"\\pm(?![a-zA-Z])", "±"),
)
_KEYBOARD = str.maketrans("\u2212\u2010\u2011\u2013\u2018\u2019\u201c\u201d", "----''\"\"")
_QUANTITY = re.compile(r"(?:(?P<name>[A-Za-z]) ?= ?)?(?P<money>[$€£]?)(?P<number>.+?) ?(?P<unit>[%°]?)\.?")
_LITERAL_NUMBER = re.compile(r"-?(?:[0-9]+|[0-9]*\.[0-9]*0|0[0-9]+\.[0-9]+|[0-9.]+[eE][-+]?[0-9]+)")
# A formula, a list, several sentences or a number with its unit: each has many right spellings.
_OPEN_FORM = re.compile(
    r"[=<>^*|(){}\[\];\\]|[,+] ?[\w.-]|[0-9] ?[-/:]|\b[a-z] ?[-/] ?\w\b|\w{2}[.!?] |^-?[0-9.]+ ?[^\W0-9]|^-"
)
_LONE_GREEK = re.compile(r"(?<![\u0370-\u03ff])[\u0370-\u03ff](?![\u0370-\u03ff])")
_WORD = re.compile(r"[\u2e80-\u9fff]{1,2}|[\u0e00-\u0eff]{1,5}|[^\s\u2e80-\u9fff\u0e00-\u0eff]+")
_ASKS_FOR_FRACTION = re.compile(
    r"\b(?:as|to|into|en|de|what|which) (?:an? |une )?(?:\w+ )?fraction|lowest terms|simplest form"
    r"|bruch|fracci[oó]n|fração|frazione|breuk|дроб|分数|分數",
    re.IGNORECASE,
)
_ASKS_FOR_LINE = re.compile(
    r"\b(?:lines?|asymptot\w+|axis|directrix|plane|gerade|droite|recta|equation (?:of|for))\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Number:
    """An accepted number and its absolute tolerance, both with a decimal point."""

    value: str
    tolerance: str = ""
    percent: str = ""  # the tolerance, if it was given in per cent


@dataclass(frozen=True)
class TypedKey:
    """What earns the marks in a box that a student types in.

    Attributes:
        spellings: Every accepted text. Empty if a tolerance accepts more than can be listed.
        numbers: The accepted numbers, if a numerical question can mark it.
    """

    spellings: tuple[str, ...] = ()
    numbers: tuple[Number, ...] = ()


def find_typed_key(
    answers: Sequence[str], question: str, tolerance: str = "", numerical: bool = False, in_gap: bool = False
) -> TypedKey | None:
    """Return the key for these accepted answers, or None if any of them must be marked by hand.

    Plain text in a gap or among alternatives is taken as its author's own list of what may be typed.
    """
    answers = drop_repeats(answer.strip() for answer in answers)
    numerical = numerical or bool(tolerance.strip())
    keys = []
    for answer in answers:
        if _NOT_A_LINE.search(to_html(answer, str)) or not (words := to_words(answer)):
            return None
        if numerical:
            key = _read_numerical(_strip_latex(words), _strip_latex(to_words(tolerance)), question)
        else:
            key = _read_short_answer(answer, words, question, in_gap or len(answers) > 1)
        if key is None:
            return None
        keys.append(key)
    spellings = drop_repeats(each for key in keys for each in key.spellings)
    numbers = tuple(dict.fromkeys(each for key in keys for each in key.numbers))
    key = TypedKey(
        spellings if all(key.spellings for key in keys) else (),
        numbers if all(key.numbers for key in keys) else (),
    )
    return key if key.spellings or key.numbers else None


def to_menu_text(markdown: str) -> str | None:
    """Return the text for a drop-down, which holds no pictures or typeset maths. None if it needs them."""
    words = to_words(markdown)
    if _DELIMITER.search(words):
        words = _strip_latex(words).replace("{,}", ",")
        if re.search(r"[\\^_{}&]", words):
            return None
    # Both sites take what looks like a tag or a character reference for HTML.
    if _NOT_A_LINE.search(to_html(markdown, str)) or re.search(r"<[^\s=0-9]|&#?\w+;|\$\$", words):
        return None
    return words or None


def _strip_latex(words: str) -> str:
    if _DELIMITER.search(words):
        words = _DELIMITER.sub(" ", words)
        for pattern, plain in _LATEX_SPELLINGS:
            words = re.sub(pattern, plain, words)
    return " ".join(words.translate(_KEYBOARD).split())


def _read_numerical(text: str, tolerance: str, question: str) -> TypedKey | None:
    text, _, own_tolerance = (each.strip() for each in text.partition("±"))
    tolerance = (own_tolerance or tolerance).lstrip("±+/- ")
    if not tolerance:
        value = parse_decimal_key(text, question, True)
        if value is None:
            return _read_quantity(text, question)
        return TypedKey(_spell_number(value, text), (Number(value),))
    in_percent = tolerance.endswith("%")
    reach = parse_decimal_key(tolerance.removesuffix("%"), question, True)
    value = parse_decimal_key(text, question, True)
    if fraction := parse_fraction_key(text):
        value = to_exact_decimal(fraction) or f"{Decimal(fraction.numerator) / fraction.denominator:.14g}"
    if value is None or reach is None:
        return None
    if not Decimal(reach):
        return _read_numerical(text, "", question)
    if in_percent:
        return TypedKey((), (Number(value, f"{abs(Decimal(value) * Decimal(reach) / 100):g}", reach),))
    return TypedKey((), (Number(value, reach),))


def _read_short_answer(answer: str, words: str, question: str, is_listed: bool) -> TypedKey | None:
    text = _strip_latex(words)
    if _DELIMITER.search(words):
        # Letters alone are a word only outside maths or in \text: `$ab$` could as well be typed `ba`.
        is_words = re.fullmatch(r"(?:[^\\]|\\\((?:\w|\\(?:text|mathrm)\{[\w ]+\})\\\))+", words)
        return _read_quantity(text, question) or (_read_words(text, False) if is_words else None)
    if is_listed or _LITERAL_NUMBER.fullmatch(text) or re.fullmatch(r"`[^`]+`", answer):
        return _read_words(words, True)
    return _read_quantity(text, question) or _read_words(words, False)


def _read_words(words: str, is_literal: bool) -> TypedKey | None:
    text = words.translate(_KEYBOARD)
    on_keyboard = all(
        sign.isascii() or unicodedata.category(sign)[0] in "LMP" or sign.isdecimal() for sign in text
    )
    if not on_keyboard or _LONE_GREEK.search(text):
        return None
    if is_literal:
        return TypedKey(drop_repeats((text, words))) if len(text) <= 255 else None
    if _OPEN_FORM.search(text) or len(_WORD.findall(text)) > MOST_WORDS or len(text) > 255:
        return None
    return TypedKey(drop_repeats((text.removesuffix(".").removesuffix("。"), text, words)))


def _read_quantity(text: str, question: str) -> TypedKey | None:
    """Read a number or a fraction, which may have `x =` or a currency before it and % or ° after it."""
    found = _QUANTITY.fullmatch(text)
    # For a line, `x = 4` is right and `4` is not, and nothing says for sure that a line is what is asked for.
    if not found or (found["name"] and _ASKS_FOR_LINE.search(question)):
        return None
    name, money, number, unit = found.groups()
    if fraction := parse_fraction_key(number):
        spellings, decimal = spell_fraction(fraction), to_exact_decimal(fraction)
        if decimal and not _ASKS_FOR_FRACTION.search(question) and not _shows_number(question, decimal):
            spellings += spell_decimal(decimal)
    elif (value := parse_decimal_key(number, question, False)) and "e" not in value.lower():
        if re.match(r"-?0[0-9]", value):
            return TypedKey((value,)) if text == value else None  # a code, or a number in another base
        spellings = _spell_number(value, number)
        # Moodle reads powers of ten, so it would take "Write 5 × 10^3 in full" as its own answer.
        is_bare = not (name or money or unit or re.search(r"10\}?\^", question))
        if is_bare and sum(map(str.isdigit, value)) <= MOST_DIGITS:
            return TypedKey(spellings, (Number(value),))
    else:
        return None
    if money or unit:
        marked = [money + each + space + unit for each in spellings for space in ("", " " * bool(unit))]
        spellings = drop_repeats((*marked, *spellings))
    if name:
        spellings += tuple(name + sign + each for each in spellings for sign in ("=", " = ", "= ", " ="))
    return TypedKey(spellings)


def _spell_number(value: str, as_written: str) -> tuple[str, ...]:
    spellings = spell_decimal(value, "," in as_written and "." not in as_written and "." in value)
    return (*spellings, f"+{value}") if as_written.startswith("+") else spellings


def _shows_number(question: str, decimal: str) -> bool:
    shown = re.findall(r"[0-9]*\.[0-9]+", re.sub(r"\{,\}|,", ".", question))
    return any(Decimal(each) == abs(Decimal(decimal)) for each in shown)
