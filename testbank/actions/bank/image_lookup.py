"""Reading a course's images."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db.models import Q

from testbank.content import Content
from testbank.models import Course, Image, Paper, PassageVersion, Proposal, QuestionVersion


def is_private_logo(user: User, course: Course, name: str) -> bool:
    """Tell whether the image appears only as the logo of papers that the user may not see."""
    papers = Paper.objects.filter(course=course, layout__logo=name)
    if not papers.exists() or papers.visible_to(user).exists():
        return False
    if PassageVersion.objects.filter(passage__course=course, html__contains=name).exists():
        return False
    shows = Q(question__course=course) & (Q(html__contains=name) | Q(key_html__contains=name))
    return not (QuestionVersion.objects.filter(shows).exists() or Proposal.objects.filter(shows).exists())


def list_image_names(course: Course) -> set[str]:
    """Return the names of a course's images. A course that is not saved yet has none."""
    return set(Image.objects.filter(course=course.pk).values_list("name", flat=True)) if course.pk else set()


def load_images_in(course: Course, contents: Iterable[Content]) -> dict[str, bytes]:
    """Return the stored images that these questions show, by name."""
    return load_images(course, {name for content in contents for name in content.image_names})


def load_images(course: Course, names: set[str]) -> dict[str, bytes]:
    """Return the stored images with these names. A name that is not stored is skipped."""
    wanted = names & list_image_names(course)
    rows = Image.objects.filter(course=course.pk, name__in=wanted).values_list("name", "data")
    return {name: bytes(data) for name, data in rows}
