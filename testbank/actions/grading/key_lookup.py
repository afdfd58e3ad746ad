"""The key of each form and shuffled version, from the stored orders and the corrections."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase, ascii_uppercase

from testbank.actions.grading.scoring import QuestionKey
from testbank.actions.papers import arrangements, exams
from testbank.actions.results.corrected_keys import list_right_choices, load_corrections
from testbank.content import Content
from testbank.models import Correction, Paper, PaperItem
from testbank.part_points import share_points
from testbank.printing.exam import Exam, Item, Order
from testbank.printing.question import complete_order, list_matches
from testbank.printing.sheet_rows import TRUE_OR_FALSE, list_rows
from testbank.question_types import KeyKind, QuestionType
from testbank.sheet_layout import RowKind

Keys = dict[tuple[int, str], list[QuestionKey]]  # in printed order, by form (from 1) and version


def load_keys(paper: Paper) -> Keys:
    """Return the corrected key of every version that students sit."""
    corrections, sat = load_corrections(paper), exams.list_form_numbers(paper)
    return {
        (form, version): [
            _build_key(str(number), item, order, corrections.get(item.version.question_id))
            for number, (item, order) in enumerate(places, 1)
        ]
        for (form, version), places in arrangements.load_versions(paper).items()
        if form in sat
    }


def list_choice_letters(content: Content, order: Order) -> Sequence[str]:
    """Return the printed letter of each choice to pick, in the authored order. Other types have none."""
    if content.type is QuestionType.TRUE_FALSE:
        return TRUE_OR_FALSE
    if not content.type.picks_choices or len(content.choices) > len(ascii_uppercase):
        return ()
    shown = order.choices or range(len(content.choices))
    return [ascii_uppercase[shown.index(choice)] for choice in range(len(content.choices))]


def _build_key(number: str, item: PaperItem, order: Order, correction: Correction | None) -> QuestionKey:
    content = item.version.content
    key = QuestionKey(number, item.position, item.points)
    if correction:
        key = replace(key, dropped=correction.drop, full_credit=correction.full_credit)
    if letters := list_choice_letters(content, order):
        right = frozenset(letters[choice] for choice in list_right_choices(content, correction))
        several = content.type is QuestionType.MULTIPLE_ANSWER
        return replace(key, rows={number: right} if right else {}, letters=letters, several=several)
    if content.parts:
        shares = zip(ascii_lowercase, share_points(content.parts, item.points), strict=False)
        return replace(key, parts={number + letter: points for letter, points in shares})
    rows = _list_right_letters(content, order)
    return replace(key, rows={f"{number}.{n}": row for n, row in enumerate(rows, 1)} if all(rows) else {})


def _list_right_letters(content: Content, order: Order) -> list[frozenset[str]]:
    """Return the right letters of each pair, step or gap. Options that read the same are all right."""
    item = Item(content, 1, order=order)
    if list_rows(Exam(title="", course="", items=[item]))[0].kind is RowKind.POINTS:
        return []
    order = complete_order(item)
    match content.type.key_kind:
        case KeyKind.MATCHES:
            matches = list_matches(content)
            return [_find_letters(matches, order.choices, [one.match]) for one in content.choices if one.text]
        case KeyKind.ORDER:
            steps = [step.text for step in content.choices]
            return [_find_letters(steps, order.choices, [step]) for step in steps]
        case KeyKind.GAPS:
            return [
                _find_letters(gap.options, shown, gap.answers)
                for gap, shown in zip(content.gaps, order.gaps, strict=True)
            ]
        case _:
            return []


def _find_letters(options: Sequence[str], shown: Sequence[int], right: Sequence[str]) -> frozenset[str]:
    return frozenset(ascii_uppercase[place] for place, index in enumerate(shown) if options[index] in right)
