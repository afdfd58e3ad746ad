"""A course's pictures."""

import re
from collections.abc import Iterable, Mapping

from django.contrib.auth.models import User
from django.core.files import File
from django.db.models import Q

from testbank.actions.core.checks import require_member
from testbank.content import Content
from testbank.errors import Invalid
from testbank.formats.files.images import prepare
from testbank.formats.files.limits import MAX_IMAGE_MB, MB
from testbank.models import Course, Image, Paper, Proposal, QuestionVersion

MAX_ALT_TEXT = 500
NEEDS_ALT_TEXT = "An image needs alt text: say what it shows between the square brackets of ![](…)."
_PLAIN_ALT = str.maketrans({"[": "(", "]": ")"} | {mark: f"\\{mark}" for mark in "\\$`*_<"})
_UNDESCRIBED = re.compile(r"!\[\s*\]\(images/([\w.-]+)\)")


def undescribed(content: Content) -> set[str]:
    """The names of the pictures that it shows with no alt text."""
    return {name for text in content.texts() for name in _UNDESCRIBED.findall(text)}


def add_image(actor: User, course: Course, file: "File[bytes]", alt: str) -> str:
    """Store a picture, and give the Markdown that shows it."""
    require_member(actor, course)
    if not (alt := " ".join(alt.replace("\0", " ").split())):
        raise Invalid("Say what the image shows, in the alt text.")
    if len(alt) > MAX_ALT_TEXT:
        raise Invalid(f"The alt text has {len(alt):,} characters; the limit is {MAX_ALT_TEXT}.")
    return f"![{alt.translate(_PLAIN_ALT)}](images/{upload_image(actor, course, file)})"


def upload_image(actor: User, course: Course, file: "File[bytes]") -> str:
    """Store a picture, and give its name."""
    require_member(actor, course)
    name, data = prepare(file.read(MAX_IMAGE_MB * MB + 1))
    store_images(course, {name: data})
    return name


def store_images(course: Course, images: Mapping[str, bytes]) -> None:
    """Keep pictures that `formats.images.prepare` has checked and named."""
    rows = (Image(course=course, name=name, data=data) for name, data in images.items())
    Image.objects.bulk_create(rows, batch_size=20, ignore_conflicts=True)


def is_private_logo(user: User, course: Course, name: str) -> bool:
    """Whether it shows only on papers that the user may not see."""
    papers = Paper.objects.filter(course=course, layout__logo=name)
    if not papers.exists() or papers.visible_to(user).exists():
        return False
    shows = Q(question__course=course) & (Q(html__contains=name) | Q(key_html__contains=name))
    return not (QuestionVersion.objects.filter(shows).exists() or Proposal.objects.filter(shows).exists())


def image_names(course: Course) -> set[str]:
    return set(Image.objects.filter(course=course.pk).values_list("name", flat=True)) if course.pk else set()


def images_in(course: Course, contents: Iterable[Content]) -> dict[str, bytes]:
    """The stored pictures that these questions show."""
    return images_named(course, {name for content in contents for name in content.image_names})


def images_named(course: Course, names: set[str]) -> dict[str, bytes]:
    wanted = names & image_names(course)
    rows = Image.objects.filter(course=course.pk, name__in=wanted).values_list("name", "data")
    return {name: bytes(data) for name, data in rows}
