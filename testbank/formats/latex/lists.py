"""Lists and tables. An item gets the label that LaTeX would print."""

import re
from dataclasses import replace
from itertools import pairwise

from testbank.formats.documents.blocks import Block, Role, Table
from testbank.formats.latex.macros import write_counter
from testbank.formats.latex.side_questions import read_down_columns
from testbank.formats.latex.tokens import Token, brace, read_settings, spell, spell_value, split_at, tokenise
from testbank.formats.latex.typesetter import Handler, Typesetter, join_blocks
from testbank.formats.latex.vocabulary import SOLUTION_NAME

_NUMBERED = "enumerate compactenum inparaenum asparaenum enumerate* tasks"
_BULLETED = "itemize compactitem inparaitem description compactdesc list trivlist"
_LEVELS = ("i", "ii", "iii", "iv")
_USUAL_LABELS = (r"\arabic*.", r"(\alph*)", r"\roman*.", r"\Alph*.")
_SAMPLES = {"1": "arabic", "a": "alph", "A": "Alph", "i": "roman", "I": "Roman"}
_FLAGS = {"", "resume", "resume*", "nosep", "noitemsep", "wide"}
_STARRED = re.compile(r"\\(arabic|[aA]lph|[rR]oman) ?\*")
_KEY = re.compile(rf"\\(?:begin\{{)?(?:{SOLUTION_NAME.pattern}|fillin|answerline)\b", re.IGNORECASE)
_ROOM = re.compile(r"\\vfill|\\vs(?:pace|kip) ?\*?\{? ?(?:\\stretch|\\fill|(\d*\.?\d+) ?(in|cm|mm|pt|em))")
_UNIT_POINTS = {"in": 72, "cm": 28.4, "mm": 2.84, "pt": 1, "em": 10}
_LEAST_ROOM = 34  # points, for a written answer
_LABELLED_CELL = re.compile(r"\(?[A-Ea-e][.)](?: |$)|[☐☒☑]")
_TABLE_ARGUMENTS = {"tabular": "om", "longtable": "om", "tblr": "om", "supertabular": "m", "tabbing": ""}
_TABLE_ARGUMENTS |= {"tabularx": "mom", "tabulary": "mom", "tabular*": "mom", "NiceTabular": "omo"}


def _begin_list(setter: Typesetter, name: str) -> None:
    stream, page, group = setter.stream, setter.page, setter.groups[-1]
    is_numbered = name.rstrip("*") not in _BULLETED.split()
    level = min(sum(outer.settings.get("numbered", 0) for outer in setter.groups), 3)
    counter, option = "task" if name == "tasks" else f"enum{_LEVELS[level]}", stream.read_option()
    label = _read_label(setter, name, level, option) if is_numbered else ""
    if name == "list":
        label = spell(stream.read_argument())
        if uses := re.search(r"\\usecounter\{(\w+)\}", spell(stream.read_argument())):
            counter, is_numbered = uses[1], True
    stream.skip("p" * (name == "tasks"))
    settings = read_settings(option)
    if is_numbered and not {"resume", "resume*"} & set(settings):
        stream.counters[counter] = stream.read_integer(settings.get("start", [Token("1")])) - 1
    outer_indent = page.indent
    own_labels = {key: stream.macros.get(key) for key in (f"\\label{counter}", f"\\the{counter}")}
    is_outermost = not any("\\item" in outer.commands for outer in setter.groups)
    holds_keys = page.in_question or not is_numbered

    first_label = _spell_label(setter, label, counter, level) if is_numbered else ""
    lists_parts = is_numbered and _lists_parts(setter, name, "arabic" in first_label)
    if is_numbered and level == 1 and not page.in_question:
        lists_parts = _leaves_room_for_answers(setter, name)

    def start_item() -> None:
        if lists_parts:
            stream.skip("o")
            stream.step_counter(counter)
            page.start(Role.PART, stream.line)
            setter.current_label = write_counter(stream.counters[counter], "alph")
            return
        if not holds_keys:
            page.place_keys()
        stream.skip("s" * (name == "tasks"))
        if (given := stream.read_option()) is not None:
            text = setter.capture_line(given)
            if name in ("description", "compactdesc") or any(look.thing for look in text.looks):
                page.start_item("", stream.line, spaced=True)
                setter.enclose([*given, Token(" ")], "bold" * (name == "description"))
                return
            printed = text.text
        elif is_numbered:
            stream.step_counter(counter)
            printed = setter.capture_line(tokenise(_spell_label(setter, label, counter, level))).text
            printed = printed.replace("\ufffc", "") or write_counter(stream.counters[counter], "alph") + ")"
            setter.current_label = printed.strip("().")
        else:
            printed = "" if name == "trivlist" else "•"
        page.indent = outer_indent + 4 * (not is_outermost)
        page.start_item(printed, stream.line, spaced=is_outermost)
        page.indent += 2

    def end_list() -> None:
        page.end_block(even_empty=True)
        if not holds_keys:
            page.place_keys()
        if lists_parts:
            page.mark_lead_in()
        page.indent = outer_indent
        for key, macro in own_labels.items():
            stream.macros.pop(key, None)
            stream.macros |= {key: macro} if macro else {}

    page.end_block(spaced=False)
    group.settings["numbered"] = is_numbered and name != "tasks"
    group.commands["\\item"], group.on_close = start_item, end_list


def _lists_parts(setter: Typesetter, name: str, is_arabic: bool) -> bool:
    """Tell whether the list that begins here holds the parts of a question that the markup names.

    It does if its items have solutions of their own, or if they have numbers and nothing is asked after them.
    """
    stream = setter.stream
    is_inner = any(group.name.endswith("parts") or "numbered" in group.settings for group in setter.groups)
    if not setter.page.in_question or is_inner or setter.is_capturing or not name.startswith("enumerate"):
        return False
    body = stream.read_body(name)
    after = re.split(r"\\(?:end|\w*question|\w*section)", spell(stream.waiting[:-80:-1]))[0]
    stream.push([*body, Token("\\end"), *brace([Token(name)])])
    items = split_at(body, "\\item")[1:]
    keyed = sum(bool(_KEY.search(spell(item))) for item in items)
    is_asked_after = re.match(
        r"[^\\?]*\?|(?:\\par|[^\\])*\\begin\{\w*(?:choices|checkboxes|parts|tasks)",
        after.removeprefix("\\par"),
    )
    has_choices_after = re.match(r"(?:\\par|\s)*\\begin\{enumerate\}\[[^\]]*[aA]", after)
    return keyed > 1 or (is_arabic and len(items) > 1 and not (is_asked_after or has_choices_after))


def _leaves_room_for_answers(setter: Typesetter, name: str) -> bool:
    """Tell whether each item of the list that begins here has room to write below it, as no choice has."""
    if setter.is_capturing or not name.startswith("enumerate"):
        return False
    stream = setter.stream
    body = stream.read_body(name)
    stream.push([*body, Token("\\end"), *brace([Token(name)])])

    def has_room(item: list[Token]) -> bool:
        ends = (
            stream.macros[one.text].body[:20] if one.text in stream.macros else [one] for one in item[-20:]
        )
        spaces = _ROOM.findall(spell([token for tokens in ends for token in tokens]))
        return any(not unit or float(size) * _UNIT_POINTS[unit] >= _LEAST_ROOM for size, unit in spaces)

    items = split_at(body, "\\item")[1:]
    is_flat = not any(token.text == "\\item" for item in items for token in item)
    return len(items) > 1 and is_flat and all(map(has_room, items[: max(len(items) - 1, 2)]))


def _read_label(setter: Typesetter, name: str, level: int, option: list[Token] | None) -> str:
    """Return the label that the list's options ask for, with `\\arabic*` or the like for its number."""
    kind = name.rstrip("*")
    for given in (option, setter.list_settings.get(f"{kind}{level + 1}"), setter.list_settings.get(kind)):
        settings = read_settings(given)
        if label := settings.get("label") or settings.get("label*"):
            return spell(label)
        if label := settings.get("counter-format"):
            return re.sub(r"tsk\[(.)\]", lambda found: rf"\{_SAMPLES.get(found[1], 'alph')}*", spell(label))
        first, value = next(iter(settings.items()))
        if not value and first not in _FLAGS:
            # The enumerate package's short form, in which the first 1, a or i outside braces counts.
            for found in re.finditer(r"\\[A-Za-z]+|\{[^{}]{2,}\}|([1aAiI])", first):
                if found[1]:
                    return rf"{first[: found.start()]}\{_SAMPLES[found[1]]}*{first[found.end() :]}"
            return first
    return r"\alph*)" if name == "tasks" else ""


def _spell_label(setter: Typesetter, label: str, counter: str, level: int) -> str:
    if label:
        return _STARRED.sub(lambda found: rf"\{found[1]}{{{counter}}}", label)
    if f"\\label{counter}" in setter.stream.macros:
        style = ("arabic", "alph", "roman", "Alph")[level]
        body = spell(setter.stream.macros[f"\\label{counter}"].body)
        is_own = f"\\the{counter}" in setter.stream.macros
        return body if is_own else re.sub(rf"\\the{counter}\b", rf"\\{style}{{{counter}}}", body)
    number = rf"\\the{counter} " if f"\\the{counter}" in setter.stream.macros else rf"\\\1{{{counter}}}"
    return _STARRED.sub(number, _USUAL_LABELS[level])


def _start_item(setter: Typesetter, _: str) -> None:
    if start := setter.find_command("\\item"):
        start()
    else:  # of a list that a missing file defines
        label = setter.capture_line(setter.stream.read_option() or ()).text
        setter.page.start_item(label or "•", setter.stream.line)


def _set_list(setter: Typesetter, command: str) -> None:
    stream = setter.stream
    if command == "\\newlist":
        name, kind = stream.read_name(), stream.read_name()
        stream.skip("m")
        setter.environments[name] = (
            _begin_list if kind.startswith("enum") else lambda setter, _: _begin_list(setter, "itemize")
        )
        return
    stream.skip("s")
    target = re.sub(r"[, ]", "", spell_value(stream.read_option()))
    kind = "tasks" if command == "\\settasks" else "" if target[:1].isalpha() else "enumerate"
    if "label" in (text := spell(settings := stream.read_argument())) or "counter-format" in text:
        setter.list_settings[kind + target] = settings


def _begin_table(setter: Typesetter, name: str) -> None:
    page, group = setter.page, setter.groups[-1]
    setter.stream.skip(_TABLE_ARGUMENTS.get(name, "om"))
    page.end_block(even_empty=True)
    start = len(page.blocks)
    rows: list[list[int]] = [[start]]  # where each cell begins and ends among the blocks

    def end_cell() -> None:
        page.end_block(spaced=False, even_empty=True)
        page.marks = group.marks
        rows[-1].append(len(page.blocks))

    def end_row() -> None:
        if setter.groups[-1] is group:
            end_cell()
            rows.append([len(page.blocks)])
        else:
            page.end_block(spaced=False)

    def end_table() -> None:
        end_cell()
        cells = [[page.blocks[begin:end] for begin, end in pairwise(row)] for row in rows]
        while cells and not any(cells[-1]) and len(cells[-1]) < 2:
            cells.pop()
        if questions := read_down_columns(cells):
            page.blocks[start:] = questions
        elif not _is_layout(cells):
            table = [[join_blocks(cell) for cell in row] for row in cells]
            del page.blocks[start:]
            setter.stream.warnings += [warning for row in table for cell in row for warning in cell.warnings]
            setter.put(Table([[replace(cell, warnings=()) for cell in row] for row in table]))
        page.end_block()

    group.commands |= {"&": end_cell, "\\\\": end_row}
    group.on_close = end_table


def _is_layout(rows: list[list[list[Block]]]) -> bool:
    """Tell whether a table only arranges questions, choices or listings on the page."""
    cells = [cell for row in rows for cell in row if cell]
    if not cells or max(map(len, rows)) < 2:
        return True
    if any(isinstance(block.role, Role) or block.code for cell in cells for block in cell):
        return True
    if any(isinstance(look.thing, Table) for cell in cells for block in cell for look in block.looks[:1]):
        return True
    return sum(bool(_LABELLED_CELL.match(cell[0].text)) for cell in cells) * 2 >= max(len(cells), 3)


def _span_columns(setter: Typesetter, _: str) -> None:
    stream = setter.stream
    count = min(stream.read_integer(stream.read_argument()), 50)
    stream.skip("m")
    stream.push([Token("{"), *stream.read_argument(), Token("}"), *[Token("&")] * (count - 1)])


COMMANDS: dict[str, Handler] = {
    **dict.fromkeys(("\\item", "\\task"), _start_item),
    **dict.fromkeys(("\\setlist", "\\setenumerate", "\\newlist", "\\settasks"), _set_list),
    "\\multicolumn": _span_columns,
}
ENVIRONMENTS: dict[str, Handler] = {
    **dict.fromkeys(f"{_NUMBERED} {_BULLETED}".split(), _begin_list),
    **dict.fromkeys(_TABLE_ARGUMENTS, _begin_table),
}
