"""Regrading one question of a finalised paper, and carrying the corrected key into the bank."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User

from testbank.actions.bank.question_checks import may_edit
from testbank.actions.bank.questions import revise_question
from testbank.actions.bank.review import propose_change
from testbank.actions.bank.statistics import hash_wording_and_key
from testbank.actions.core import audit
from testbank.actions.grading.guards import change_sheets, require_marker
from testbank.actions.grading.key_lookup import list_choice_letters, load_keys
from testbank.actions.papers import arrangements, exams
from testbank.actions.results.corrected_keys import list_right_choices, load_corrections, replace_key
from testbank.content import Content
from testbank.errors import Invalid
from testbank.models import Correction, Paper, PaperItem, Question, Sheet
from testbank.question_types import QuestionType


@dataclass(frozen=True)
class KeyedQuestion:
    """A question as version A of one form prints it, with its correction if it has one."""

    item: PaperItem
    letters: Sequence[str]  # of its choices, in the authored order; none if it has none to pick
    correction: Correction | None

    @property
    def question(self) -> Question:
        """Its entry in the bank."""
        return self.item.version.question

    @property
    def right_letters(self) -> list[str]:
        """The letters that count as right today."""
        right = list_right_choices(self.item.version.content, self.correction) if self.letters else ()
        return sorted(self.letters[choice] for choice in right)


def list_keyed_questions(paper: Paper) -> list[KeyedQuestion]:
    """Return the questions of every form that is sat, in the order of version A."""
    corrections = load_corrections(paper)
    return [
        KeyedQuestion(
            item, list_choice_letters(item.version.content, order), corrections.get(item.version.question_id)
        )
        for form in exams.list_form_numbers(paper)
        for item, order in arrangements.load_places(paper, form)
    ]


def correct_question(
    actor: User,
    paper: Paper,
    question: Question,
    *,
    drop: bool = False,
    full_credit: bool = False,
    accept: Sequence[str] | None = None,
    form: int | None = None,
) -> None:
    """Regrade a question on every form that has it, in place of any earlier correction.

    `accept` holds all the right letters, as on version A of `form`: by default, the first that has it.
    """
    with change_sheets(actor, paper):
        if drop + full_credit + (accept is not None) != 1:
            raise Invalid("Choose one: accept other answers, give everyone the points, or drop the question.")
        places = _find_places(paper, question)
        right = [] if accept is None else _read_letters(places, accept, form)
        fields = {"drop": drop, "full_credit": full_credit, "accept": right}
        Correction.objects.update_or_create(paper=paper, question=question, defaults=fields)
        audit.record_paper(actor, paper, "Regraded a question of")


def undo_correction(actor: User, paper: Paper, question: Question) -> None:
    """Score a question again by the key that it was printed with."""
    with change_sheets(actor, paper):
        if not Correction.objects.filter(paper=paper, question=question).delete()[0]:
            raise Invalid("This question has not been regraded, so there is nothing to undo.")
        audit.record_paper(actor, paper, "Undid the regrade of a question of")


def count_sheets_with_points(paper: Paper, question: Question) -> int:
    """Count the sheets that hold points for a question, not letters, so that a new key cannot change them."""
    places = {(one.item.form + 1, one.item.position) for one in _find_places(paper, question)}
    numbers = {
        (form, version): key.number
        for (form, version), keys in load_keys(paper).items()
        for key in keys
        if (form, key.position) in places
    }
    sheets = Sheet.objects.filter(paper=paper).values_list("form", "version", "marks")
    return sum(numbers.get((form, version or "A")) in marks for form, version, marks in sheets)


def build_mended_content(keyed: KeyedQuestion) -> Content | None:
    """Return the bank's question with the accepted answer as its key, or None if that takes a person.

    It does when the question has been edited since, or takes one answer and several were accepted.
    """
    printed, today = keyed.item.version.content, keyed.question.version.content
    right = set(keyed.correction.accept) if keyed.correction else set()
    if not right or (len(right) > 1 and printed.type is not QuestionType.MULTIPLE_ANSWER):
        return None
    if hash_wording_and_key(printed) != hash_wording_and_key(today) or right == list_right_choices(today):
        return None
    return replace_key(today, right)


def mend_bank(actor: User, paper: Paper, question: Question) -> bool:
    """Give the bank's question the accepted key. Returns False if the actor could only propose that."""
    require_marker(actor, paper)
    keyed = _find_places(paper, question)[0]
    if (content := build_mended_content(keyed)) is None:
        raise Invalid("This correction cannot be carried over as it is. Edit the question in the bank.")
    question, version = keyed.question, keyed.question.version
    if may_edit(actor, question):
        revise_question(actor, question, content, version.labels, based_on=version.number)
        return True
    if question.proposals.filter(author=actor).exists():
        raise Invalid("You have already proposed a change to this question. Add the key to that proposal.")
    propose_change(actor, question, content, version.labels, based_on=version.number)
    return False


def _find_places(paper: Paper, question: Question) -> list[KeyedQuestion]:
    if places := [one for one in list_keyed_questions(paper) if one.question.pk == question.pk]:
        return places
    raise Invalid("That question is not on this paper.")


def _read_letters(places: Sequence[KeyedQuestion], typed: Sequence[str], form: int | None) -> list[int]:
    """Return the authored indexes of the choices with these letters."""
    keyed = next((one for one in places if form in (None, one.item.form + 1)), None)
    if keyed is None:
        raise Invalid({"form": f"That question is not on form {form}."})
    if not keyed.letters:
        only = "Only a question with choices to pick takes other answers."
        raise Invalid({"accept": f"{only} Give everyone the points, or drop it."})
    if len({hash_wording_and_key(one.item.version.content) for one in places}) > 1:
        differ = "The forms have different wordings of this question."
        raise Invalid({"accept": f"{differ} Give everyone the points, or drop it."})
    spellings = {letter: index for index, letter in enumerate(keyed.letters)}
    if keyed.item.version.content.type is QuestionType.TRUE_FALSE:
        spellings |= {"TRUE": 0, "FALSE": 1, "A": 0, "B": 1}
    letters = [letter.strip().upper() for letter in typed]
    if not letters or not spellings.keys() >= set(letters):
        raise Invalid({"accept": f"Choose one or more of {', '.join(sorted(keyed.letters))}."})
    return sorted({spellings[letter] for letter in letters})
