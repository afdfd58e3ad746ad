"""What the views that print a paper share."""

from drf_spectacular.utils import OpenApiParameter

from testbank.api.core.errors import NotReady
from testbank.api.papers.views import PaperView
from testbank.models import Paper

EXAM_PARAMETERS = [
    OpenApiParameter(
        "form",
        int,
        description="A parallel form or alternative, from 1. By default the picked one, or the first.",
    ),
    OpenApiParameter("version", str, description="A shuffled version's letter. It is A by default."),
    OpenApiParameter(
        "large_print",
        bool,
        description="Overrides the paper's setting for this request alone, even once it is finalised.",
    ),
]


class PrintView(PaperView):
    """A view of a paper that has questions to print."""

    def get_printable_paper(self) -> Paper:
        """Return the paper in the address. One that is being assembled, or has no questions, is a 409."""
        paper: Paper = self.get_object()
        if paper.job.active:
            raise NotReady(f"The paper is still {paper.job.state}. Ask again when its state is done.")
        if not paper.items.exists():
            raise NotReady(f"There is nothing to print: the paper's state is {paper.job.state}.")
        return paper
