"""Finds questions that are copies of one another, retyped or reworded.

The engine keeps a drill's variants off one paper, but a bank wants them all. So texts are first sorted by
their numbers, formulas and images, which a copy keeps however it is typed, and only then does the engine
compare their words.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from assembly.similarity import similar_pairs
from testbank.content import Content

MAX_PARTNERS = 3  # of one text among those before it
# The more maths two texts share, the less likely it is chance, and the fewer words need agree.
_PROSE_THRESHOLD, _LOWEST_THRESHOLD, _PER_SYMBOL = 0.8, 0.6, 0.05
_STEM = 6

_CJK = r"\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff"
_NUMBER = r"\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d*\.\d+|\d+"
_FUNCTION = r"(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|ln|log|exp|sqrt|lim|pi"
_POWER = re.compile("[⁰¹²³⁴-⁹⁻]+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "÷": "/", "⁄": "/", "{": "(", "}": ")", "’": "'", "′": "'"})
_LAYOUT = re.compile(
    r"\\(?:left|right|displaystyle|q?quad|[dt]?frac|cdot|times|mathrm|operatorname)(?![a-z])|\\[,;:! $%]"
)
_TEX_TEXT = re.compile(r"\\text[a-z]*\(([^()]*)\)")
_PART = re.compile(
    r"!\[[^\]\n]{0,500}\]\((?P<image>[^)\s]*)\)|\$\$?(?P<tex>[^$]+)\$\$?|(?P<end>\n|[.?!](?=\s|$)|。)"
    rf"|(?P<maths>{_NUMBER}|(?:{_FUNCTION})(?![a-z])|[\u0370-\u03ff](?![\u0370-\u03ff]))"
    rf"|(?P<word>[{_CJK}]|[^\W\d_{_CJK}]+(?:['-][^\W\d_{_CJK}]+)+|[^\W\d_{_CJK}]{{2,}}|(?<![^\s])[ai](?=\s+\w))"
    r"|(?P<sign>[^\W_]|[-+=<>^/±()\u2190-\u2aff]|(?<=\w)'|(?<=\w)_(?=[\w(]))"
)
_SYMBOL = re.compile(rf"{_NUMBER}|\\[a-z]+|{_FUNCTION}|[^\s\\.,;:*·×%?]")
_SAME_SYMBOL = {"≤": "le", "leq": "le", "≥": "ge", "geq": "ge", "≠": "ne", "neq": "ne", "π": "pi"} | {
    "θ": "theta",
    "∞": "infty",
    "√": "sqrt",
    "→": "to",
    "div": "/",
}
_COUNTING = "zero one two three four five six seven eight nine ten eleven twelve"
_NUMERALS = {word: str(number) for number, word in enumerate(_COUNTING.split())}
# Words that a rewording swaps freely.
_FILLING = (
    "a an the of is are be it its this these that following given below please what which "
    "find compute calculate determine evaluate give state value"
)
_FILLERS = frozenset(_FILLING.split())
_SAME_WORD = {"differentiate": "derivative", "antiderivative": "integral", "factorise": "factor"}


class _SplitText(NamedTuple):
    formulas: tuple[str, ...]
    words: str  # a line for each sentence


def join_question_text(content: Content) -> str:
    """Return the stem, parts and choices as one text. The choices are sorted: a shuffled copy is a copy."""
    choices = (f"{choice.text}\n{choice.match}".strip() for choice in content.choices)
    options = (option for gap in content.gaps for option in gap.options)
    parts = (part.text for part in content.parts)
    return "\n".join([content.text, *parts, *sorted([*choices, *options], key=str.casefold)])


def normalise_answer(content: Content) -> str:
    """Return the answer in a form that is equal however it was typed, or "" when there is none."""
    right = sorted(choice.text for choice in content.choices if choice.correct)
    split = _split_text("\n".join([content.answer, *right, *(part.answer for part in content.parts)]))
    return " ".join([*split.formulas, *split.words.split()])


def find_near_pairs(
    texts: Sequence[str], first_new: int = 0, passages: Sequence[bytes] = ()
) -> list[tuple[int, int, float]]:
    """Return near-duplicates as (i, j, likeness), most alike first, with i < j and j >= `first_new`.

    A text is the j of at most `MAX_PARTNERS` pairs, so many copies of one text give few pairs.
    `passages` has the signature of each text's passage; only texts under the same one are compared.
    """
    by_maths: dict[tuple[str, bytes], dict[_SplitText, list[int]]] = defaultdict(dict)
    for position, text in enumerate(texts):
        if any(split := _split_text(text)):
            passage = passages[position] if passages else b""
            by_maths[" ".join(sorted(split.formulas)), passage].setdefault(split, []).append(position)
    pairs = []
    for (maths, _), copies in by_maths.items():
        if any(positions[-1] >= first_new for positions in copies.values()):
            threshold = max(_PROSE_THRESHOLD - _PER_SYMBOL * len(maths.split()), _LOWEST_THRESHOLD)
            pairs += [pair for pair in _find_pairs_among(copies, threshold) if pair[1] >= first_new]
    partners: Counter[int] = Counter()
    kept = []
    for pair in sorted(pairs, key=lambda pair: (-pair[2], pair)):
        partners[pair[1]] += 1
        if partners[pair[1]] <= MAX_PARTNERS:
            kept.append(pair)
    return kept


def _find_pairs_among(
    copies: dict[_SplitText, list[int]], threshold: float
) -> Iterator[tuple[int, int, float]]:
    for positions in copies.values():
        yield from ((i, j, 1.0) for i in positions[:MAX_PARTNERS] for j in positions if i < j)
    if len(copies) == 1:
        return
    splits = list(copies)
    for first, second, score in similar_pairs([split.words for split in splits], threshold):
        one, other = splits[first], splits[second]
        if score < 1 or one.formulas == other.formulas:  # otherwise a drill, with its numbers swapped
            yield from ((min(i, j), max(i, j), score) for i, j in _pair_groups(copies[one], copies[other]))


def _pair_groups(ones: list[int], others: list[int]) -> set[tuple[int, int]]:
    return {(ones[0], j) for j in others} | {(i, others[0]) for i in ones}


def _split_text(text: str) -> _SplitText:
    plain = unicodedata.normalize("NFKC", _POWER.sub(r"^(\g<0>)", text)).casefold()
    plain = _LAYOUT.sub(" ", plain).replace("}{", "}/{").translate(_SIGNS)
    formulas, words = [], []
    for is_maths, run in groupby(_tokenise(plain), key=lambda token: token[0]):
        tokens = [token for _, token in run]
        if not is_maths:
            words += [word.removesuffix("s")[:_STEM] for word in tokens if word not in _FILLERS]
        elif formula := _join_formula(tokens):
            formulas.append(formula)
    return _SplitText(tuple(formulas), " ".join(words).strip())


def _tokenise(plain: str) -> Iterator[tuple[bool, str]]:
    """Yield each token, after whether it is maths."""
    for part in _PART.finditer(plain):
        kind = part.lastgroup or ""
        if kind == "tex":
            for number, piece in enumerate(_TEX_TEXT.split(part[kind])):
                symbols = ((True, symbol.lstrip("\\")) for symbol in _SYMBOL.findall(piece))
                yield from _tokenise(piece) if number % 2 else symbols
        elif kind == "word":
            for word in part[kind].replace("'", "").split("-"):
                is_variable = word in ("x", "y", "z")  # as in "x-axis"
                yield is_variable or word in _NUMERALS, _NUMERALS.get(word) or _SAME_WORD.get(word, word)
        else:
            yield (False, "\n") if kind == "end" else (True, part[kind])


def _join_formula(tokens: list[str]) -> str:
    """Join the tokens, without the brackets that say nothing: round one symbol, or an aside in words."""
    symbols: list[str] = []
    for token in tokens:
        if token == ")" and symbols[-2:-1] == ["("]:
            del symbols[-2]
        else:
            symbols.append(_SAME_SYMBOL.get(token, token.replace(",", "")))
    return " ".join(symbols).strip("() ") if any(symbol not in "()-/'" for symbol in symbols) else ""
