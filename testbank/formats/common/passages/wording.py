"""Judges from their words whether a text is a passage, and whether a question draws on it."""

import re

from testbank.content import IMAGE_LINK, Content

_FIGURE = re.compile(rf"{IMAGE_LINK.pattern}|\[Image not available|^\| ?:?---|^```", re.MULTILINE)
_MATHS = re.compile(r"\$[^$\s][^$]{0,500}\$")
_SENTENCE_END = re.compile(r"((?<=[.!?:])[*_]{0,3}\s+|(?<=[。！？])|\n+)")
_WORD = re.compile(r"[\u2e80-\u9fff]{1,2}|[^\W_\u2e80-\u9fff]+")
_LONG_WORD = re.compile(r"(?=([\u2e80-\u9fff]{3}))|([^\W\d_\u2e80-\u9fff]{5,})")
_COMMON_WORDS = """about above according after answer answers because before being below between choose
    correct could during example false first following other question questions right select should their
    there these those through under using value where which while would write"""
_COMMON = frozenset(_COMMON_WORDS.split())
_RULE = re.compile(
    r"\b(?:answer (?:all|each|every|any|only|both)|(?:your|best|correct|right|wrong) (?:answers?|options?)"
    r"|you (?:have|will have|get) (?:\w+ )?(?:\w+ )?(?:minutes|hours?|attempts?)|time (?:limit|allowed)"
    r"|(?:this|the) (?:quiz|exam|examination|midterm)|this (?:test|section|part|paper) (?:is|has|contains"
    r"|consists|covers)|(?:no|a|use) calculators?|calculators? (?:is|are|may)|good luck|(?:open|closed).book"
    r"|your (?:work|working|name)|(?:each|every|all) questions?|(?:is|are) worth \S+ (?:mark|point)s?"
    r"|academic (?:integrity|honesty)"
    r"|all(?:e|en) fragen|viel (?:erfolg|glück)|toutes les questions|bonne chance|todas las preguntas"
    r"|buena suerte|todas as (?:questões|perguntas)|boa (?:sorte|prova)|tutte le domande)\b",
    re.IGNORECASE,
)
_QUESTIONS = r"(?:questions?|items?|problems?|fragen|aufgaben|preguntas|questões|perguntas|domande|vragen)"
_RANGE = re.compile(
    rf"\b{_QUESTIONS} (?:nos?\.? |#)?(\d{{1,3}})(?:, ?\d{{1,3}}){{0,20}},? ?"
    r"(?:[-–—&,]|to|through|and|bis|und|à|et|al?|y|e|tot) ?#?(\d{1,3})\b"
    r"|第? ?(\d{1,3}) ?[-–—~～至到] ?(\d{1,3}) ?小?题",
    re.IGNORECASE,
)
_NUMBERS = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_COUNT = re.compile(rf"\b(?:next|following) (\d{{1,2}}|{'|'.join(_NUMBERS)}) {_QUESTIONS}\b", re.IGNORECASE)
_THINGS = (
    "passage|text|table|figure|graph|chart|diagram|map|picture|image|data|study|experiment|case|scenario"
    "|excerpt|extract|article|poem|story|information|description|code|program|situation|source|stimulus"
)
_ANNOUNCING = frozenset(
    f"{_THINGS}|{'|'.join(_NUMBERS)}|use|read|refer|refers|relate|pertain|apply|answer|answering|based|are|is"
    "|on|to|the|this|these|that|for|and|then|in|of|through|following|follow|next|below|above|given|shown"
    "|please|carefully|questions|question|items|problems|directions".split("|")
)
_ANNOUNCES = re.compile(
    rf"\b(?:(?:following|next|these) {_QUESTIONS}|{_QUESTIONS} (?:below|that follow|suivantes)"
    rf"|(?:read|use|study|consider) (?:the|this) (?:\w+ )?(?:{_THINGS})"
    r"|folgenden (?:text|fragen)|siguientes? (?:texto|preguntas)|le[ae] el texto|lisez|leia o texto)\b|阅读",
    re.IGNORECASE,
)
_NAMED_PASSAGE = re.compile(r"\b(?:passage|stimulus|scenario|case|vignette|reading|texte?|texto)\b", re.I)
_POINTS_BACK = re.compile(
    rf"(?<!of the )\babove\b|\b(?:the|this) (?:{_THINGS}|author|narrator|speaker)\b|\b(?:paragraph|line) \d"
    r"|\b(?:obigen?|im text|ci-dessus|(?:le|du) texte|d?el texto|[dn]?o texto|acima)\b"
    r"|\b(?:nel|il) (?:testo|brano)\b|上述|上文|文中|本文|材料|в тексте",
    re.IGNORECASE,
)


def holds_figure(text: str) -> bool:
    """Whether the Markdown has a picture, a table or a block of code."""
    return bool(_FIGURE.search(text))


def count_words(text: str) -> int:
    """Return about how many words the Markdown has, in any script."""
    return len(_WORD.findall(IMAGE_LINK.sub("", text)))


def has_substance(text: str) -> bool:
    """Whether the text is more than a heading or the rules of an exam."""
    sentences = _SENTENCE_END.split(text)[::2]
    rest = " ".join(each for each in sentences if not (_RULE.search(each) or _only_announces(each)))
    is_heading = count_words(rest) < 12 and not re.search(r"[.!?。]\W*$", rest)
    if holds_figure(text) or _MATHS.search(rest):
        return True
    return not is_heading and count_words(rest) >= max(6, count_words(text) / 3)


def presents_material(text: str, title: str) -> bool:
    """Whether a text shows by itself that questions are to be answered from it."""
    return bool(
        holds_figure(text) or _MATHS.search(text) or _ANNOUNCES.search(text) or _NAMED_PASSAGE.search(title)
    )


def find_stated_range(text: str) -> range | None:
    """Return the numbers in words such as "questions 3-5"."""
    if not (found := _RANGE.search(text)):
        return None
    first, last = map(int, filter(None, found.groups()))
    return range(first, last + 1) if 0 < first < last else None


def find_stated_count(text: str) -> int:
    """Return the number in words such as "the next three questions", or 0."""
    if not (found := _COUNT.search(text)):
        return 0
    return int(found[1]) if found[1].isdecimal() else _NUMBERS.index(found[1].casefold()) + 2


def drop_numbering(text: str) -> str:
    """Return the text without a sentence that only says which questions it is for. A paper says that anew."""
    pieces = [*_SENTENCE_END.split(text), ""]
    kept = (
        "\n\n" * ("\n" in space)
        if names_numbers(sentence) and _only_announces(sentence)
        else sentence + space
        for sentence, space in zip(pieces[::2], pieces[1::2], strict=True)
    )
    shorter = "".join(kept)
    # A mark of emphasis that began in the dropped sentence would be left without its partner.
    return text if shorter == text or shorter.count("**") % 2 else shorter.strip()


def names_numbers(text: str) -> bool:
    """Whether the text names questions by number, or counts them."""
    return bool(_RANGE.search(text) or _COUNT.search(text))


def points_back(content: Content) -> bool:
    """Whether the question speaks of a text or figure that it does not hold."""
    asked = "\n".join([content.text, *(part.text for part in content.parts)])
    return bool(_POINTS_BACK.search(asked)) and not holds_figure(asked)


def collect_terms(text: str) -> set[str]:
    """Return the longer words of a text, by which two texts on one subject are told."""
    found = _LONG_WORD.findall(IMAGE_LINK.sub("", text).casefold())
    return {characters or word for characters, word in found} - _COMMON


def _only_announces(sentence: str) -> bool:
    words = _WORD.findall(sentence.casefold())
    return all(word in _ANNOUNCING or word.isdecimal() for word in words) and not holds_figure(sentence)
