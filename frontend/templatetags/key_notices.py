"""The notices about a paper's key, for every page from which it is printed or marked."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.contrib.auth.models import User

from testbank.actions.papers.key_corrections import find_corrected_papers, find_key_corrections
from testbank.actions.papers.key_warnings import list_key_warnings
from testbank.models import Paper
from testbank.models.grading import find_marked_papers

register = template.Library()


@register.simple_tag
def find_key_notices(paper: Paper) -> dict[str, Any]:
    """Return the corrections and the warnings of a paper that the page's reader may see."""
    return {"corrections": find_key_corrections(paper), "warnings": list_key_warnings(paper)}


@register.filter
def with_old_key(papers: Iterable[Paper]) -> set[int]:
    """Return the ids of those papers whose key has been corrected in the bank."""
    return find_corrected_papers(papers)


@register.filter
def is_marked_by(paper: Paper, user: User) -> bool:
    """Tell whether the user may see the paper's grades, and regrade it."""
    return find_marked_papers(user).filter(pk=paper.pk).exists()
