"""The words for difficulty and for its degrees, in the languages that banks most often come in."""

import re
from collections.abc import Iterable

from testbank.formats.files.cells import fold_name

_HEADINGS = """difficulty difficultylevel levelofdifficulty questiondifficulty itemdifficulty difficultyrating
    degreeofdifficulty dif diff schwierigkeit schwierigkeitsgrad schwierigkeitsstufe difficulté
    niveaudedifficulté dificultad niveldedificultad gradodedificultad dificuldade níveldedificuldade
    graudedificuldade difficoltà livellodidifficoltà moeilijkheid moeilijkheidsgraad svårighetsgrad trudność
    poziomtrudności obtížnost zorluk kesulitan tingkatkesulitan độkhó сложность уровеньсложности трудность
    складність الصعوبة 难度 难易度 难易程度 难度等级 试题难度 难度系数 難度 難易度 난이도"""
# These speak of difficulty wherever they stand: in a tag, or under a heading such as "Level".
_PLAIN = {
    "easy": """easy leicht einfach facile fácil makkelijk gemakkelijk lätt łatwy łatwe kolay mudah лёгкий
        лёгкая легко سهل 易 容易 简单 较易 簡單 簡単 易しい 쉬움""",
    "medium": """medium moderate mittel mittelschwer moyen moyenne medio média moderado moderada gemiddeld
        medel średni średnie orta sedang средний средняя средне متوسط 中 中等 适中 適中 普通 보통""",
    "hard": """hard difficult challenging schwer schwierig difficile difícil moeilijk svår trudny trudne zor
        sulit sukar khó сложный сложная сложно трудный صعب 难 困难 较难 難 困難 難しい 어려움""",
}
# These do only where a difficulty is expected: the tag "average" is more likely a topic.
_IN_CONTEXT = {
    "easy": """low simple basic beginner elementary niedrig gering faible bas baja bajo baixa baixo bassa
        básico básica laag dễ низкая низкий 低 하""",
    "medium": """med mid middle average normal intermediate intermédiaire intermedio intermedia intermediário
        trungbình 一般 중""",
    "hard": """high tough advanced expert complex hoch élevé élevée alta alto avanzado avançado hoog высокая
        высокий 高 상""",
}
_FILLERS = "very extremely level sehr très muy muito molto zeer очень niveau nivel livello stufe"
_TAG_NAMES = ("level", "rating")
_LINE = re.compile(r"【?([^:：】]{2,30})[:：】]\s*(\S.{0,30})")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")


def _index_words(words: dict[str, str]) -> dict[str, str]:
    return {fold_name(word): rating for rating, listed in words.items() for word in listed.split()}


_FOLDED_HEADINGS = set(map(fold_name, _HEADINGS.split()))
_FOLDED_FILLERS = set(map(fold_name, _FILLERS.split())) | _FOLDED_HEADINGS
_BY_PLAIN_WORD = _index_words(_PLAIN)
_BY_WORD = _BY_PLAIN_WORD | _index_words(_IN_CONTEXT)


def is_difficulty_heading(heading: str) -> bool:
    """Whether the words mean difficulty and nothing else. "Level" and "Difficulty index" do not."""
    return fold_name(heading[:100]).replace("_", "") in _FOLDED_HEADINGS


def split_words(text: str) -> list[str]:
    """Return a difficulty's words and numbers, folded, and without those such as "very" and "level"."""
    return [word for word in _TOKEN.findall(fold_name(text[:100])) if word not in _FOLDED_FILLERS]


def read_rating_word(text: str) -> str:
    """Return the rating that a difficulty such as "Moderate" or "3 - Very hard" names, or ""."""
    words = [word for word in split_words(text) if not word.isdecimal()]
    named = {_BY_WORD.get(word, "") for word in words}
    return _BY_WORD.get("".join(words)) or (named.pop() if len(named) == 1 else "")


def is_plain_rating(text: str) -> bool:
    """Whether the text is a difficulty even where none is expected."""
    # Without its accent, the Portuguese "média" is an English word.
    return "".join(split_words(text)) in _BY_PLAIN_WORD and text.lower() != "media"


def read_difficulty_line(line: str) -> str:
    """Return the word or the number in a line such as "Difficulty: Easy", or "" for any other line."""
    found = _LINE.fullmatch(line.strip())
    if found and is_difficulty_heading(found[1]) and (found[2].isdecimal() or read_rating_word(found[2])):
        return found[2]
    return ""


def find_difficulty_tags(tags: Iterable[str]) -> dict[str, str]:
    """Return the difficulty that each tag such as "easy" or "difficulty:3" states, by tag."""
    found = {}
    for tag in tags:
        name, value = (*re.split(r"\s*[:=]+\s*|[-_ ](?=[^-_ :=]+$)", tag[:100], maxsplit=1), "")[:2]
        if value and (is_difficulty_heading(name) or (name.lower() in _TAG_NAMES and is_plain_rating(value))):
            found[tag] = value
        elif is_plain_rating(tag):
            found[tag] = tag
    return found
