"""Shows the passage above a question in the bank's pages."""

from typing import Any

from django import template

from frontend.forms.bank.passages import name_passage
from testbank.content import Passage
from testbank.models import Course, ImportRow
from testbank.models.questions import Snapshot

register = template.Library()
register.filter(name_passage)

_LONG = 700  # characters; a longer passage starts folded


def describe_passage(holder: Snapshot | ImportRow, course: Course) -> dict[str, Any]:
    """Build the context of components/passage.html for a question version, a proposal or an import's row."""
    if not (data := holder.content_data.get("passage")):
        return {}
    passage = Passage(**data)
    folded = len(passage.text) > _LONG
    return {"passage": passage, "html": holder.passage_html, "folded": folded, "course": course}


@register.inclusion_tag("components/passage.html", takes_context=True)
def show_passage(context: template.Context, holder: Snapshot | ImportRow) -> dict[str, Any]:
    """Show a question's passage, if it has one. One that the page has shown already is only named."""
    if not (described := describe_passage(holder, context["course"])):
        return {}
    shown, text = vars(context["request"]).setdefault("passages_shown", set()), described["passage"].text
    described["repeated"] = text in shown
    shown.add(text)
    return described
