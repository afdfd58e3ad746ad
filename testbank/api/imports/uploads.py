"""Bringing questions in: send the files, read the preview, choose, confirm."""

from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.mixins import ListModelMixin
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports import upload_lookup, uploads
from testbank.api.core.base import Resource
from testbank.api.core.errors import NotReady
from testbank.api.core.parsing import JSONParser
from testbank.api.imports import upload_json
from testbank.errors import Invalid
from testbank.models import Import, ImportRow

ACCEPTED = {202: upload_json.ImportSerializer}
WARNED = ~Q(warnings=[]) | ~Q(print_warnings=[])


class _OwnImports(Resource):
    queryset = Import.objects.none()
    serializer_class: Any = upload_json.ImportSerializer

    def get_queryset(self) -> QuerySet[Import]:
        return Import.objects.visible_to(self.user).select_related("course", "job__course")

    def accepted(self, upload: Import) -> Response:
        body = upload_json.ImportSerializer(upload_json.details_of(upload)).data
        return Response(body, 202, headers={"Location": f"/api/v1/imports/{upload.pk}/"})


class CourseImports(_OwnImports):
    serializer_class = upload_json.ImportSummarySerializer
    parser_classes = [JSONParser, MultiPartParser]

    def list(self, request: Request, code: str) -> Response:
        """Your imports into this course, newest first."""
        own = self.get_queryset().filter(course=self.course).defer("topics", "offers", "summary")
        page = [upload_json.summary_of(upload) for upload in self.paginate_queryset(own) or ()]
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(
        request={
            "application/json": upload_json.PasteSerializer,
            "multipart/form-data": upload_json.UploadSerializer,
        },
        responses=ACCEPTED,
    )
    def create(self, request: Request, code: str) -> Response:
        """Send files or pasted text to be read. Nothing enters the bank until you confirm."""
        course, sent = self.course, upload_json.UploadSerializer().run_validation(request.data)
        pasted = [ContentFile(sent["text"].encode(), uploads.PASTED)] if sent.get("text", "").strip() else []
        return self.accepted(uploads.start_import(self.user, course, [*sent.get("file", ()), *pasted]))


class Imports(_OwnImports):
    def retrieve(self, request: Request, pk: int) -> Response:
        """How far one of your imports has come, and what was found in it."""
        return self.show(upload_json.details_of(self.get_object()))

    def destroy(self, request: Request, pk: int) -> Response:
        """Discard the upload. Questions that were saved stay in the bank."""
        uploads.discard_import(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=upload_json.ImportChoicesSerializer)
    def choose(self, request: Request, pk: int) -> Response:
        """Say what to do with rows and offered topics. What is left out stays as it was."""
        with transaction.atomic():
            upload = get_object_or_404(self.get_queryset().select_for_update(of=["self"]), pk=pk)
            sent = upload_json.ImportChoicesSerializer().run_validation(request.data)
            if not upload.awaits_confirmation:
                raise NotReady("Choices can be made only while the import's stage is preview.")
            if "near_duplicates" in sent:
                uploads.choose_for_near_duplicates(self.user, upload, sent["near_duplicates"] == "keep")
            outcomes, topics = _outcomes(upload, sent["rows"]), _topics(upload, sent["offers"])
            uploads.save_choices(self.user, upload, outcomes, topics)
        return self.retrieve(request, pk)

    @extend_schema(request=upload_json.RereadSerializer, responses=ACCEPTED)
    def read(self, request: Request, pk: int) -> Response:
        """Read it again, with what each spreadsheet's columns hold. Earlier choices are forgotten."""
        upload, sent = self.get_object(), upload_json.RereadSerializer().run_validation(request.data)
        roles = {file["id"]: file["roles"] for file in sent["files"]}
        if unknown := set(roles).difference(upload.files.filter(is_image=False).values_list("pk", flat=True)):
            raise Invalid({"files": f"This import has no file {min(unknown)}."})
        uploads.reread_upload(self.user, upload, roles)
        return self.accepted(upload)

    @extend_schema(request=None, responses=ACCEPTED)
    def confirm(self, request: Request, pk: int) -> Response:
        """Save it to the bank. Confirming twice saves once."""
        uploads.confirm_import(self.user, upload := self.get_object())
        return self.accepted(upload)


def _outcomes(upload: Import, chosen: list[dict[str, Any]]) -> dict[int, str]:
    namesakes = dict(upload_lookup.list_choosable_rows(upload).values_list("place", "namesake"))
    outcomes = {row["number"] - 1: row["outcome"] for row in chosen}
    for place, outcome in outcomes.items():
        if place not in namesakes:
            raise Invalid({"rows": f"Row {place + 1} does not exist, or is a duplicate or skipped."})
        if outcome == ImportRow.Outcome.CHANGED and namesakes[place] is None:
            raise Invalid({"rows": f"No question in the course has the id of row {place + 1}."})
    return outcomes


def _topics(upload: Import, chosen: list[dict[str, Any]]) -> dict[int, tuple[bool, str]]:
    topics = {}
    for choice in chosen:
        if not 1 <= (number := choice["number"]) <= len(upload.offers):
            raise Invalid({"offers": f"This import has no offer {number}."})
        offer = upload.offers[number - 1] | choice
        topics[number - 1] = offer["wanted"], offer["name"]
    return topics


@extend_schema_view(list=extend_schema(parameters=[upload_json.RowFilterSerializer]))
class Rows(ListModelMixin, Resource):
    """The questions in an upload, and what confirming will do with each. Once saved, those skipped."""

    queryset = Import.objects.none()
    serializer_class = upload_json.RowSerializer

    def get_queryset(self) -> QuerySet[ImportRow]:
        upload = get_object_or_404(Import.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if not (upload.awaits_confirmation or upload.saved):
            raise NotReady("There are rows only when the import's stage is preview or saved.")
        rows = upload.rows.select_related("namesake__question", "twin__question")
        filters = self.asked(upload_json.RowFilterSerializer)
        for name, matching in (("near_duplicate", upload_lookup.NEAR_DUPLICATE), ("warned", WARNED)):
            if name in filters:
                rows = rows.filter(matching if filters.pop(name) else ~matching)
        return (rows.filter(outcome=ImportRow.Outcome.SKIPPED) if upload.saved else rows).filter(**filters)


routes = [
    path("courses/<str:code>/imports/", CourseImports.as_view({"get": "list", "post": "create"})),
    path("imports/<int:pk>/", Imports.as_view({"get": "retrieve", "delete": "destroy"})),
    path("imports/<int:pk>/rows/", Rows.as_view({"get": "list"})),
    *(
        path(f"imports/<int:pk>/{step}/", Imports.as_view({"post": step}))
        for step in ("choose", "read", "confirm")
    ),
]
