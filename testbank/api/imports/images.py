"""The pictures in an import that is not yet saved."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from testbank.api.bank.images import IMAGE_RESPONSES, show_image
from testbank.api.core.tags import Tag
from testbank.api.core.views import FileView
from testbank.models import Import


class ImportImages(FileView):
    """The pictures of one import."""

    tag = Tag.IMAGES

    @extend_schema(responses=IMAGE_RESPONSES)
    def retrieve(self, request: Request, pk: int, name: str) -> HttpResponse:
        """Download a picture from an import's preview.

        For whoever started the import. It is the picture that a row calls `images/NAME`.
        """
        upload = get_object_or_404(Import.objects.visible_to(self.user), pk=pk)
        return show_image(get_object_or_404(upload.files, is_image=True, name=name))
