"""Renders questions as sanitised HTML with MathML."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from xml.etree.ElementTree import Element

import nh3

from testbank.content import Content
from testbank.printing.exam import Exam
from testbank.printing.markup.mathml import adapt_for_browsers
from testbank.printing.question import PrintedQuestion, arrange_contents, arrange_exam

_HTML_TAGS = "a blockquote br code del div em hr img li ol p pre span strong table tbody td th thead tr ul"
_MATH_TAGS = (
    "math menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow mspace msqrt "
    "mstyle msub msubsup msup mtable mtd mtext mtr munder munderover"
)
_MATH_ATTRIBUTES = (
    "accent columnalign display displaystyle form linethickness lspace mathvariant maxsize minsize "
    "notation rspace scriptlevel stretchy width"
)
_SANITISER = nh3.Cleaner(
    tags={*_HTML_TAGS.split(), *_MATH_TAGS.split()},
    attributes={
        **{tag: set(_MATH_ATTRIBUTES.split()) for tag in _MATH_TAGS.split()},
        "a": {"href"},
        "img": {"src", "alt"},
        "ol": {"start", "type"},
        "p": {"dir"},
        "td": {"align"},
        "th": {"align"},
    },
    allowed_classes={
        "div": {"answer", "matching", "solution"},
        "ol": {"choices", "matching-left", "matching-right"},
        "p": {"hint"},
        "span": {"gap"},
    },
    url_schemes={"http", "https", "mailto"},
)


@dataclass(frozen=True)
class Rendered:
    """One question as HTML that is safe to put in a page.

    Attributes:
        question: What a student sees.
        key: The answer, the solution and the feedback. Empty when the question has none.
        warnings: Plain text about each formula or image that could not be shown as written.
        passage: The passage that it is printed under. Empty when it has none.
    """

    question: str
    key: str
    warnings: tuple[str, ...] = ()
    passage: str = ""


def render_html(contents: Sequence[Content], *, images: Container[str] | None = None) -> list[Rendered]:
    """Render questions as HTML, with their maths as MathML.

    Each call starts pandoc, so pass many questions at once. Bad Markdown or maths raises no error: it is
    shown as typed, with a warning.

    Args:
        contents: The questions.
        images: The names of the images that exist. Any other becomes a note and a warning. With None,
            every `images/NAME` is taken to exist.

    Returns:
        One result for each question, in the same order.
    """
    return [_render_question(question) for question in arrange_contents(contents, images)]


def render_exam(exam: Exam) -> list[Rendered]:
    """Render each question with the letters and fixed words that it has on the exam's paper and key."""
    return [_render_question(question) for question in arrange_exam(exam)]


def _render_question(question: PrintedQuestion) -> Rendered:
    student, key = _SANITISER.clean(_write_question(question)), _SANITISER.clean(_write_key(question))
    return Rendered(student, key, question.warnings)


def _write_question(question: PrintedQuestion) -> str:
    html = _write_elements([question.stem, *question.gap_options]).strip()
    if question.hint:
        html += f'<p class="hint">{escape(question.hint)}</p>'
    if question.prompts:
        sides = _write_list("matching-left", question.prompts) + _write_list(
            "matching-right", question.choices
        )
        return f'{html}<div class="matching">{sides}</div>'
    return html + _write_list("choices", question.choices) if question.choices else html


def _write_key(question: PrintedQuestion) -> str:
    parts = {"answer": question.answer, "solution": question.solution}
    return "".join(
        f'<div class="{name}">{_write_elements(lines).strip()}</div>'
        for name, lines in parts.items()
        if lines
    )


def _write_list(name: str, items: Iterable[Element]) -> str:
    html = "".join(f"<li>{_write_element(item)}</li>" for item in items)
    return f'<ol class="{name}">{html}</ol>'


def _write_elements(elements: Iterable[Element]) -> str:
    return "".join(map(_write_element, elements))


def _write_element(element: Element) -> str:
    """Write an element as HTML, leaving out any `div` or `span` that has no class."""
    element = adapt_for_browsers(element)
    tag = element.tag
    html = escape(element.text or "", quote=False) + _write_elements(element)
    if tag not in ("div", "span") or element.get("class"):
        attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
        html = f"<{tag}{attributes}>" + ("" if tag in ("br", "hr", "img") else f"{html}</{tag}>")
    return html + escape(element.tail, quote=False) if element.tail else html
