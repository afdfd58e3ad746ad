"""A course's pictures."""

from collections.abc import Iterable, Mapping

from testbank.content import Content
from testbank.models import Course, Image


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
