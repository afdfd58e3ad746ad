"""Turns a question into a vector of its words, its letters and the shapes of its formulas."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from testbank.content import Content

Matrix = NDArray[np.float32]

COLUMNS = 8192
READ_CHARACTERS = 2000
# Each view's share in the likeness of two questions.
WEIGHTS = {
    "words": 0.21,
    "opening": 0.04,
    "letters": 0.21,
    "shapes": 0.21,
    "symbols": 0.09,
    "key words": 0.17,
    "key shapes": 0.07,
    "folder": 0.3,
}

FORMULA = re.compile(r"(?<!\\)\$\$?((?:\\.|[^$\\])+)\$\$?", re.DOTALL)
_IMAGE_ADDRESS = re.compile(r"\]\(images/[^)]*\)")
_SYMBOL = re.compile(r"\\[a-zA-Z]+|\d+(?:\.\d+)?|[^\s{}\\]")
# Chinese and Japanese put no spaces between words, so there each character counts as one.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W\d_\u3040-\u30ff\u3400-\u9fff]{2,}")


@dataclass(frozen=True)
class Sample:
    """A question as the suggester sees it: its content, its category and whichever labels it has."""

    content: Content
    category: str = ""  # folders, joined by " / "
    topic: str = ""  # the main one
    bloom: int | None = None
    steps: int | None = None

    @property
    def folders(self) -> list[str]:
        """The category's folders, outermost first."""
        return [folder for folder in self.category.split(" / ") if folder]


def split_words(text: str) -> list[str]:
    """Return the text's words in small letters, without its formulas."""
    return _WORD.findall(FORMULA.sub(" ", text).casefold())


class Vocabulary:
    """TF-IDF weights of the terms that occur in at least two of the samples."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        seen: dict[str, Counter[str]] = {view: Counter() for view in WEIGHTS}
        for sample in samples:
            for view, terms in _extract_terms(sample).items():
                seen[view].update(set(terms))
        shared = sorted((-n, view, term) for view in seen for term, n in seen[view].items() if n > 1)
        self._width = min(len(shared), COLUMNS)
        self._rarest = math.log(1 + len(samples))
        self._terms: dict[str, dict[str, tuple[int, float]]] = {view: {} for view in WEIGHTS}
        # Common terms have a column each. Rare ones share the rest, with signs that cancel on average.
        own, random = COLUMNS // 2, np.random.default_rng(0)
        columns = random.integers(own, COLUMNS, len(shared)).tolist()
        signs = random.choice((-1, 1), len(shared)).tolist()
        for rank, (count, view, term) in enumerate(shared):
            column = rank if rank < own or len(shared) <= COLUMNS else columns[rank]
            self._terms[view][term] = (column, signs[rank] * (self._rarest - math.log(-count)))

    def vectorise(self, samples: Sequence[Sample]) -> Matrix:
        """Return a row of weights for each sample."""
        rows = np.zeros((len(samples), self._width), np.float32)
        for row, sample in zip(rows, samples, strict=True):
            for view, terms in _extract_terms(sample).items():
                known, columns, values, length = self._terms[view], [], [], 0.0
                for term, count in Counter(terms).items():
                    column, weight = known.get(term, (-1, self._rarest))
                    if count > 1:
                        weight *= 1 + math.log(count)
                    length += weight * weight
                    if column >= 0:
                        columns.append(column)
                        values.append(weight)
                if columns:
                    np.add.at(row, columns, np.array(values, np.float32) * math.sqrt(WEIGHTS[view] / length))
        return rows


def _extract_terms(sample: Sample) -> dict[str, list[str]]:
    content = sample.content
    parts = [part.text for part in content.parts]
    text = _join_texts([content.text, *parts, *(side for c in content.choices for side in (c.text, c.match))])
    answers = [part.answer for part in content.parts]
    key = _join_texts(
        [content.answer, *answers, content.solution, *(a for gap in content.gaps for a in gap.answers)]
    )
    words, formulas, folders = split_words(text), _split_formulas(text), sample.folders
    return {
        "words": _list_ngrams(_stem_words(words), 2),
        "opening": _list_ngrams(_stem_words(split_words(text.partition("\n")[0])[:12]), 2),
        "letters": [f" {word} "[at : at + 4] for word in words for at in range(len(word) - 1)],
        "shapes": _list_shapes(formulas),
        "symbols": [run for formula in formulas for run in _list_ngrams(formula, 2)],
        "key words": _list_ngrams(_stem_words(split_words(key)), 2),
        "key shapes": _list_shapes(_split_formulas(key)),
        "folder": [*(f"/{folder}" for folder in folders), *_stem_words(split_words(" ".join(folders[-2:])))],
    }


def _join_texts(texts: Iterable[str]) -> str:
    return _IMAGE_ADDRESS.sub("]", "\n".join(texts)[:READ_CHARACTERS])


def _stem_words(words: list[str]) -> list[str]:
    return [word.removesuffix("s")[:6] for word in words]


def _list_ngrams(terms: list[str], longest: int) -> list[str]:
    return [" ".join(terms[at : at + n]) for n in range(1, longest + 1) for at in range(len(terms) - n + 1)]


def _split_formulas(text: str) -> list[list[str]]:
    return [
        [symbol for symbol in _SYMBOL.findall(formula) if symbol not in (r"\left", r"\right")]
        for formula in FORMULA.findall(text)
    ]


def _list_shapes(formulas: list[list[str]]) -> list[str]:
    """Return runs of symbols with all numbers alike and all letters alike, so that 3y² is as 5t⁴."""
    return [
        run for formula in formulas for run in _list_ngrams(["$", *map(_generalise_symbol, formula), "$"], 4)
    ]


def _generalise_symbol(symbol: str) -> str:
    if symbol[0].isdigit():
        return "0.0" if "." in symbol else "0"
    return "x" if symbol.isalpha() else symbol
