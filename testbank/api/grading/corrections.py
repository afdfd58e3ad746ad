"""Regrading a paper's questions."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading import corrections
from testbank.actions.results.corrected_keys import list_unapplied_items
from testbank.api.core.serializers import StrictSerializer
from testbank.api.grading.grades import GradingView
from testbank.models import Correction, Paper, Question


class CorrectionSerializer(StrictSerializer):
    """How one question is regraded. Send one of `drop`, `full_credit` and `accept`."""

    question = serializers.CharField(read_only=True, help_text="Its id in the bank.")
    drop = serializers.BooleanField(required=False, help_text="It counts for nobody, so `out_of` falls.")
    full_credit = serializers.BooleanField(required=False, help_text="Everyone gets its points.")
    accept = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        allow_null=True,
        max_length=26,
        help_text="All the right letters, as on version A; `T` and `F` for true or false. "
        "If the question takes one answer, any of them scores.",
    )
    form = serializers.IntegerField(
        required=False, help_text="Whose version A the letters are from. By default, the first that has it."
    )
    in_results = serializers.BooleanField(
        read_only=True, help_text="False if the paper's results are anonymous ones from before the regrade."
    )


class Corrections(GradingView):
    """The regraded questions of one paper."""

    queryset = Correction.objects.none()
    serializer_class = CorrectionSerializer

    def list(self, request: Request, pk: int) -> Response:
        """List a paper's regraded questions.

        For the paper's author and its markers.
        """
        return self.show_page([*_describe_corrections(self.paper).values()])

    def update(self, request: Request, pk: int, question: str) -> Response:
        """Regrade a question, in place of any earlier correction.

        For the paper's author and its markers, once it is finalised. Grades, results and the key follow at
        once, on every form that has the question. Results with no sheets behind them cannot be made again:
        the correction then applies to the next upload of marks. The bank is not changed.
        """
        corrections.correct_question(self.user, self.paper, self._get_question(question), **self.read_body())
        return self.show_object(_describe_corrections(self.paper)[question])

    def destroy(self, request: Request, pk: int, question: str) -> Response:
        """Undo the regrade of a question.

        For the paper's author and its markers.
        """
        found = get_object_or_404(self.paper.corrections, question__slug=question)
        corrections.undo_correction(self.user, self.paper, found.question)
        return Response(status=204)

    def _get_question(self, id: str) -> Question:
        on_paper = Question.objects.filter(versions__items__paper=self.paper).distinct()
        return get_object_or_404(on_paper, slug=id)


def _describe_corrections(paper: Paper) -> dict[str, dict[str, Any]]:
    described: dict[str, dict[str, Any]] = {}
    unapplied = {item.version.question_id for item in list_unapplied_items(paper)}
    for keyed in corrections.list_keyed_questions(paper) if paper.finalised else ():
        if (correction := keyed.correction) and (id := keyed.question.slug) not in described:
            described[id] = {
                "question": id,
                "drop": correction.drop,
                "full_credit": correction.full_credit,
                "accept": keyed.right_letters if correction.accept else None,
                "form": keyed.item.form + 1,
                "in_results": correction.question_id not in unapplied,
            }
    return described
