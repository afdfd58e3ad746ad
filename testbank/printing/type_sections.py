"""The sections for each type of question, which are stored in English and printed in any language."""

from testbank.content import TYPES
from testbank.printing.answer_formats import get_answer_format
from testbank.printing.exam import Section
from testbank.printing.languages import ENGLISH, get_language
from testbank.printing.layout import Layout

MIXTURES = ("quick", "written", "mixed")  # sections of several types, which have no instructions


def describe_type_section(type: str) -> dict[str, str]:
    """Return the English title and instructions of the section for a type of question, or for a mixture."""
    instructions = "" if type in MIXTURES else ENGLISH.phrases[f"{type}_instructions"]
    return {"title": ENGLISH.phrases[f"{type}_title"], "instructions": instructions}


def translate_section(section: Section, layout: Layout) -> Section:
    """Return a section in the layout's language. A title or instructions that the author wrote stay."""

    def translate(text: str, part: str) -> str:
        names = (f"{type}_{part}" for type in (*TYPES, *MIXTURES))
        return next((layout.word(name) for name in names if ENGLISH.phrases.get(name) == text), text)

    return Section(translate(section.title, "title"), translate(section.instructions, "instructions"))


def repeats_hint(section: Section, type: str, layout: Layout) -> bool:
    """Tell whether a translated section already says what the hint under a type of question does.

    A hint that the author has reworded may say more, so it is no repeat.
    """
    answer_format = get_answer_format(type)
    return (
        answer_format.section_gives_hint
        and section.instructions == layout.word(f"{type}_instructions")
        and layout.word(answer_format.hint) == list_usual_hints(layout)[f"usual_{answer_format.hint}"]
    )


def list_usual_hints(layout: Layout) -> dict[str, str]:
    """Return the hints as they are unless reworded. A finalised paper keeps these among its words."""
    usual = get_language(layout.language).words
    hints = filter(None, (get_answer_format(type).hint for type in TYPES))
    return {f"usual_{hint}": layout.words.get(f"usual_{hint}", usual[hint]) for hint in hints}
