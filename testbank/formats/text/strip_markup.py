"""Takes off what Markdown and web pages put round a quiz, leaving the signs of a typed exam."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from testbank.formats.documents.answer_key import KEY_HEADING
from testbank.formats.documents.blocks import PLAIN, Block, typed_lines
from testbank.formats.documents.markers import field_of, is_option, number_of

_SUMMARY = re.compile(r"(?:<details[^<>]*+>\s*+)?<summary[^<>]*+>(.{0,100}?)</summary>", re.IGNORECASE)
_REVEALS = re.compile(r"answer|solution|explanation|reveal|respuesta|réponse|ответ|答案", re.IGNORECASE)
_WRAPPER = re.compile(r"(?:</?(?:details|p|i|br)\b[^<>]*+>\s*+)++", re.IGNORECASE)
_BUTTON = re.compile(r"(?:view|show|reveal) answer(?=$|answer:)", re.IGNORECASE)
_ORNAMENT = re.compile(r"(?:[>✅✔✓👉💡➡→\ufe0f]\s*+|[-•]\s++|#{2,6} ){0,4}+([*_](?=\w))?")
_ALSO_A_THING = re.compile(r"key|solution|feedback", re.IGNORECASE)  # "- Solution: 5 g of salt in water"
_ANY_BOX = re.compile(r"(?:\d{1,3}[.)] +|\+ +|[-*])(?=\[[ xX]\] )")
_DIFF_CHOICE = re.compile(r"[+-] ?[A-Ha-h][.)] ")
_RADIO = re.compile(r"[-*] +\(([ xX*])\)(?= )")
_WORDY_LABEL = re.compile(r"(?i:option ([a-f]))[.:)] +|([A-F]) [-–] (?=\w\w)")
_CHOICES_FOLLOW = re.compile(r"(?:options|choices) ?:?", re.IGNORECASE)
_KEY_COLUMNS = re.compile(r"\| *+(?:question|q|no|#)[ .#]*+\| *+(?:correct )?(?:answer|key) *+\|", re.I)
_KEY_ROW = re.compile(r"\| *+Q?(\d{1,6}) *+\|([^|]*+)\|?")
_CODE_OR_COMMENT = re.compile(
    r"^(```|~~~).*?(?:^\1|\Z)|`[^`\n]*+`|(<!--.*?(?:-->|\Z))", re.DOTALL | re.MULTILINE
)
_FRONT_MATTER = re.compile(r"---\n(?:[\w-]++:.*+\n(?:[ \t-]++[^-\n].*+\n)*+)++---\n")
_UNDERLINE = re.compile(r"^(?<![^\n]\n)(?=[^\W\d])(.{1,80})\n={3,}+$", re.MULTILINE)


def exam_lines(text: str) -> list[Block]:
    """Return the blocks of a typed exam. Comments and front matter, which no page shows, have none."""
    text = _CODE_OR_COMMENT.sub(_hide_comment, text) if "<!--" in text else text
    if front := _FRONT_MATTER.match(text):
        text = "\n" * front[0].count("\n") + text[front.end() :]
    lines = list(typed_lines(_UNDERLINE.sub(r"# \1\n", text)))
    for step in (
        _unfence_choices,
        _plain_fields,
        _unfolded,
        _plain_boxes,
        _plain_letters,
        _key_tables,
    ):
        lines = list(step(lines))
    return lines


def _hide_comment(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n") if found[2] and found[2].endswith("-->") else found[0]


def _opening_with(words: str, line: Block, start: int = 0) -> Block:
    """The line with `words` in place of what stands before `start`."""
    looks = (PLAIN,) * len(words) + line.looks[start:] if line.looks else ()
    return replace(line, text=words + line.text[start:], looks=looks, heading=0)


def _field_name(line: Block) -> str:
    return (field_of(line) or ("",))[0]


def _unfence_choices(lines: list[Block]) -> Iterator[Block]:
    """Choices may be fenced as a diff, so that the right one, with its plus, shows in green."""
    for is_code, group in groupby(lines, lambda line: line.code):
        run = list(group)
        if is_code and len(run) > 1 and all(_DIFF_CHOICE.match(line.text) for line in run if line.text):
            run = [
                replace(line, text="*" * (line.text[0] == "+") + line.text[1:].lstrip(), code=False)
                for line in run
                if line.text
            ]
        yield from run


def _plain_fields(lines: list[Block]) -> Iterator[Block]:
    """An answer may be quoted, bulleted, in italics, a heading, or behind a button."""
    for place, line in enumerate(lines):
        if line.code:
            yield line
            continue
        if _CHOICES_FOLLOW.fullmatch(line.text) and any(map(is_option, lines[place + 1 : place + 2])):
            continue
        if line.heading and line.text.lower() in ("answer", "correct answer", "explanation"):
            line = Block(f"{line.text}:", line.place, spaced=True)
        if (button := _BUTTON.match(line.text)) and not (line := line.cut(button.end())).text:
            continue
        ornament = _ORNAMENT.match(line.text)
        bare = line.cut(ornament.end()) if ornament and ornament[0] else line
        if ornament and ornament[1] and bare.text.endswith(ornament[1]):
            bare = bare.cut(0, -1)
        dressed = bare is not line or line.heading
        found = field_of(bare) if dressed else None
        if found and found[0] in ("answer", "solution") and found[1].text:
            in_list = line.text[0] in "-•" and _ALSO_A_THING.match(bare.text)
            line = line if in_list else replace(bare, heading=0)
        yield line


def _unfolded(lines: list[Block]) -> Iterator[Block]:
    """What `<details>` hides is the answer, and then the solution."""
    inside, wanted = False, ""
    for place, line in enumerate(lines):
        if not line.code and _WRAPPER.fullmatch(line.text) and not inside:
            if any(_reveals(later) for later in lines[place + 1 : place + 2]):
                continue
        elif summary := _reveals(line):
            inside, wanted = True, "Solution: " if "explanation" in summary[1].lower() else "Answer: "
            wanted = "Answer: " if "answer" in summary[1].lower() else wanted
            line = line.cut(summary.end())
        if not inside:
            yield line
            continue
        if not line.code:
            inside = not line.text.lower().endswith("</details>")
            line = replace(line if inside else line.cut(0, -len("</details>")), heading=0)
            if not line.text or _WRAPPER.fullmatch(line.text):
                continue
        if (name := _field_name(line)) in ("answer", "solution"):
            wanted = "Solution: " if name == "answer" and not line.text.endswith(":") else ""
        elif wanted:
            yield Block(wanted.strip(), line.place)
            wanted = ""
        yield line


def _reveals(line: Block) -> re.Match[str] | None:
    found = None if line.code else _SUMMARY.match(line.text)
    return found if found and _REVEALS.search(found[1]) else None


def _plain_boxes(lines: list[Block]) -> Iterator[Block]:
    radios = any(line.text.startswith(("- ( ) ", "* ( ) ")) for line in lines)  # else (x) is a numeral
    for place, line in enumerate(lines):
        box = None if line.code else _ANY_BOX.match(line.text)
        listed = (
            box
            and place
            and sum(bool(_ANY_BOX.match(near.text)) for near in lines[place - 1 : place + 2]) > 1
        )
        if box and (listed or not number_of(line)):
            line = line.cut(box.end())
        elif radios and not line.code and (radio := _RADIO.match(line.text)):
            line = _opening_with("[ ]" if radio[1] == " " else "[x]", line, radio.end())
        yield line


def _plain_letters(lines: list[Block]) -> Iterator[Block]:
    """Choices may be labelled "Option A:" or "A -", on lines that run on from A."""
    labels = [None if line.code else _WORDY_LABEL.match(line.text) for line in lines]
    letters = "".join((label[1] or label[2]).upper() if label else " " for label in labels)
    runs = re.finditer("AB(?:C(?:D(?:EF?)?)?)?", letters)
    # Above real choices, such lines are what the question is about.
    places = {
        place
        for run in runs
        if not any(map(is_option, lines[run.end() : run.end() + 3]))
        or any(map(number_of, lines[run.end() : run.end() + 2]))
        for place in range(*run.span())
    }
    for place, (line, label) in enumerate(zip(lines, labels, strict=True)):
        yield _opening_with(f"{letters[place]}) ", line, label.end()) if label and place in places else line


def _key_tables(lines: list[Block]) -> Iterator[Block]:
    """A table of question numbers and answers, with any remarks, becomes a list."""
    inside = False
    for place, line in enumerate(lines):
        inside = inside and line.text.startswith("|")
        rows = lines[place + 2 : place + 3]
        if (
            place
            and not line.code
            and _KEY_COLUMNS.match(line.text)
            and rows
            and _KEY_ROW.match(rows[0].text)
        ):
            inside = True
            if not KEY_HEADING.match(lines[place - 1].text):
                yield Block("Answer key", line.place, spaced=True)
        elif inside and (row := _KEY_ROW.match(line.text)):
            yield _opening_with(f"{row[1]}. ", line.cut(*row.span(2)))
            if remark := line.text[row.end() :].strip("| "):
                yield Block(remark, line.place, spaced=True)
        elif not inside or line.text.strip("|:- "):
            yield line
