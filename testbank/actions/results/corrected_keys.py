"""What a regrade makes of a question's key."""

from dataclasses import replace

from testbank.actions.bank.statistics import hash_wording_and_key
from testbank.content import Content
from testbank.models import Correction, ItemResult, Paper, PaperItem
from testbank.question_types import QuestionType

TRUTHS = ("True", "False")


def load_corrections(paper: Paper) -> dict[int, Correction]:
    """Return a paper's corrections, by the primary key of their question."""
    return {one.question_id: one for one in Correction.objects.filter(paper=paper)}


def list_right_choices(content: Content, correction: Correction | None = None) -> set[int]:
    """Return the authored indexes of the choices that count as right. True is 0 and False is 1."""
    if correction and correction.accept:
        return set(correction.accept)
    if content.type is QuestionType.TRUE_FALSE:
        return {TRUTHS.index(content.answer)} if content.answer else set()
    return {index for index, choice in enumerate(content.choices) if choice.correct}


def replace_key(content: Content, right: set[int]) -> Content:
    """Return the question with these choices as its key. It may have more than its type allows."""
    if content.type is QuestionType.TRUE_FALSE:
        return replace(content, answer=" or ".join(TRUTHS[index] for index in sorted(right)))
    choices = (replace(choice, correct=index in right) for index, choice in enumerate(content.choices))
    return replace(content, choices=tuple(choices))


def name_scoring(content: Content, correction: Correction | None) -> str:
    """Return the `ItemResult.scored_as` of a question that was scored with this correction."""
    if correction and correction.full_credit:
        return ItemResult.FULL_CREDIT
    if correction and correction.accept:
        return hash_wording_and_key(replace_key(content, set(correction.accept)))
    return ""


def list_unapplied_items(paper: Paper) -> list[PaperItem]:
    """Return the questions whose stored results were not scored by today's corrections."""
    corrections = load_corrections(paper)
    results = ItemResult.objects.filter(marking__paper=paper).select_related("item__version")
    return [
        result.item
        for result in results.order_by("item__form", "item__position")
        for correction in [corrections.get(result.item.version.question_id)]
        if (correction and correction.drop)
        or result.scored_as != name_scoring(result.item.version.content, correction)
    ]
