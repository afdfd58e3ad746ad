"""Finds the choices that cannot be shuffled, because some text refers to their letter or position.

In doubt a choice stays. Holding one needlessly costs a little variety, but missing one makes the key false.
"""

import re
from collections.abc import Iterator, Sequence

from testbank.content import Content


def _match_any(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


# English, Spanish, Portuguese, French, Italian, German, Dutch, Russian, Arabic and Chinese.
_NONE = _match_any(
    r"none neither no ning[uú]n[ao]? nenhuma? aucune? nessun[ao] kein\w* nichts geen ни ничего нет لا ليس"
)
_ALL = _match_any(
    r"all both any either each everything tod[ao]s? amb[ao]s toutes tous tutt[ei] alles? beides? вс[её] "
    r"оба كل جميع"
)
_ABOVE = _match_any(
    r"above above-?mentioned aforementioned mentioned listed given foregoing preceding previous these those "
    r"them others? anterior(?:es)? estas ellas acima destas ci-dessus précédente?s ces precedenti sopra "
    r"queste oben obigen? (?:oben|vor)?genannten? diese[nr]? davon bovenstaande deze выше "
    r"(?:выше)?(?:перечисленн|указанн)\w+ سبق ذكر"
)
_OPTION = _match_any(
    r"options? choices? alternatives? distractors? opci[oó]n(?:es)? alternativas? opç(?:ão|ões) choix "
    r"opzion[ei] optionen opties? вариант\w* 选项"
)
_ANSWER = _match_any(
    r"answers? responses? respuestas? respostas? réponses? rispost[ae] antwort(?:en)? antwoord(?:en)? "
    r"ответ\w* 答案"
)
_VERDICT = _match_any(
    r"(?:in)?correct(?:[aoe]s?|s)? right wrong true false valid appl(?:y|ies) corret+[aoe]s? richtig "
    r"falsch juist верн\w+ правильн\w+ صحيح"
)
_FILLER = _match_any(
    r"of the is are one statements? de del?le las?|los es son das?|dos as os des les ne n est sont le "
    r"der ist sind van het из один одно не ما مما شيء"
)
_AND = _match_any(r"and or nor but not y e o ni ou et und oder noch en и или و 和 或 与")
_ONLY = _match_any(
    r"both only either neither just all except same s[oó]lo apenas seulement nur sowohl auch weder"
)

_CATCH_ALL = re.compile(
    rf"(?:{_NONE}|(?P<all>{_ALL}))(?: {_FILLER}\b)*+"
    rf"(?> (?:{_ABOVE}|{_OPTION}|{_ANSWER}|{_VERDICT})(?![\w-])(?: {_FILLER}\b)*+)+"
    r"|(?:none|neither|all|both) (?:\w+ ){0,3}of the above\b.*|(?:以上|上述)\w{0,8}|n d a"
)
_NOT_PROSE = re.compile(
    r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$(?!\s)[^$]*(?<!\s)\$(?!\d)|\]\([^()]*\)"
    r"|\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]",
    re.S,
)
_OPTION_IN_MATHS = re.compile(rf"({_OPTION} )\$([a-z])\$", re.I)
_CHINESE = re.compile(r"(选项|答案|[、\u4e00-\u9fff])")
_LETTER = r"(?<![\w'’°/.[-])[a-z](?![\w'’+#/-]|\.\w)"
# "A" is an article, not a choice's letter, before any word except those that follow a letter: "A is", "A or".
_AFTER_ARTICLE = (
    rf" +(?!(?:{_AND}|{_VERDICT}|is|was|only|because|would|has|does|can|cannot|\w+[^\Ws]s)\b)[a-zA-Z\d§]"
)
_NAME = rf"\(?(?!(?-i:a){_AFTER_ARTICLE}){_LETTER}\)?"
_JOIN = rf"(?: *(?:[,&+、–]|\b(?:{_AND}|to|through)\b)){{1,3}} *"
_MORE = rf"(?:{_JOIN}{_NAME})"
_LIST = rf"{_NAME}{_MORE}{{0,25}}+"  # possessive: "e" is both a name and a conjunction
_CUED = re.compile(
    rf"\b(?:{_OPTION}|{_ANSWER}|cho+se|select(?:ed)?|pick(?:ed)?)(?: +(?:is|are|es|est|ist|是|为))?[ :：]+"
    rf"({_LIST})|(?<![\w)])({_LIST}) +(?:is|are) +(?:(?:the|both|also|not) +)?{_VERDICT}\b",
    re.I,
)
_OPENING_LIST = re.compile(rf"(?:^|\b{_ONLY} +)({_NAME}{_MORE}++)|\bas +({_NAME})", re.I)
_ONLY_NAMES = re.compile(
    rf"(?>(?:[a-z]|{_AND}|{_ONLY}|{_OPTION}|{_ANSWER}|{_VERDICT}|{_FILLER}|{_ABOVE}|to|through) )+"
)
_BY_POSITION = re.compile(
    rf"\b(?:first|second|third|fourth|fifth|last) (?:two |three )?(?:{_OPTION}|answers?)\b"
    rf"|\b(?:previous|next) {_OPTION}\b"
    rf"|\b{_OPTION} \(?[1-9]\b",
    re.I,
)
_LOOSE = re.compile(
    r"(?<![\w)])\([a-z]\)|^ *[a-z][.)](?!\w)"
    rf"|(?:(?<=[a-z,] )|(?!A{_AFTER_ARTICLE}|A [a-z]-))(?=[A-HJ-Z])(?i:{_LETTER})",
    re.M,
)
_RUN = re.compile(rf"(?i:{_ANSWER})(?: +(?:is|are|是|为))?[ :：]+([A-F]{{2,6}})\b")
_THING = re.compile(
    r"\b(?:vitamin|hepatitis|type|group|class|grade|point|set|matrix|event|figure|table|plan|part|appendix)"
    rf"s? +{_LIST}|\d ?°? ?[CF]\b",
    re.I,
)


def find_held_places(content: Content) -> dict[int, int]:
    """Return the places that shuffling must leave alone, each with the index of the choice that has it.

    This is for a question with choices to pick from. Place 0 is A.
    """
    choices = content.choices
    held = {index for index, choice in enumerate(choices) if choice.fixed}
    held.update(index for index in _find_named_choices(content) if index < len(choices))
    for index, choice in enumerate(choices):
        found = _CATCH_ALL.fullmatch(_normalise_words(choice.text))
        of_two = found and found[0].startswith(("both", "neither")) and index == 2
        if of_two or (found and found["all"] and choice.correct and index >= 2):
            held.update(range(index, len(choices)))  # it refers only to the choices that are now above it
    return hold_catch_alls_last([choice.text for choice in choices], held)


def hold_catch_alls_last(texts: Sequence[str], held: set[int]) -> dict[int, int]:
    """Return a choice's index for each place that is held.

    The choices in `held` keep their own places. Catch-alls, such as "None of the above", take the last of the
    other places.
    """
    free = [index for index in range(len(texts)) if index not in held]
    last = [index for index in free if _CATCH_ALL.fullmatch(_normalise_words(texts[index]))]
    return {index: index for index in held} | dict(zip(free[len(free) - len(last) :], last, strict=True))


def _find_named_choices(content: Content) -> Iterator[int]:
    """Yield the index of each choice that a text names by letter or position, or that names another."""
    stem, choices = _strip_markup(content.text), [_strip_markup(choice.text) for choice in content.choices]
    notes = [content.solution, *(choice.feedback for choice in content.choices)]
    if not any(choice.correct for choice in content.choices):
        notes.append(content.answer)
    notes = [_strip_markup(note) for note in notes]
    are_own_letters = [_read_letters(text) for text in choices] == [{index} for index in range(len(choices))]
    if any(map(_BY_POSITION.search, (stem, *choices, *notes))) or (
        are_own_letters and all(len(_normalise_words(text)) == 1 for text in choices)
    ):
        yield from range(len(choices))
    for text in (stem, *notes):
        yield from _find_places(_CUED, text)
    things = _find_places(_LOOSE, stem)  # letters to which the question gives a meaning of its own
    for index, text in enumerate(choices):
        named = _find_places(_CUED, text) | (_find_places(_OPENING_LIST, text) - things)
        if " " in (words := _normalise_words(text)) and _ONLY_NAMES.fullmatch(f"{words} "):
            letters = _read_letters(text)
            named |= letters if max(letters, default=0) < len(choices) else set()
        if named := {other for other in named if other < len(choices)}:
            yield from (index, *named)
        else:
            things |= _find_places(_LOOSE, text)
    for note in notes:
        yield from _find_places(_LOOSE, _THING.sub("§", note)) - things
        if len(_normalise_words(note)) == 1:
            yield from _read_letters(note)
        for run in _RUN.findall(note):
            yield from _read_letters(" , ".join(run))


def _find_places(pattern: re.Pattern[str], text: str) -> set[int]:
    """Return the places of the letters in every match of the pattern."""
    spans = (found[found.lastindex or 0] for found in pattern.finditer(text))
    return {index for span in spans for index in _read_letters(span)}


def _read_letters(text: str) -> set[int]:
    """Return the places that a text's lone letters stand for, with those inside a range such as "A to C"."""
    text = text.lower()
    found = {ord(letter) for letter in re.findall(r"\b[a-z]\b", re.sub(r"(?<=\w) [eoy] (?=\w\b)", " ", text))}
    for first, last in re.findall(r"\b([a-z])\)? ?(?:[–-]|to|through) ?\(?([a-z])\b", text):
        found.update(range(ord(first), ord(last)))
    return {code - ord("a") for code in found}


def _strip_markup(text: str) -> str:
    """Put § in place of maths and code, drop emphasis, and leave single spaces."""
    text = _NOT_PROSE.sub("§", _OPTION_IN_MATHS.sub(r"\1\2", text))
    return re.sub(r"[^\S\n]+", " ", _CHINESE.sub(r" \1 ", re.sub(r"[*_\\]", "", text))).strip()


def _normalise_words(text: str) -> str:
    """Return a text's words in lower case, without punctuation, and with § for maths and code."""
    return " ".join(re.findall(r"(?:[^\W_]|[§=<>]|(?<=\w\w)-(?=\w\w))+", _NOT_PROSE.sub("§", text).lower()))
