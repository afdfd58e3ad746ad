"""Where a question was used, and deleting one that never was."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import F, Q

from testbank.actions.banks import changing
from testbank.actions.questions import require_editor
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question


@dataclass(frozen=True)
class Uses:
    """Papers are private, so those of colleagues are only counted, and only once finalised."""

    own: list[tuple[Paper, int]]  # with the number of the version on it
    by_colleagues: int


def uses_of(user: User, question: Question) -> Uses:
    on_paper = Q(paper__picked=None) | Q(paper__picked=F("form") + 1)
    items = PaperItem.objects.filter(on_paper, version__question=question).order_by()
    numbers = dict(items.filter(paper__owner=user).values_list("paper", "version__number"))
    own = Paper.objects.visible_to(user).filter(pk__in=numbers).defer("result", "report")
    others = items.filter(paper__finalised__isnull=False).exclude(paper__owner=user)
    return Uses([(paper, numbers[paper.pk]) for paper in own], others.values("paper").distinct().count())


def obstacle_to_deleting(question: Question) -> str:
    used = PaperItem.objects.filter(version__question=question).exists()
    return "This question is on a paper. Set its status to retired instead." if used else ""


def delete_question(actor: User | None, question: Question) -> None:
    with changing(question.course):
        question.refresh_from_db()
        require_editor(actor, question)
        if obstacle := obstacle_to_deleting(question):
            raise Invalid(obstacle)
        question.delete()
