"""Where a question was used, and deleting one that never was."""

from django.contrib.auth.models import User
from django.db.models import F, Q

from testbank.actions.bank.loading import changing
from testbank.actions.bank.questions import require_editor
from testbank.actions.core import audit
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question

_IN_USE = "This question is on a paper. Set its status to retired instead."


def uses_of(user: User, question: Question) -> list[tuple[Paper, int]]:
    """The papers that the user may see, each with the number of the version on it.

    Others are not even counted: a count that rose the night before an exam would give its questions away.
    """
    on_paper = Q(paper__picked=None) | Q(paper__picked=F("form") + 1)
    items = PaperItem.objects.filter(on_paper, version__question=question).order_by()
    numbers = dict(items.values_list("paper", "version__number"))
    seen = Paper.objects.visible_to(user).filter(pk__in=items.values("paper")).select_related("owner")
    return [(paper, numbers[paper.pk]) for paper in seen.defer("result", "report") if paper.pk in numbers]


def is_needed(question: Question) -> bool:
    """By anyone's paper, so ask only on the way to deleting it."""
    return PaperItem.objects.filter(version__question=question).exists()


def obstacle_to_deleting(question: Question, reader: User | None = None) -> str:
    """As far as the reader may know beforehand. `delete_question` has the last word."""
    seen = Paper.objects.visible_to(reader) if reader else Paper.objects.none()
    return _IN_USE if seen.filter(items__version__question=question).exists() else ""


def delete_question(actor: User | None, question: Question) -> None:
    with changing(question.course):
        question.refresh_from_db()
        require_editor(actor, question)
        if is_needed(question):
            raise Invalid(_IN_USE)
        audit.record_questions(actor, question.course, "Deleted", [question.slug])
        question.delete()
