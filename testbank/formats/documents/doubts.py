"""Checks the finished questions for signs of a misreading that no one step could see."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from testbank.content import Content, Entry
from testbank.formats.common.passages.wording import holds_figure
from testbank.formats.documents import markers, wording
from testbank.formats.reading import Doubt

_SHOWN = re.compile(
    r"^(```+).*?^\1|\$\$.*?\$\$|\$[^$]*+\$|`[^`]*+`|^\|[^\n]*+|!\[[^\n]*+", re.DOTALL | re.MULTILINE
)
_STATED_ANSWER = re.compile(
    r"(?<![\w ] )\b(?:Answer|ANSWER|Ans|ANS|Solution|(?:Correct|Accepted) answers?)\**[:：]\** *+\w"
)
_BARE_CHOICES = re.compile(
    r"^A[ -] ?[^\W_].*+\n++B[ -] ?[^\W_]|^\W{0,4}(?:Choices|Options)\W{0,2}:", re.MULTILINE
)
_TRAILING_KEY = re.compile(r"\?\**+[ \xa0]++\**+([A-H]|TRUE|FALSE|VRAI|FAUX)\**+$", re.MULTILINE)
_LONG = 1500  # characters


def add_doubts(entries: Sequence[Entry]) -> list[Entry]:
    """Return the entries with a warning on each that lacks something or is unlike its fellows."""
    lengths = [len(_SHOWN.sub("", _join_asked(entry.content))) for entry in entries]
    too_long = max(_LONG, 8 * median(lengths)) if len(entries) > 3 else float("inf")
    has_choices = 2 * sum(bool(entry.content.choices) for entry in entries) > len(entries)
    checked = []
    for entry, length in zip(entries, lengths, strict=True):
        warnings = _check_references(entry.content)
        if not any(isinstance(warning, Doubt) for warning in entry.warnings):
            is_long = length > too_long and not (entry.content.parts or entry.labels.points)
            warnings += map(Doubt, filter(None, [_check_shape(entry, is_long, has_choices)]))
        checked.append(replace(entry, warnings=(*entry.warnings, *warnings)))
    return checked


def _join_asked(content: Content) -> str:
    return "\n\n".join([content.text, *(part.text for part in content.parts)])


def _check_shape(entry: Entry, is_long: bool, others_have_choices: bool) -> str:
    """Return what is odd about a question, or an empty string."""
    content = entry.content
    asked = _join_asked(content)
    choices = [_SHOWN.sub("", choice.text) for choice in content.choices]
    words = _SHOWN.sub("", asked)
    if _STATED_ANSWER.search("\n".join([words, *choices])) and not content.has_answer:
        return "The text seems to state an answer, which would be printed. Check this."
    if key := _TRAILING_KEY.search(words):
        return f"The “{key[1]}” after the question may be its key, which would be printed. Check this."
    if not (choices or content.parts) and _BARE_CHOICES.search(f"{words}\n{content.answer}"):
        return "Some lines look like choices, but were not read as choices. Check this."
    if len(choices) > 2 and "\n" in choices[-1] and len(choices[-1]) > 40 + 2 * max(map(len, choices[:-1])):
        return "The last choice is far longer than the others. Check where the choices end."
    if is_long:
        return "The question is far longer than the others. Check where it ends."
    if content.choices or content.has_answer:
        return ""
    if others_have_choices and not content.parts and wording.PICKS_ONE.search(words):
        return "The question says to pick, but no choices were found. Check its text."
    if _ends_set_apart(asked):
        return "The last line is set unlike the rest. Check whether it is an answer, or the next question's."
    is_alone = not (content.passage or content.parts or entry.category or holds_figure(asked))
    is_asked = wording.sets_task(words) or re.search(r"\\_\\_|[=?]\W{0,3}$|[\u2e80-\u9fff]", asked)
    if is_alone and not is_asked and content.type.is_written and len(re.findall(r"[^\W\d]{2,}", words)) < 3:
        return "The question does not say what to do. Check whether its direction was left out."
    return ""


def _ends_set_apart(asked: str) -> bool:
    """Whether a question ends in a bold paragraph that is no task, label or remark."""
    *above, last = asked.split("\n\n")
    if not above or not re.fullmatch(r"\*\*[^*:：]{8,}+\*\*", last) or wording.POINTS_ON.search(above[-1]):
        return False
    last = last.strip("*")
    is_direction = wording.sets_task(last) or wording.RULE.search(last) or wording.REMARK.match(last)
    return bool(above[-1]) and not (is_direction or markers.POINTS.search(last) or "\\_" in last)


def _check_references(content: Content) -> list[str]:
    """Warn of a question that speaks of something which it will be printed without."""
    asked = _join_asked(content)
    if found := wording.PREVIOUS.search(asked):
        return [f"The question speaks of the “{found[0]}”, which a paper may not have above it."]
    shown = "\n".join([asked, *(choice.text for choice in content.choices)])
    if content.passage or holds_figure(shown) or "not available]" in shown:
        return []
    found = wording.LABEL.search(asked) or wording.SHOWS.search(asked)
    is_typed = found and found[0].lower().count("tab") and (asked.count("\n") > 3 or "\\begin" in asked)
    if not found or is_typed:
        return []
    return [Doubt(f"The question speaks of “{found[0]}”, but has no figure or table.")]
