"""Starting an import, following it, and confirming or discarding it."""

from typing import Any

from django.core.files.base import ContentFile
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports import uploads
from testbank.actions.imports.topic_offers import PASTED
from testbank.api.core.parsing import JSONParser
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.api.imports.upload_json import (
    ImportSerializer,
    ImportSummarySerializer,
    describe_import,
    summarise_import,
)
from testbank.errors import Invalid
from testbank.formats.files.code_pages import CODE_PAGES
from testbank.formats.files.limits import MAX_FILE_MB
from testbank.formats.spreadsheet import ROLES
from testbank.models import Import


class PasteSerializer(StrictSerializer):
    """Pasted text to import."""

    text = OptionalText(
        trim_whitespace=False,
        help_text="Numbered questions, GIFT, Aiken, or cells copied from a spreadsheet.",
    )


class UploadSerializer(PasteSerializer):
    """Files to import, pasted text, or both."""

    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        required=False,
        help_text=f"Repeat it for each file: up to {uploads.MAX_FILES} files, and {MAX_FILE_MB} MB in all.",
    )


class FileRolesSerializer(StrictSerializer):
    """How to read one file. What you leave out stays as it was."""

    id = serializers.IntegerField(help_text="The file's id, from the import's `files`.")
    roles = serializers.ListField(
        child=serializers.ChoiceField(list(ROLES)),
        required=False,
        max_length=1000,
        help_text="What each column holds, from left to right.",
    )
    encoding = serializers.ChoiceField(
        list(CODE_PAGES),
        required=False,
        allow_blank=True,
        help_text="Its code page. If empty, it is guessed.",
    )


class RereadSerializer(StrictSerializer):
    """The files to read differently."""

    files = serializers.ListField(child=FileRolesSerializer(), default=list, max_length=uploads.MAX_FILES)


class ConfirmSerializer(StrictSerializer):
    """How to save an import."""

    use_at_once = serializers.BooleanField(
        default=False,
        help_text="For curators. Make categories into topics and units, and estimate missing labels, so that "
        "the questions are ready. One whose key is missing or doubtful stays a draft.",
    )


class ImportView(ApiView):
    """A view of the user's own imports."""

    queryset = Import.objects.none()
    serializer_class: Any = ImportSerializer

    def get_queryset(self) -> QuerySet[Import]:
        """Return the user's imports."""
        return Import.objects.visible_to(self.user).select_related("course", "job__course")


class CourseImports(ImportView):
    """The user's imports into one course."""

    tag = Tag.IMPORTS
    serializer_class = ImportSummarySerializer
    parser_classes = [JSONParser, MultiPartParser]

    def list(self, request: Request, code: str) -> Response:
        """List your imports into a course.

        For the course's members, who each see only their own. The newest comes first.
        """
        own = self.get_queryset().filter(course=self.course).defer("topics", "offers", "summary")
        page = [summarise_import(upload) for upload in self.paginate_queryset(own) or ()]
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(
        request={"application/json": PasteSerializer, "multipart/form-data": UploadSerializer},
        responses={202: ImportSerializer},
    )
    def create(self, request: Request, code: str) -> Response:
        """Start an import from files or pasted text.

        For the course's members. Send multipart `file` fields, `text`, or both; `text` alone may be JSON.
        Then GET the import until its `stage` is `preview`. Nothing enters the bank until you confirm.
        """
        course, sent = self.course, self.read_body(UploadSerializer)
        pasted = [ContentFile(sent["text"].encode(), PASTED)] if sent.get("text", "").strip() else []
        return _show_queued_import(uploads.start_import(self.user, course, [*sent.get("file", ()), *pasted]))


class Imports(ImportView):
    """One of the user's imports."""

    tag = Tag.IMPORTS

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get an import's stage, and what was found in it.

        For whoever started the import.
        """
        return self.show_object(describe_import(self.get_object()))

    def destroy(self, request: Request, pk: int) -> Response:
        """Discard an import.

        For whoever started the import. Questions that were already saved stay in the bank.
        """
        uploads.discard_import(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=RereadSerializer, responses={202: ImportSerializer})
    def reread(self, request: Request, pk: int) -> Response:
        """Read an import's files again.

        For whoever started the import. Use it to correct what a spreadsheet's columns hold, or a code
        page. Your choices and repairs are lost. Then GET the import until its `stage` is `preview`.
        """
        upload, sent = self.get_object(), self.read_body(RereadSerializer)
        roles = {file["id"]: file["roles"] for file in sent["files"] if "roles" in file}
        encodings = {file["id"]: file["encoding"] for file in sent["files"] if "encoding" in file}
        named = {file["id"] for file in sent["files"]}
        if unknown := named.difference(upload.files.filter(is_image=False).values_list("pk", flat=True)):
            raise Invalid({"files": f"This import has no file {min(unknown)}."})
        uploads.reread_upload(self.user, upload, roles, encodings)
        return _show_queued_import(upload)

    @extend_schema(request=ConfirmSerializer, responses={202: ImportSerializer})
    def confirm(self, request: Request, pk: int) -> Response:
        """Save an import to the bank.

        For whoever started the import. It is saved whole or not at all, and confirming twice saves once. An
        instructor's questions arrive as proposals. Then GET the import until its `stage` is `saved`.
        """
        upload = self.get_object()
        # The body was once ignored, so one that does not name the option is not checked.
        sent = self.read_body(ConfirmSerializer) if _names_option(request) else {}
        uploads.confirm_import(self.user, upload, **sent)
        return _show_queued_import(upload)


def _names_option(request: Request) -> bool:
    try:
        return "use_at_once" in request.data
    except (ParseError, UnsupportedMediaType, Invalid):
        return False


def _show_queued_import(upload: Import) -> Response:
    body = ImportSerializer(describe_import(upload)).data
    return Response(body, 202, headers={"Location": f"/api/v1/imports/{upload.pk}/"})
