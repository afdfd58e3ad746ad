"""A course's pictures."""

import re
from collections.abc import Iterable, Mapping

from testbank.content import Content
from testbank.models import Course, Image

MAX_ALT_TEXT = 500
NEEDS_ALT_TEXT = "An image needs alt text: say what it shows between the square brackets of ![](…)."
_UNDESCRIBED = re.compile(r"!\[\s*\]\(images/([\w.-]+)\)")


def undescribed(content: Content) -> set[str]:
    """The names of the pictures that it shows with no alt text."""
    return {name for text in content.texts() for name in _UNDESCRIBED.findall(text)}


def store_images(course: Course, images: Mapping[str, bytes]) -> None:
    """Keep pictures that `formats.images.prepare` has checked and named."""
    rows = (Image(course=course, name=name, data=data) for name, data in images.items())
    Image.objects.bulk_create(rows, batch_size=20, ignore_conflicts=True)


def image_names(course: Course) -> set[str]:
    return set(Image.objects.filter(course=course.pk).values_list("name", flat=True)) if course.pk else set()


def images_in(course: Course, contents: Iterable[Content]) -> dict[str, bytes]:
    """The stored pictures that these questions show."""
    wanted = {name for content in contents for name in content.image_names} & image_names(course)
    rows = course.images.filter(name__in=wanted).values_list("name", "data")
    return {name: bytes(data) for name, data in rows}
