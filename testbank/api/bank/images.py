"""A course's pictures, for its members only."""

from mimetypes import guess_type

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.image_lookup import is_private_logo
from testbank.actions.bank.images import add_image
from testbank.api.core.base import FileResource
from testbank.api.core.parsing import Strict
from testbank.formats.files.svg import IMAGE_CONTENT_POLICY
from testbank.models import Image, Import, ImportFile

PICTURE = {(200, "image/*"): bytes}
HEADERS = {"Cache-Control": "private, no-store", "Content-Security-Policy": IMAGE_CONTENT_POLICY}


class ImageSerializer(Strict):
    file = serializers.FileField(write_only=True)
    alt = serializers.CharField(write_only=True, help_text="What it shows, for those who cannot see it.")
    name = serializers.CharField(read_only=True)
    markdown = serializers.CharField(read_only=True, help_text="Put this in a question to show it.")


class Images(FileResource):
    queryset = Image.objects.none()
    serializer_class = ImageSerializer
    parser_classes = [MultiPartParser]

    def create(self, request: Request, code: str) -> Response:
        """Store a picture for the course's questions."""
        course, sent = self.course, self.sent()
        markdown = add_image(self.user, course, sent["file"], sent["alt"])
        return self.show({"name": markdown.rpartition("/")[2].removesuffix(")"), "markdown": markdown}, 201)

    @extend_schema(responses=PICTURE)
    def retrieve(self, request: Request, code: str, name: str) -> HttpResponse:
        """The picture that a question calls `images/NAME`."""
        image = get_object_or_404(Image.objects.visible_to(self.user), course=self.course, name=name)
        if is_private_logo(self.user, self.course, name):
            raise Http404
        return _picture(image)


class ImportImages(FileResource):
    queryset = Import.objects.none()

    @extend_schema(responses=PICTURE)
    def retrieve(self, request: Request, pk: int, name: str) -> HttpResponse:
        """A picture in an upload that is not yet saved."""
        upload = get_object_or_404(Import.objects.visible_to(self.user), pk=pk)
        return _picture(get_object_or_404(upload.files, is_image=True, name=name))


def _picture(row: Image | ImportFile) -> HttpResponse:
    kind = guess_type(row.name)[0] or "application/octet-stream"
    return HttpResponse(bytes(row.data), content_type=kind, headers=HEADERS)


routes = [
    path("courses/<str:code>/images/", Images.as_view({"post": "create"})),
    path("courses/<str:code>/images/<str:name>", Images.as_view({"get": "retrieve"})),
    path("imports/<int:pk>/images/<str:name>", ImportImages.as_view({"get": "retrieve"})),
]
