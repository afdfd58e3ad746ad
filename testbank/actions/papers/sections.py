"""The order of a draft's questions, and its titled sections."""

from typing import Any

from django.contrib.auth.models import User

from assembly.solving import in_print_order
from testbank.actions.bank.topic_graph import build_graph
from testbank.actions.papers.drafts import Draft, edit_draft
from testbank.actions.papers.rescore import get_stored_topics, list_ids
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem
from testbank.question_types import QuestionType, for_every_type

ORDERS = ("prerequisites", "difficulty", "type")
MAX_SECTIONS = 26
LONGEST = {"title": 200, "instructions": 2000}
_INSTRUCTIONS = {  # in the order of the sections: quick answers first
    QuestionType.TRUE_FALSE: "Mark each statement as true or false.",
    QuestionType.MULTIPLE_CHOICE: "Choose the one best answer to each question.",
    QuestionType.MULTIPLE_ANSWER: "Choose every answer that is right. There may be more than one.",
    QuestionType.MATCHING: "Match each item on the left with one on the right.",
    QuestionType.ORDERING: "Put the items in the right order.",
    QuestionType.CLOZE: "Fill in every gap.",
    QuestionType.NUMERICAL: "Give each answer as a number, with its unit if it has one.",
    QuestionType.SHORT_ANSWER: "Answer each question briefly. Show any working.",
    QuestionType.ESSAY: "Answer each question in full sentences, and give your reasons.",
}
_BY_TYPE = {
    type: {"title": type.label, "instructions": text} for type, text in for_every_type(_INSTRUCTIONS).items()
}


def order_questions(actor: User, paper: Paper, order: str) -> None:
    """Sort a draft's questions in one of ORDERS.

    Sorting by type makes the sections anew; the other orders work within any sections that the owner wrote.
    """
    if order not in ORDERS:
        raise Invalid({"order": f"The order must be one of: {', '.join(ORDERS)}."})
    with edit_draft(actor, paper) as draft:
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
        _sort_forms(draft, by_prerequisites=order == "prerequisites")


def set_sections(actor: User, paper: Paper, sections: Any) -> None:
    """Replace a draft's sections.

    Questions follow a section that moves, and join the one before when theirs is removed.
    """
    sections = _clean_sections(sections)
    with edit_draft(actor, paper) as draft:
        draft.description = "Changed the sections"
        places = _match_sections(paper.sections, sections)
        paper.sections = sections
        for item in (item for form in draft.forms for item in form):
            item.section = places.get(item.section, 0)


def choose_section(draft: Draft, item: PaperItem, wanted: int | None = None) -> int:
    """Return the section for an item: the wanted one, or else the last.

    If that section's instructions are for another type of question, it finds or adds one that fits.
    """
    sections, type = draft.paper.sections, item.version.content.type
    types = [_find_section_type(section) for section in sections]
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


def _find_section_type(section: dict[str, str]) -> QuestionType | None:
    return next((type for type, made in _BY_TYPE.items() if made.items() & section.items()), None)


def _sort_forms(draft: Draft, by_prerequisites: bool) -> None:
    paper = draft.paper
    assert paper.report is not None
    layers = build_graph(get_stored_topics(paper)).layers() if by_prerequisites else {}
    together = paper.blueprint.settings["rules"].get("together", ())
    for form, report in zip(draft.forms, paper.report["forms"], strict=True):
        items = dict(zip(list_ids(form), form, strict=True))
        places = {
            id: (layers.get(item.version.labels.topics[0], 0), round(told["difficulty"], 9), item.position)
            for (id, item), told in zip(items.items(), report["questions"], strict=True)
        }
        form[:] = [items[id] for id in in_print_order(places, together)]


def _match_sections(old: list[dict[str, str]], new: list[dict[str, str]]) -> dict[int, int]:
    """Return each old section's new place.

    Sections are matched by title and instructions, then by title, and then in order.
    """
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


def _clean_sections(sections: Any) -> list[dict[str, str]]:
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
