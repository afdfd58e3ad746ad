"""What the question editor shows for each type. Its form, its template and editor.js all read this."""

from dataclasses import dataclass

from testbank.question_types import QuestionType, for_every_type


@dataclass(frozen=True)
class ChoiceRows:
    """The wording and behaviour of a type's rows of choices."""

    help_text: str
    heading: str = "Choices"
    add_button: str = "Add a choice"
    noun: str = "Choice"  # names a row for screen readers, as in "Choice A"
    lettered: bool = True  # or else numbered
    one_correct: bool = False  # whether ticking a row unticks the others


@dataclass(frozen=True)
class TypeFields:
    """The fields of one type. The editor hides the others, but keeps them in case the type changes back."""

    parts: tuple[str, ...]  # values of `data-part` in editor.html and its rows
    rows: ChoiceRows | None = None  # for a type whose parts include "choices"


TYPE_FIELDS = for_every_type(
    {
        QuestionType.MULTIPLE_CHOICE: TypeFields(
            ("choices", "correct", "fixed"), ChoiceRows("Tick the right answer.", one_correct=True)
        ),
        QuestionType.MULTIPLE_ANSWER: TypeFields(
            ("choices", "correct", "fixed"), ChoiceRows("Tick every right answer.")
        ),
        QuestionType.TRUE_FALSE: TypeFields(("truth",)),
        QuestionType.SHORT_ANSWER: TypeFields(("answer", "alternatives", "parts")),
        QuestionType.NUMERICAL: TypeFields(("answer", "tolerance", "alternatives", "parts")),
        QuestionType.MATCHING: TypeFields(
            ("choices", "match"),
            ChoiceRows(
                "The matches are printed shuffled. A spare matches nothing.",
                heading="Pairs",
                add_button="Add a pair",
                noun="Pair",
                lettered=False,
            ),
        ),
        QuestionType.ORDERING: TypeFields(
            ("choices",),
            ChoiceRows(
                "They are printed shuffled.",
                heading="Items, in the right order",
                add_button="Add an item",
                noun="Item",
                lettered=False,
            ),
        ),
        QuestionType.CLOZE: TypeFields(("gaps",)),
        QuestionType.ESSAY: TypeFields(("answer", "parts")),
    }
)
