"""The order of a draft's questions, and its titled sections."""

from typing import Any

from django.contrib.auth.models import User

from assembly.solving import in_print_order
from testbank.actions.bank.loading import graph_of
from testbank.actions.papers.drafts import Draft, editing
from testbank.actions.papers.rescore import ids_of, stored_topics
from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem

ORDERS = ("prerequisites", "difficulty", "type")
MAX_SECTIONS = 26
LONGEST = {"title": 200, "instructions": 2000}
_INSTRUCTIONS = {  # in the order of the sections: quick answers first
    "true_false": "Mark each statement as true or false.",
    "multiple_choice": "Choose the one best answer to each question.",
    "multiple_answer": "Choose every answer that is right. There may be more than one.",
    "matching": "Match each item on the left with one on the right.",
    "ordering": "Put the items in the right order.",
    "cloze": "Fill in every gap.",
    "numerical": "Give each answer as a number, with its unit if it has one.",
    "short_answer": "Answer each question briefly. Show any working.",
    "essay": "Answer each question in full sentences, and give your reasons.",
}
_BY_TYPE = {type: {"title": TYPES[type], "instructions": text} for type, text in _INSTRUCTIONS.items()}


def order_by(actor: User, paper: Paper, order: str) -> None:
    """By type makes the sections anew. The other orders work within sections that the owner wrote."""
    if order not in ORDERS:
        raise Invalid({"order": f"The order must be one of: {', '.join(ORDERS)}."})
    with editing(actor, paper) as draft:
        draft.description = f"Ordered the questions by {order}"
        items = [item for form in draft.forms for item in form]
        if order == "type":
            types = sorted({item.version.content.type for item in items}, key=list(_BY_TYPE).index)
            paper.sections = [dict(_BY_TYPE[type]) for type in types]
            for item in items:
                item.section = types.index(item.version.content.type)
            return
        if all(section in _BY_TYPE.values() for section in paper.sections):
            paper.sections = []
            for item in items:
                item.section = 0
        _sort(draft, by_prerequisites=order == "prerequisites")


def set_sections(actor: User, paper: Paper, sections: Any) -> None:
    """Questions follow a section that moves, and join the one before when theirs is removed."""
    sections = _checked(sections)
    with editing(actor, paper) as draft:
        draft.description = "Changed the sections"
        places = _new_places(paper.sections, sections)
        paper.sections = sections
        for item in (item for form in draft.forms for item in form):
            item.section = places.get(item.section, 0)


def section_for(draft: Draft, item: PaperItem, wanted: int | None = None) -> int:
    """The wanted section, or the last, unless its instructions are for another type of question."""
    sections, type = draft.paper.sections, item.version.content.type
    types = [_type_of(section) for section in sections]
    if not sections:
        return 0
    if wanted is None:
        wanted = types.index(type) if type in types else len(sections) - 1
    if types[wanted] in (None, type):
        return wanted
    if type in types:
        return types.index(type)
    for other in (other for form in draft.forms for other in form):
        if other is not item and types[other.section] is None and other.version.content.type == type:
            return other.section
    sections.append(dict(_BY_TYPE[type]))
    return len(sections) - 1


def _type_of(section: dict[str, str]) -> str | None:
    return next((type for type, made in _BY_TYPE.items() if made.items() & section.items()), None)


def _sort(draft: Draft, by_prerequisites: bool) -> None:
    paper = draft.paper
    assert paper.report is not None
    layers = graph_of(stored_topics(paper)).layers() if by_prerequisites else {}
    together = paper.blueprint.settings["rules"].get("together", ())
    for form, report in zip(draft.forms, paper.report["forms"], strict=True):
        items = dict(zip(ids_of(form), form, strict=True))
        places = {
            id: (layers.get(item.version.labels.topics[0], 0), round(told["difficulty"], 9), item.position)
            for (id, item), told in zip(items.items(), report["questions"], strict=True)
        }
        form[:] = [items[id] for id in in_print_order(places, together)]


def _new_places(old: list[dict[str, str]], new: list[dict[str, str]]) -> dict[int, int]:
    """A section is known by its words, or else by its title, or else as one that was reworded."""
    places: dict[int, int] = {}
    for names in (("title", "instructions"), ("title",), ()):
        for place, section in enumerate(old):
            free = (n for n in range(len(new)) if n not in places.values())
            same = [n for n in free if all(new[n][name] == section[name] for name in names)]
            if same and place not in places:
                places[place] = same[0]
    for place in range(len(old)):
        places.setdefault(place, places.get(place - 1, 0))
    return places


def _checked(sections: Any) -> list[dict[str, str]]:
    if not isinstance(sections, list | tuple) or len(sections) > MAX_SECTIONS:
        raise Invalid({"sections": f"The sections must be a list of at most {MAX_SECTIONS}."})
    checked = []
    for number, section in enumerate(sections, 1):
        if not isinstance(section, dict) or not section.keys() <= LONGEST.keys():
            raise Invalid({"sections": f"Section {number} must have a title and instructions, and no more."})
        words = {name: section.get(name, "") for name in LONGEST}
        for name, text in words.items():
            if not isinstance(text, str) or len(text) > LONGEST[name] or _has_controls(text):
                limit = f"plain text of at most {LONGEST[name]:,} characters"
                raise Invalid({"sections": f"The {name} of section {number} must be {limit}."})
        if not words["title"].strip():
            raise Invalid({"sections": f"Section {number} needs a title."})
        instructions = "\n".join(words["instructions"].strip().splitlines())
        checked.append({"title": " ".join(words["title"].split()), "instructions": instructions})
    return checked


def _has_controls(text: str) -> bool:
    return any((c < " " and c not in "\t\r\n") or "\ud800" <= c <= "\udfff" for c in text)
