import json
import re
from collections.abc import Mapping
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from testbank.models import Course, Question

register = template.Library()

# The sanitiser writes every attribute in double quotes, and escapes `<` in text.
_STORED_SOURCE = re.compile(r'(<img(?: alt="[^"]*")? src=")images/')


@register.filter
def typeset(html: str, course: Course) -> SafeString:
    """Sanitised HTML from `printing.render_html`, with its images pointed at the course's own."""
    if "<img" not in html:
        return SafeString(html)
    folder = escape(reverse("add-image", args=[course.code]))
    return SafeString(_STORED_SOURCE.sub(lambda found: f"{found[1]}{folder}", html))


@register.filter
def seen(question: Question) -> str:
    """Names a question with its version and status, so that a decision about an older one is refused."""
    return f"{question.pk}:{question.version.number}:{question.status}"


@register.filter
def lookup(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key, "") if mapping else ""


@register.filter
def counted(number: float, noun: str) -> str:
    """1 point, 2.5 points, 1,996 questions."""
    figure = f"{number:,.2f}".rstrip("0").removesuffix(".")
    return f"{figure} {noun}{'' if number == 1 else 's'}"


@register.filter
def as_json(value: Any) -> str:
    """For a data attribute; the template escapes it."""
    return json.dumps(value)


@register.simple_tag
def posts(name: str, *args: Any) -> SafeString:
    """A form's attributes for posting to that route, through htmx or without it."""
    return format_html('method="post" action="{0}" hx-post="{0}"', reverse(name, args=args))
