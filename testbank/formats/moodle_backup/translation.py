"""Rewrites a backup's question as Moodle XML has it, so that one reader serves both."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

from testbank.content import MAX_CHARACTERS
from testbank.formats.moodle_backup.bank import BankQuestion, read_value

OWN_FILES = "@@PLUGINFILE@@/"
_FORMATS = {"0": "moodle_auto_format", "1": "html", "2": "plain_text", "4": "markdown"}
_GAP = re.compile(r"\{#(\d{1,4})\}")
_DRAG_GROUP = re.compile(r'"draggroup";(?:s:\d+:"|i:)(\d+)')


def translate_question(question: BankQuestion, by_id: Mapping[str, Element]) -> Element:
    """Return the <question> element that an export would hold. `by_id` has every question of the backup."""
    stored = question.element
    kind = read_value(stored, "qtype")
    element = Element("question", type=kind)
    plugin = next((one for one in stored if one.tag == f"plugin_qtype_{kind}_question"), Element("none"))
    _add_text(element, "name", read_value(stored, "name"))
    _add_text(element, "idnumber", question.id_number)
    _add_text(element, "defaultgrade", read_value(stored, "defaultmark"))
    stem = read_value(stored, "questiontext")
    if kind == "multianswer":
        stem = _fill_gaps(stem, read_value(plugin, "multianswer/sequence").split(","), by_id)
    _add_field(element, "questiontext", stored, text=stem)
    _add_field(element, "generalfeedback", stored)
    for options in plugin.iterfind("*[@id]"):
        for setting in options:
            _add_field(element, setting.tag, options, item=stored.get("id", ""), text=setting.text)
    for hint in stored.iterfind("question_hints/question_hint"):
        _add_field(element, "hint", hint)
    tags = SubElement(element, "tags")
    for tag in stored.iterfind("tags/tag"):
        _add_text(tags, "tag", read_value(tag, "rawname") or read_value(tag, "name"))
    if kind in ("gapselect", "ddwtos"):
        _add_gap_options(element, plugin)
    else:
        _add_answers(element, plugin)
    _add_pairs(element, plugin)
    _add_statements(element, plugin)
    return element


def _add_text(parent: Element, tag: str, text: str) -> Element:
    field = SubElement(parent, tag)
    SubElement(field, "text").text = text
    return field


def _add_field(
    parent: Element,
    tag: str,
    record: Element,
    name: str = "",
    *,
    area: str = "",
    item: str = "",
    text: str | None = None,
) -> Element:
    """Copy the record's field `name`, by default `tag`, with its format.

    Moodle files a field's pictures under an area and an item, so those go into each picture's address.
    """
    fields = {child.tag: child.text or "" for child in record[:100]}
    name = name or tag
    text = (fields.get(name, "") if text is None else text).replace("$@NULL@$", "")
    text = text.replace(OWN_FILES, f"{OWN_FILES}{area or tag}/{(item or record.get('id', ''))[:20]}/")
    text = text.replace("$@FILEPHP@$", f"{OWN_FILES}legacy/0").replace("$@SLASH@$", "/")
    field = _add_text(parent, tag, text)
    if stored := _FORMATS.get(fields.get(f"{name}format") or fields.get(f"{tag}format", "")):
        field.set("format", stored)
    return field


def _fill_gaps(stem: str, sequence: list[str], by_id: Mapping[str, Element]) -> str:
    """Return a cloze question's text with each gap's answers in place of its mark, {#1}."""
    gaps = {number: by_id.get(key.strip()) for number, key in enumerate(sequence, 1)}
    room = 10 * MAX_CHARACTERS

    def fill(mark: re.Match[str]) -> str:
        nonlocal room
        gap = gaps.get(int(mark[1]))
        # A gap with no answers makes the reader skip the question, and say which gap it is.
        text = "{:SA}" if gap is None or room < 0 else read_value(gap, "questiontext")
        room -= len(text)
        return text

    return _GAP.sub(fill, stem)


def _add_answers(element: Element, plugin: Element) -> None:
    truths = {read_value(plugin, f"truefalse/{word}answer"): word for word in ("true", "false")}
    tolerances = {
        read_value(one, "answer"): read_value(one, "tolerance") for one in plugin.iter("numerical_record")
    }
    for stored in plugin.iterfind("answers/answer"):
        key = stored.get("id", "?")
        answer = _add_field(element, "answer", stored, "answertext", text=truths.get(key))
        _add_text(answer, "fraction", read_value(stored, "fraction"))
        _add_text(answer, "tolerance", tolerances.get(key, ""))
        _add_field(answer, "feedback", stored, area="answerfeedback")
    units = SubElement(element, "units")
    for stored in plugin.iter("numerical_unit"):
        unit = SubElement(units, "unit")
        _add_text(unit, "unit_name", read_value(stored, "unit"))
        _add_text(unit, "multiplier", read_value(stored, "multiplier"))


def _add_gap_options(element: Element, plugin: Element) -> None:
    """Add the words that gaps offer. Moodle keeps each one's group where feedback would be."""
    for stored in plugin.iterfind("answers/answer"):
        group = read_value(stored, "feedback")
        dragged = _DRAG_GROUP.search(group)
        option = _add_text(element, "selectoption", read_value(stored, "answertext"))
        _add_text(option, "group", dragged[1] if dragged else group)


def _add_pairs(element: Element, plugin: Element) -> None:
    for stored in plugin.iterfind("matches/match"):
        pair = _add_field(element, "subquestion", stored, "questiontext")
        _add_field(pair, "answer", stored, "answertext", area="subanswer")


def _add_statements(element: Element, plugin: Element) -> None:
    for stored in plugin.iterfind("rows/row"):
        row = SubElement(element, "row", number=read_value(stored, "number"))
        _add_field(row, "optiontext", stored)
        _add_field(row, "feedbacktext", stored, "optionfeedback")
    for stored in plugin.iterfind("weights/weight"):
        place = {name: read_value(stored, name) for name in ("rownumber", "columnnumber")}
        _add_text(SubElement(element, "weight", place), "value", read_value(stored, "weight"))
