"""Asking the engine for a paper, and stopping it."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

import assembly
from testbank.actions.jobs import lifecycle
from testbank.actions.papers import assembling
from testbank.actions.papers.arrangements import MAX_VERSIONS
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.paper_json import AcceptedSerializer
from testbank.api.papers.views import PaperFilterSerializer, PaperView, show_queued_paper
from testbank.printing.languages import LANGUAGES


class OrderSerializer(StrictSerializer):
    """A request for a paper."""

    title = serializers.CharField()
    blueprint = serializers.DictField(
        help_text='What you ask for, such as `{"length": 8, "difficulty": 0.5}`. Those two are required; the '
        "manual's page on the blueprint has the other fields and the rules. No rule is on unless you send it."
    )
    date = serializers.DateField(required=False, allow_null=True, help_text="The day on which it is sat.")
    method = serializers.ChoiceField(
        list(assembly.METHODS), required=False, help_text="How the engine searches. It is `auto` by default."
    )
    seed = serializers.IntegerField(
        required=False, help_text=f"From 0 to {assembling.MAX_SEED:,}. It is 0 by default."
    )
    versions = serializers.IntegerField(
        required=False, help_text=f"The number of shuffled versions, from 1 (the default) to {MAX_VERSIONS}."
    )
    language = serializers.ChoiceField(
        list(LANGUAGES),
        required=False,
        allow_blank=True,
        help_text="The language of the printed words and date. By default it is that of your last layout.",
    )


class FixSerializer(StrictSerializer):
    """The conflict whose fix to apply."""

    conflict = serializers.IntegerField(help_text="Its place in `result.conflicts`, from 1.")
    by_length = serializers.BooleanField(default=False, help_text="Apply its `length_fix`, not its `fix`.")


class CoursePapers(PaperView):
    """The papers of one course."""

    tag = Tag.PAPERS

    @extend_schema(parameters=[PaperFilterSerializer])
    def list(self, request: Request, code: str) -> Response:
        """List your papers in a course.

        For the course's members. It holds your own and those shared with you, newest first.
        """
        return self.show_filtered(self.get_queryset().filter(course=self.course))

    @extend_schema(request=OrderSerializer, responses={202: AcceptedSerializer})
    def create(self, request: Request, code: str) -> Response:
        """Ask for a paper.

        For the course's members. The paper is private to you, from curators and site admins too. GET it until
        its `state` is one of these:

        - `done`: `result.forms` holds its questions. There are several forms if the blueprint's `forms` is
          above 1, or its `alternatives` is 3 to 5. Of alternatives, pick one.
        - `failed`: `error` says why. If the settings clash, `result.conflicts` names them and offers fixes.
        - `cancelled`: if the search already had a paper, it is in `result.forms` and downloads as usual.
        """
        course, sent = self.course, self.read_body(OrderSerializer)
        paper = assembling.request_paper(self.user, course, settings=sent.pop("blueprint"), **sent)
        return show_queued_paper(paper)


class Assembling(PaperView):
    """Stopping a paper's job, or asking again with its settings."""

    tag = Tag.PAPERS

    @extend_schema(request=None)
    def cancel(self, request: Request, pk: int) -> Response:
        """Stop assembling a paper.

        For the paper's author. If the search already had a paper, that is kept. It also stops a redo. A paper
        whose job has already ended stays as it is.
        """
        lifecycle.cancel_job(self.user, self.get_object().job)
        return self.show_object(self.get_object())

    @extend_schema(request=FixSerializer, responses={202: AcceptedSerializer})
    def apply_fix(self, request: Request, pk: int) -> Response:
        """Ask again with the fix for one of a failed paper's conflicts.

        For the paper's author. It answers with a new paper, and the failed one is deleted.
        """
        paper, sent = self.get_object(), self.read_body(FixSerializer)
        return show_queued_paper(assembling.apply_fix(self.user, paper, sent["conflict"], sent["by_length"]))

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def request_another(self, request: Request, pk: int) -> Response:
        """Ask for another paper with the same settings and mostly new questions.

        For the paper's author. It answers with the new paper, and this one stays. If it has alternatives,
        pick one first.
        """
        return show_queued_paper(assembling.request_another(self.user, self.get_object()))
