"""Renders questions as sanitised HTML with MathML."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from html import escape
from xml.etree.ElementTree import Element

import nh3

from testbank.content import Content
from testbank.printing.exam import Exam, Item
from testbank.printing.layout import Layout
from testbank.printing.markup.mathml import adapt_for_browsers
from testbank.printing.question import PrintedPart, PrintedQuestion, arrange_contents, arrange_exam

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
        "ol": {"choices", "matching-left", "matching-right", "question-parts"},
        "p": {"hint"},
        "span": {"gap", "points"},
    },
    url_schemes={"http", "https", "mailto"},
)


@dataclass(frozen=True)
class Rendered:
    """One question as HTML that is safe to put in a page.

    Attributes:
        question: What a student sees.
        key: The answer, the solution and the feedback. Empty when the question has none.
        warnings: Plain text about each formula or image that could not be shown as written, in the
            question or in its passage.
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
    passages = _list_passages(contents)
    arranged = arrange_contents([*contents, *map(Content, passages)], images)
    return _attach_passages(contents, passages, [_render_question(one, Layout()) for one in arranged])


def render_exam(exam: Exam) -> list[Rendered]:
    """Render each question with the letters, points and fixed words that it has on the paper and key."""
    contents = [item.content for item in exam.items]
    passages = _list_passages(contents)
    arranged = arrange_exam(replace(exam, items=[*exam.items, *(Item(Content(t), 0) for t in passages)]))
    return _attach_passages(contents, passages, [_render_question(one, exam.layout) for one in arranged])


def _list_passages(contents: Iterable[Content]) -> list[str]:
    return list(dict.fromkeys(content.passage.text for content in contents if content.passage))


def _attach_passages(
    contents: Sequence[Content], passages: list[str], made: list[Rendered]
) -> list[Rendered]:
    """Give each question its passage. `made` holds the questions, and then the passages."""
    by_text = dict(zip(passages, made[len(contents) :], strict=True))
    results = []
    for content, result in zip(contents, made, strict=False):
        if content.passage:
            passage = by_text[content.passage.text]
            warnings = (*result.warnings, *(f"In the passage: {text}" for text in passage.warnings))
            result = replace(result, passage=passage.question, warnings=warnings)
        results.append(result)
    return results


def _render_question(question: PrintedQuestion, layout: Layout) -> Rendered:
    student = _SANITISER.clean(_write_question(question, layout))
    return Rendered(student, _SANITISER.clean(_write_key(question)), question.warnings)


def _write_part(part: PrintedPart, layout: Layout) -> str:
    worth = "" if part.points is None else escape(layout.bracket_points(part.points))
    points = f' <span class="points">{worth}</span>' if worth else ""
    return f"<li>{_write_element(part.text)}{points}</li>"


def _write_question(question: PrintedQuestion, layout: Layout) -> str:
    html = _write_elements([question.stem, *question.gap_options]).strip()
    if question.parts:
        parts = "".join(_write_part(part, layout) for part in question.parts)
        html += f'<ol class="question-parts" type="a">{parts}</ol>'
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
