"""Questions as sanitised HTML with MathML."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from xml.etree.ElementTree import Element

import nh3

from testbank.content import Content
from testbank.printing.exam import Exam
from testbank.printing.markup.mathml import for_browsers
from testbank.printing.question import Question, arrange, arrange_exam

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
    """HTML that is safe to show: what the student sees, and the key, which is "" when there is none."""

    question: str
    key: str
    warnings: tuple[str, ...] = ()


def render_html(contents: Sequence[Content], *, images: Container[str] | None = None) -> list[Rendered]:
    """Render many questions in one call. Give the stored images' names to be warned of missing ones."""
    return [_rendered(question) for question in arrange(contents, images)]


def render_exam(exam: Exam) -> list[Rendered]:
    """Each question with the letters and the fixed words that it has on that exam's paper and key."""
    return [_rendered(question) for question in arrange_exam(exam)]


def _rendered(question: Question) -> Rendered:
    student, key = _SANITISER.clean(_for_student(question)), _SANITISER.clean(_key(question))
    return Rendered(student, key, question.warnings)


def _for_student(question: Question) -> str:
    html = _all([question.stem, *question.gap_options]).strip()
    if question.hint:
        html += f'<p class="hint">{escape(question.hint)}</p>'
    if question.prompts:
        sides = _list("matching-left", question.prompts) + _list("matching-right", question.choices)
        return f'{html}<div class="matching">{sides}</div>'
    return html + _list("choices", question.choices) if question.choices else html


def _key(question: Question) -> str:
    parts = {"answer": question.answer, "solution": question.solution}
    return "".join(
        f'<div class="{name}">{_all(lines).strip()}</div>' for name, lines in parts.items() if lines
    )


def _list(name: str, items: Iterable[Element]) -> str:
    return f'<ol class="{name}">{"".join(f"<li>{_html(item)}</li>" for item in items)}</ol>'


def _all(elements: Iterable[Element]) -> str:
    return "".join(map(_html, elements))


def _html(element: Element) -> str:
    """Like ElementTree's `tostring`, but without the `div` and `span` that only hold a tree together."""
    element = for_browsers(element)
    tag = element.tag
    html = escape(element.text or "", quote=False) + _all(element)
    if tag not in ("div", "span") or element.get("class"):
        attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items())
        html = f"<{tag}{attributes}>" + ("" if tag in ("br", "hr", "img") else f"{html}</{tag}>")
    return html + escape(element.tail, quote=False) if element.tail else html
