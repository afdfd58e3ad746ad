"""A course's pictures."""

from mimetypes import guess_type

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.image_lookup import is_private_logo
from testbank.actions.bank.images import MAX_ALT_TEXT, add_image
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import FileView
from testbank.formats.files.limits import MAX_IMAGE_MB, MAX_MEGAPIXELS
from testbank.formats.files.svg import IMAGE_CONTENT_POLICY
from testbank.models import Image, ImportFile

IMAGE_RESPONSES = {(200, "image/*"): bytes}
IMAGE_FILE_HELP = (
    f"PNG, JPEG, GIF, BMP, TIFF, WebP or SVG, up to {MAX_IMAGE_MB} MB and {MAX_MEGAPIXELS} megapixels."
)
_HEADERS = {"Cache-Control": "private, no-store", "Content-Security-Policy": IMAGE_CONTENT_POLICY}


class ImageSerializer(StrictSerializer):
    """A picture for a course's questions."""

    file = serializers.FileField(write_only=True, help_text=IMAGE_FILE_HELP)
    alt = serializers.CharField(
        write_only=True,
        help_text=f"What it shows, for those who cannot see it. Up to {MAX_ALT_TEXT} characters.",
    )
    name = serializers.CharField(read_only=True, help_text="The file name under which it is stored.")
    markdown = serializers.CharField(read_only=True, help_text="Put this in a question to show it.")


def show_image(image: Image | ImportFile) -> HttpResponse:
    """Answer with a stored picture, which no cache may keep and in which no script may run."""
    media_type = guess_type(image.name)[0] or "application/octet-stream"
    return HttpResponse(bytes(image.data), content_type=media_type, headers=_HEADERS)


class Images(FileView):
    """A course's pictures."""

    tag = Tag.IMAGES
    serializer_class = ImageSerializer
    parser_classes = [MultiPartParser]

    def create(self, request: Request, code: str) -> Response:
        """Upload a picture for a course's questions.

        For the course's members. It answers with the `markdown` to put in a question.
        """
        course, sent = self.course, self.read_body()
        markdown = add_image(self.user, course, sent["file"], sent["alt"])
        name = markdown.rpartition("/")[2].removesuffix(")")
        return self.show_object({"name": name, "markdown": markdown}, 201)

    @extend_schema(responses=IMAGE_RESPONSES)
    def retrieve(self, request: Request, code: str, name: str) -> HttpResponse:
        """Download one of a course's pictures.

        For the course's members. It is the picture that a question calls `images/NAME`. A logo is served
        only to those who may see a paper that has it, unless a question shows the same picture.
        """
        image = get_object_or_404(Image.objects.visible_to(self.user), course=self.course, name=name)
        if is_private_logo(self.user, self.course, name):
            raise Http404
        return show_image(image)
