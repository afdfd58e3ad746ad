"""Collects an RTF file's paragraphs and tables, as it reads with all tracked changes accepted."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from xml.etree.ElementTree import Element

from testbank.formats.documents.blocks import OBJECT, Document
from testbank.formats.office.characters import (
    UNKNOWN,
    is_coloured_text,
    is_highlight,
    is_symbol_font,
    translate_bullet,
)
from testbank.formats.office.content import DRAWING, EMBEDDED_OBJECT, Floating, Item, Paragraph
from testbank.formats.office.equations import add_equation
from testbank.formats.office.fields import Fields, write_instruction
from testbank.formats.office.numerals import complete_label
from testbank.formats.office.pictures import OLD_EQUATION, Pictures
from testbank.formats.office.to_blocks import COMMENTS, TRACKED_CHANGES, check_length, make_document
from testbank.formats.rtf.header import Header
from testbank.formats.rtf.objects import build_equation, read_picture, read_shape_settings
from testbank.formats.rtf.story import Story
from testbank.formats.rtf.syntax import Control, Group, parse_rtf

_SIGNS = {
    **{"tab": "\t", "line": "\n", "column": "\n", "~": "\xa0", "_": "-", "emdash": "—", "endash": "–"},
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”", "bullet": "•", "zwnj": "\u200c"},
    **dict.fromkeys(("emspace", "enspace", "qmspace"), " "),
}
_SWITCHES = {
    **{"b": "bold", "i": "italic", "strike": "strike", "striked": "strike", "v": "hidden"},
    **{"sub": "sub", "super": "sup", "deleted": "deleted"},
    **dict.fromkeys(("ul", "uld", "uldash", "uldb", "ulth", "ulw", "ulwave"), "underline"),
}
_UNSEEN = {
    *("fonttbl", "colortbl", "stylesheet", "info", "listtable", "listoverridetable", "revtbl", "pn"),
    *("nonshppict", "nonesttables", "shprslt", "xe", "tc", "txe", "mmathPr", "ftnsep", "ftnsepc"),
}
_MARGINS = re.compile(r"(?:header|footer)[lrf]?")
_UNBALANCED = "The RTF file's braces do not match. Check that no question is missing."
_TEXT_BOX, _RECTANGLE, _LINES = 202, 1, (20, 32)  # kinds of shape


@dataclass(slots=True)
class _State:
    """The formatting in force, which ends with its group."""

    font: int
    marks: frozenset[str] = frozenset()
    size: int = 24  # half points
    spacing: int = 0  # twips
    style: int = 0
    list_depth: int = 0
    table_depth: int = 0
    fallback: int = 1  # characters after each Unicode escape, for readers that do not know it
    in_equation: bool = False  # its picture stands for a MathType object

    def switch(self, mark: str, on: bool) -> None:
        self.marks = self.marks | {mark} if on else self.marks - {mark}


class RtfFile:
    """A parsed .rtf file."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._root, is_balanced = parse_rtf(data, name)
        self._header = Header(self._root)
        self._pictures, self._fields = Pictures(), Fields()
        self._margins: list[Item] = []
        self._notes: dict[str, None] = {} if is_balanced else {_UNBALANCED: None}
        self._paragraphs = 0

    def to_document(self) -> Document:
        """Return the file's blocks."""
        body = self._read_story(self._root, _State(self._header.default_font))
        return make_document(self._name, body, self._margins, self._pictures, list(self._notes))

    def _read_story(self, group: Group, state: _State) -> list[Item]:
        story = Story()
        self._read_group(story, group, replace(state, table_depth=0))
        return story.finish()

    def _read_line(self, group: Group, state: _State) -> Paragraph:
        story = Story()
        self._read_group(story, group, replace(state))
        return story.paragraph

    def _read_group(self, story: Story, group: Group, state: _State) -> None:
        pending, units = bytearray(), bytearray()  # a character may be split over several tokens
        skip = 0
        for token in (*group, Control("")):
            if isinstance(token, bytes):
                token, skip = token[skip:], max(skip - len(token), 0)
                if not token:
                    continue
            is_unit = isinstance(token, Control) and token.name == "u"
            if units and not is_unit and not (isinstance(token, Control) and token.name == "uc"):
                self._add_text(story, units.decode("utf-16-le", "replace"), state)
                units.clear()
            if pending and not isinstance(token, bytes):
                self._add_text(story, self._decode(bytes(pending), state), state)
                pending.clear()
            if isinstance(token, bytes):
                pending += token
            elif isinstance(token, Group):
                self._read_inner(story, token, replace(state))
                skip = 0
            elif is_unit:
                units += ((token.number or 0) % 65_536).to_bytes(2, "little")
                skip = state.fallback
            elif skip and token.name in _SIGNS and token.name not in ("tab", "line"):
                skip -= 1
            else:
                self._obey(story, token, state)
                skip = 0

    def _decode(self, data: bytes, state: _State) -> str:
        font = self._header.get_font(state.font)
        text = data.decode("latin-1" if is_symbol_font(font.name) else font.encoding, "replace")
        if UNKNOWN in text:  # some writers leave East Asian text in a Western font
            return data.decode(self._header.get_font(-1).encoding, "replace")
        return text

    def _add_text(self, story: Story, text: str, state: _State) -> None:
        if "deleted" not in state.marks:
            story.paragraph.add_text(text, state.marks, self._header.get_font(state.font).name)

    def _obey(self, story: Story, control: Control, state: _State) -> None:
        name, number = control.name, control.number or 0
        if name in _SIGNS:
            self._add_text(story, _SIGNS[name], state)
        elif name in ("par", "sect", "page", "cell", "nestcell"):
            self._end_paragraph(story, name, state)
        elif name in ("row", "nestrow"):
            story.end_row(1 if name == "row" else max(state.table_depth, 2))
        elif name == "pard":
            state.style = state.list_depth = state.table_depth = state.spacing = 0
            story.paragraph.is_shaded = False
        elif name == "cbpat":
            story.paragraph.is_shaded = is_highlight(self._header.get_colour(number))
        elif name in ("intbl", "itap"):
            state.table_depth = max(number, 0) if name == "itap" else max(state.table_depth, 1)
        elif name == "ilvl":
            state.list_depth = min(max(number, 0), 8)
        elif name in ("sa", "sb"):
            state.spacing = max(state.spacing, number)
        elif name == "s":
            state.style = number
        elif name == "uc":
            state.fallback = max(number, 0)
        else:
            self._set_look(control, state)

    def _set_look(self, control: Control, state: _State) -> None:
        name, number = control.name, control.number or 0
        if name in _SWITCHES:
            state.switch(_SWITCHES[name], control.number != 0)
        elif name == "plain":
            state.marks, state.font, state.size = frozenset(), self._header.default_font, 24
        elif name == "f":
            state.font = number
        elif name == "fs":
            state.size = abs(number)
        elif name == "ulnone":
            state.switch("underline", False)
        elif name == "nosupersub":
            state.marks -= {"sub", "sup"}
        elif name in ("up", "dn"):  # in half points; a slight shift only lines things up
            if control.number is None or number >= 4 or not number:
                state.switch("sup" if name == "up" else "sub", control.number != 0)
        elif name == "cf":
            state.switch("colour", is_coloured_text(self._header.get_colour(number)))
        elif name in ("highlight", "chcbpat", "cb"):
            state.switch("highlight", is_highlight(self._header.get_colour(number)))
        if name in ("deleted", "revised"):
            self._notes[TRACKED_CHANGES] = None

    def _end_paragraph(self, story: Story, end: str, state: _State) -> None:
        if (end == "par" and "deleted" in state.marks) or (
            end in ("page", "sect") and not story.paragraph.runs
        ):
            story.paragraph.starts_page |= end != "par"
            return
        self._paragraphs += 1
        check_length(self._paragraphs, self._name)
        paragraph = story.paragraph
        paragraph.depth, paragraph.heading = state.list_depth, self._header.headings.get(state.style, 0)
        paragraph.line_height, paragraph.spacing = state.size * 0.6, state.spacing / 20
        story.end_paragraph({"cell": 1, "nestcell": max(state.table_depth, 2)}.get(end, state.table_depth))
        if end.endswith("cell"):
            story.end_cell()
        story.paragraph.starts_page = end == "page"

    def _read_inner(self, story: Story, group: Group, state: _State) -> None:
        name, paragraph = group.name, story.paragraph
        if name in _UNSEEN or (
            "deleted" in state.marks and name in ("pict", "shp", "mmath", "field", "object")
        ):
            return
        if name in ("listtext", "pntext"):
            label = self._read_line(group, replace(state, marks=frozenset()))
            text = label.text.strip()[:40]
            is_number = any(sign.isalnum() for sign in text) and text != "o" and OBJECT not in text
            paragraph.label = complete_label(text) if is_number else translate_bullet(text, "")
            paragraph.label_marks = label.runs[0][1].marks if label.runs else frozenset()
        elif name == "pict":
            self._pictures.add(paragraph, read_picture(group), state.marks, is_equation=state.in_equation)
        elif name == "field":
            self._add_field(story, group, state)
        elif name == "object":
            self._add_object(story, group, state)
        elif name in ("shp", "shpgrp", "do"):
            self._add_shape(paragraph, group, state)
        elif name == "mmath":
            build_equation(group, root := Element("math"), lambda inner: self._read_line(inner, state).text)
            for equation in root:
                add_equation(paragraph, equation)
            if root.find(".//r") is None:  # the writer stored only its picture
                for picture in islice(group.find_groups("pict"), 1):
                    self._pictures.add(paragraph, read_picture(picture), state.marks, "Equation")
        elif name == "footnote":
            paragraph.add_footnote(self._read_story(group, replace(state, marks=frozenset())))
        elif _MARGINS.fullmatch(name):
            self._margins += self._read_story(group, state)
        elif name == "annotation":
            self._notes[COMMENTS] = None
        elif name == "upr":  # the same text twice, the second time in Unicode
            for unicode in group.find_groups("ud"):
                self._read_group(story, unicode, state)
        elif not group.is_optional or name in ("shppict", "nesttableprops"):
            self._read_group(story, group, state)

    def _add_field(self, story: Story, group: Group, state: _State) -> None:
        instruction, results = "", []
        for part in group.find_groups("fldinst", "fldrslt"):
            if part.name == "fldrslt":
                results.append(part)
                continue
            line = self._read_line(part, replace(state, marks=frozenset()))
            instruction += "".join(write_instruction(text, look.marks, "") for text, look in line.runs)
            if instruction.strip() == "FORMCHECKBOX":
                form = {
                    key: value for each in part.find_groups("fftype") for key, value in each.numbers.items()
                }
                ticked = (
                    form.get("ffdefres") if form.get("ffres", 25) == 25 else form["ffres"]
                )  # 25: unchanged
                self._add_text(story, "☒ " if ticked else "☐ ", state)
                return
        if not self._fields.add(story.paragraph, instruction, state.marks):
            for result in results:
                self._read_group(story, result, replace(state))

    def _add_object(self, story: Story, group: Group, state: _State) -> None:
        state.in_equation = any(b"Equation" in kind.text for kind in group.find_groups("objclass"))
        before = len(story.paragraph.runs)
        for result in group.find_groups("result"):
            line = self._read_story(result, state)
            for inner in (item for item in line if isinstance(item, Paragraph)):
                story.paragraph.runs += inner.runs
                story.paragraph.warnings += inner.warnings
        if len(story.paragraph.runs) == before:
            story.paragraph.add_thing(OLD_EQUATION if state.in_equation else EMBEDDED_OBJECT, state.marks)

    def _add_shape(self, paragraph: Paragraph, group: Group, state: _State) -> None:
        frame = next(group.find_groups("shpinst"), group)
        numbers, settings = frame.numbers, read_shape_settings(frame)
        values = {
            key: int(value.text) for key, value in settings.items() if re.fullmatch(rb"\d{1,9}", value.text)
        }
        top = numbers.get("shptop", 0) / 20
        height = numbers.get("shpbottom", 0) / 20 - top
        width = (numbers.get("shpright", 0) - numbers.get("shpleft", 0)) / 20
        holder, boxes = Paragraph(), []
        for part in frame.find_groups("pict", "shptxt", "dptxbxtext", "shprslt"):
            if part.name == "pict":
                self._pictures.add(holder, read_picture(part), state.marks, is_equation=state.in_equation)
            elif part.name != "shprslt":
                boxes += self._read_story(part, state)
        kind = values.get("shapeType", _RECTANGLE)
        is_room = (kind in (_TEXT_BOX, _RECTANGLE) and width > 200) or (kind in _LINES and height < 5)
        if group.name == "shpgrp" or not (holder.runs or boxes or is_room):
            holder.add_thing(DRAWING, state.marks)
        if values.get("fPseudoInline") or state.in_equation:
            paragraph.runs += holder.runs
            paragraph.warnings += holder.warnings
            holder = Paragraph()
        origin = values.get("posrelv", 1 if "shpbypage" in numbers else 0 if "shpbymargin" in numbers else 2)
        items = [holder, *boxes] if holder.runs else boxes
        paragraph.floating.append(
            Floating(items, top - 72 * (origin == 1), height, origin < 2, numbers.get("shpwr") == 1)
        )
