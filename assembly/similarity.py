"""Which texts are near-duplicates, in near-linear time.

Two texts are alike when they agree as a whole, in the sentences that they do not share word for word, and
in those sentences' formulas. So a shared instruction counts for nothing by itself. The numbers in a word
problem are ignored; those in a bare formula are the whole question, and are kept.
"""

import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from rapidfuzz.distance import Indel

from assembly.arrays import Ints

THRESHOLD = 0.85
_CROWD = 100  # among more alike texts than this, not every pair is looked at
_COMMON = 8  # a sentence in more texts than this is no help in finding a text's like
_BANDS, _BAND_HASHES, _NEIGHBOURS = 20, 3, 3
_SENTENCE_WORDS, _PROBLEM_WORDS = 4, 8  # a word problem has at least so many, in a sentence and in all
_OWN_ALLOWANCE = 0.08  # one word is a larger part of a sentence than of the whole text

_CJK = r"\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff"
_NUMBER = r"\d+(?:[.,]\d+)*"
_TEX = r"\$\$[^$]+\$\$|\$[^$]+\$|\\\(.{1,999}?\\\)|\\\[.{1,999}?\\\]"
_PLAIN_MATHS = r"\^\d+|(?:(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|ln|log|exp|sqrt)(?![a-z])"
_LAYOUT = re.compile(r"\\(?:left|right|displaystyle|q?quad)(?![a-z])|\\[,;:! $]|\*\*")
_PART = re.compile(
    rf"(?P<image>!\[[^\]\n]{{0,500}}\]\([^)\s]*)|(?P<tex>{_TEX})|(?P<end>\n|[.?!:](?=\s|$)|[。?])"
    rf"|(?P<maths>{_PLAIN_MATHS})"
    rf"|(?P<number>{_NUMBER})|(?P<word>[{_CJK}]|[^\W\d_{_CJK}]{{2,}})|"
    r"(?P<sign>[^\W_]|[()\[\]|+=<>^/×÷±\u2190-\u2aff]|-(?![a-z]{2})|'(?=['(])|(?<=\d)\*)"
)
_SYMBOL = re.compile(rf"{_NUMBER}|\\[a-z]+|[^\s$\\.,]")
_BRACED = re.compile(r"\{(\w)\}")
_QUANTITY = re.compile(rf"[$\\(\[\s]*-?{_NUMBER}[$\\)\]%\s]*")
_FUNCTION = re.compile(r"^\$+\s*[a-z](?:\([a-z]\))?\s*=")
_PUNCTUATION = re.compile(
    r"(?<!\d)[.,:]|[.,:](?!\d)|(?<=[a-z]{2})[-!']|(?<=[a-z])-(?=[a-z]{2})|(?<![\da-z)])!|!$"
    r"|(?<!\d)\*|\*(?!\d)|[?;\"“”‘’«»「」。、…—¿¡$`]"
)
_ASIDE = re.compile(r"\(([^\W\d]{2}[^()+=^/\\-]*)\)")


class Pair(NamedTuple):
    """Two texts that are alike."""

    first: int  # positions among the texts; first < second
    second: int
    score: float  # 1: a copy, or the same word problem with other numbers


class _Sentence(NamedTuple):
    tokens: tuple[int, ...]
    formulas: tuple[int, ...]


class _Text(NamedTuple):
    tokens: tuple[int, ...]
    sentences: tuple[_Sentence, ...]


def similar_pairs(texts: Sequence[str], threshold: float = THRESHOLD) -> list[Pair]:
    """Return the pairs of texts that are near-duplicates, the most alike first.

    A blank text is like no other. Where more than 100 texts are alike, each is paired with only a few of
    the rest, enough to link them all.

    Args:
        texts: Markdown with LaTeX maths. A pair gives positions among them.
        threshold: The lowest score that counts, above 0 and at most 1.

    Raises:
        ValueError: The threshold is out of range.
    """
    if not 0 < threshold <= 1:
        raise ValueError(f"The threshold must be above 0 and at most 1, not {threshold}.")
    copies, links = _link(texts, threshold)
    pairs = []
    for members in copies:
        within = combinations(members, 2) if len(members) <= _CROWD else pairwise(members)
        pairs += [Pair(first, second, 1.0) for first, second in within]
    for one, other in links.edges:
        score = links[one][other]["score"]
        few = _CROWD if len(copies[one]) + len(copies[other]) <= _CROWD else 1
        pairs += [Pair(min(a, b), max(a, b), score) for a in copies[one][:few] for b in copies[other][:few]]
    return sorted(pairs, key=lambda pair: (-pair.score, pair))


def similar_groups(texts: Sequence[str]) -> list[Ints]:
    """Return groups in which every two texts are alike, and which between them hold every alike pair.

    The exception is a crowd of more than 100 wordings: all that are like its most typical one form a group.
    """
    copies, links = _link(texts, THRESHOLD)
    groups = []
    for family in list(nx.connected_components(links)):
        if len(family) > _CROWD:
            typical = _most_typical(family, links)
            crowd = {typical, *links[typical]}
            if len(crowd) > _CROWD:
                groups.append(crowd)
                links.remove_edges_from([edge for edge in links.edges(crowd) if edge[1] in crowd])
    groups += _cliques(links)
    groups += [{n} for n, members in enumerate(copies) if len(members) > 1 and n not in links]
    return [np.array(sorted(chain.from_iterable(copies[n] for n in group))) for group in groups]


def _most_typical(family: set[int], links: nx.Graph) -> int:
    return max(sorted(family), key=lambda member: len(links[member]))


def _cliques(links: nx.Graph) -> Iterator[set[int]]:
    near = {node: set(links[node]) for node in sorted(links)}
    uncovered = {node: set(others) for node, others in near.items()}
    for node, waiting in uncovered.items():
        while waiting:
            clique, fitting = {node}, near[node]
            while fitting:
                member = min(fitting & waiting or fitting)
                clique.add(member)
                fitting = fitting & near[member]
            for member in clique:
                uncovered[member] -= clique
            yield clique


def _link(texts: Sequence[str], threshold: float) -> tuple[list[list[int]], nx.Graph]:
    """Sort the texts into sets of copies, and link the sets that are alike."""
    by_letters: dict[str, list[int]] = {}
    by_reading: dict[_Text, list[int]] = {}
    for position, text in enumerate(texts):
        plain = _LAYOUT.sub("", unicodedata.normalize("NFKC", text).casefold())
        if letters := "".join(_PUNCTUATION.sub("", _ASIDE.sub(r"\1", plain).strip()).split()):
            if letters not in by_letters:
                by_letters[letters] = by_reading.setdefault(_read(plain, letters), [])
            by_letters[letters].append(position)
    read = list(by_reading)
    links: nx.Graph = nx.Graph()

    def compare(one: int, other: int) -> None:
        if score := _score(read[one], read[other], threshold):
            links.add_edge(one, other, score=score)

    joined: nx.utils.UnionFind = nx.utils.UnionFind()
    for one, other in (
        combinations(range(len(read)), 2) if len(read) <= _CROWD else _candidates(read, threshold)
    ):
        # More links inside a vast family would cost much memory and change little.
        if joined[one] != joined[other] or joined.weights[joined[one]] <= 10 * _CROWD:
            compare(one, other)
            if links.has_edge(one, other):
                joined.union(one, other)
    # Hashing misses a few pairs, so each family that it found is looked at more closely.
    crowds = [family for family in nx.connected_components(links) if len(family) > _CROWD]
    strays = sorted(set(range(len(read))).difference(*crowds))
    for crowd in crowds:
        typical = _most_typical(crowd, links)
        for other in chain(sorted(crowd - {typical}), strays):
            compare(typical, other)
    for family in list(nx.connected_components(links)):
        if len(family) <= _CROWD:
            for pair in combinations(sorted(family), 2):
                if not links.has_edge(*pair):
                    compare(*pair)
    return list(by_reading.values()), links


@lru_cache(maxsize=1 << 14)
def _code(token: str) -> int:
    return zlib.crc32(token.encode(errors="replace"))  # unlike hash(), the same in every process


def _read(plain: str, letters: str) -> _Text:
    sentences: list[list[tuple[str | None, str]]] = [[]]
    for part in _PART.finditer(plain):
        if part.lastgroup == "end":
            sentences.append([])
        else:
            sentences[-1].append((part.lastgroup, part[0]))
    words = [sum(kind == "word" for kind, _ in parts) for parts in sentences]
    is_problem = sum(words) >= _PROBLEM_WORDS
    read = [_sentence(parts, n * is_problem) for parts, n in zip(sentences, words, strict=True) if parts]
    read = read or [_sentence([("sign", letters)], 0)]
    return _Text(tuple(chain.from_iterable(s.tokens for s in read)), tuple(read))


def _sentence(parts: list[tuple[str | None, str]], words: int) -> _Sentence:
    tokens: list[str] = []
    formulas: list[str] = []
    for kind, part in parts:
        if kind == "word" or (part in ("a", "i") and words >= _SENTENCE_WORDS):
            tokens.append(part)
        elif words >= _SENTENCE_WORDS and (kind == "number" or _QUANTITY.fullmatch(part)):
            tokens.append("#")
        else:
            symbols = (
                _SYMBOL.findall(_FUNCTION.sub("", _BRACED.sub(r" \1 ", part))) if kind == "tex" else [part]
            )
            if words >= _PROBLEM_WORDS:
                symbols = [
                    "#" if symbol[0].isdigit() and before != "^" else symbol
                    for before, symbol in pairwise(["", *symbols])
                ]
            tokens += symbols
            formulas += symbols
    return _Sentence(tuple(map(_code, tokens)), tuple(map(_code, formulas)))


def _score(one: _Text, other: _Text, threshold: float) -> float:
    """Score how alike two texts are; 0 if below the threshold."""
    whole = Indel.normalized_similarity(one.tokens, other.tokens, score_cutoff=threshold - 0.01)
    if whole < threshold:
        return 0
    shared = set(one.sentences).intersection(other.sentences)
    own = [[s for s in text.sentences if s not in shared] for text in (one, other)]
    formulas = [[token for sentence in sentences for token in sentence.formulas] for sentences in own]
    # Cubed, because one symbol changes a formula more than one word changes a story.
    score = min(whole, Indel.normalized_similarity(formulas[0], formulas[1]) ** 3)
    if score >= threshold and all(own):
        tokens = [[token for sentence in sentences for token in sentence.tokens] for sentences in own]
        score = min(score, Indel.normalized_similarity(tokens[0], tokens[1]) + _OWN_ALLOWANCE)
    return score if score >= threshold else 0


def _candidates(read: list[_Text], threshold: float) -> Iterator[tuple[int, int]]:
    """Yield likely pairs by MinHash: each text with its nearest few that agree on a band of hashes."""
    uses = Counter(sentence for text in read for sentence in text.sentences)
    telling = [
        [token for s in text.sentences if uses[s] <= _COMMON for token in s.tokens] or text.tokens
        for text in read
    ]
    sizes = np.array([len(tokens) + 1 for tokens in telling])
    tokens = np.fromiter(chain.from_iterable((0, *tokens) for tokens in telling), dtype=np.uint64)
    bigrams = tokens << np.uint64(32) | np.roll(tokens, -1)
    bigrams *= np.uint64(0x9E3779B97F4A7C15)
    bigrams ^= bigrams >> np.uint64(29)
    factors = np.random.default_rng(0).integers(1 << 63, size=_BANDS * _BAND_HASHES, dtype=np.uint64) * 2 + 1
    starts = np.cumsum(sizes) - sizes
    hashes = np.array([np.minimum.reduceat(bigrams * f, starts) >> np.uint64(24) for f in factors])
    marks = np.ascontiguousarray(hashes.T).astype(np.uint16)
    found = []
    for band in np.split(hashes, _BANDS):
        order = np.lexsort(band[::-1])
        for step in range(1, _NEIGHBOURS + 1):
            one, other = order[:-step], order[step:]
            near = (band[:2, one] == band[:2, other]).all(axis=0)
            one, other = one[near], other[near]
            near = (marks[one] == marks[other]).mean(axis=1) >= threshold - 0.5
            found.append((np.minimum(one, other) * len(read) + np.maximum(one, other))[near])
    pairs = np.sort(np.concatenate(found))  # np.unique hashes, which is far slower on a million pairs
    for pair in pairs[np.diff(pairs, prepend=-1) > 0]:
        yield divmod(int(pair), len(read))
