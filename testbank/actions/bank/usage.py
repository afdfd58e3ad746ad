"""Which papers a question is on."""

from django.contrib.auth.models import User
from django.db.models import F, Q

from testbank.models import Paper, PaperItem, Question


def list_uses(user: User, question: Question) -> list[tuple[Paper, int]]:
    """Return the question's papers that the user may see, each with the number of the version on it.

    Others are not even counted: a count that rose the night before an exam would give its questions away.
    """
    on_paper = Q(paper__picked=None) | Q(paper__picked=F("form") + 1)
    items = PaperItem.objects.filter(on_paper, version__question=question).order_by()
    numbers = dict(items.values_list("paper", "version__number"))
    seen = Paper.objects.visible_to(user).filter(pk__in=items.values("paper")).select_related("owner")
    return [(paper, numbers[paper.pk]) for paper in seen.defer("result", "report") if paper.pk in numbers]


def is_on_a_paper(question: Question) -> bool:
    """Tell whether anyone's paper holds the question. That is private, so ask only in order to delete it."""
    return PaperItem.objects.filter(version__question=question).exists()
