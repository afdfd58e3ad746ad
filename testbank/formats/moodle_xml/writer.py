"""Writes Moodle XML."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from xml.sax.saxutils import escape, quoteattr

from testbank.content import GAP_MARK, IMAGE_LINK, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.markup.html_writing import to_html
from testbank.formats.moodle_xml import keys
from testbank.formats.moodle_xml.cloze import OPENING, write_gap
from testbank.formats.moodle_xml.fitting import Export, has_fixed_choice, is_plain, name, weights
from testbank.formats.reading import Written

KINDS = {
    "multiple_choice": "multichoice",
    "multiple_answer": "multichoice",
    "true_false": "truefalse",
    "short_answer": "shortanswer",
}
ORDERING_SETTINGS = (
    "<layouttype>VERTICAL</layouttype><selecttype>ALL</selecttype><selectcount>{}</selectcount>"
    "<gradingtype>ABSOLUTE_POSITION</gradingtype><showgrading>SHOW</showgrading>"
)


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    export = Export(topics, images, title)
    blocks = export.blocks(entries, _category, _question)
    return export.written(
        "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', "<quiz>", *blocks, "</quiz>\n"])
    )


def _text(text: str) -> str:
    return f"<text>{escape(text)}</text>"


def _category(path: str) -> str:
    return f'<question type="category"><category>{_text(path)}</category></question>'


def _html(text: str) -> str:
    return to_html(text, "@@PLUGINFILE@@/{}".format) if text else ""


def _files(text: str, export: Export) -> str:
    return "".join(
        f'<file name={quoteattr(image)} path="/" encoding="base64">'
        f"{base64.b64encode(export.images[image]).decode()}</file>"
        for image in dict.fromkeys(IMAGE_LINK.findall(text))
        if image in export.images
    )


def _field(tag: str, text: str, export: Export, attributes: str = "", inside: str = "") -> str:
    return f'<{tag}{attributes} format="html">{_text(_html(text))}{_files(text, export)}{inside}</{tag}>'


def _question(entry: Entry, export: Export) -> str:
    content = export.fitted(entry.content)
    if content.type == "short_answer" and not is_plain(content.answer):
        export.lost.add("An answer that cannot be typed makes the question an essay, with a model answer")
        content = replace(content, type="essay")
    stem = _cloze_text(content, export) if content.type == "cloze" else _html(content.text)
    lines = [
        f'<question type="{KINDS.get(content.type, content.type)}">',
        f"<name>{_text(name(entry))}</name>",
        f'<questiontext format="html">{_text(stem)}{_files(content.text, export)}</questiontext>',
        _field("generalfeedback", content.solution, export),
    ]
    if entry.labels.points is not None:
        lines.append(f"<defaultgrade>{entry.labels.points:.7g}</defaultgrade>")
        if content.type == "cloze" and entry.labels.points != len(content.gaps):
            export.lost.add("Moodle gives one mark for each gap, whatever the question's points")
    lines += [f"<idnumber>{escape(entry.id)}</idnumber>", *_key(content, export)]
    if tags := export.tags(entry, content):
        lines.append(f"<tags>{''.join(f'<tag>{_text(tag)}</tag>' for tag in tags)}</tags>")
    return "\n  ".join(lines) + "\n</question>"


def _cloze_text(content: Content, export: Export) -> str:
    markup = OPENING.sub(lambda found: "&#123;" + found[0][1:], _html(content.text))
    gaps = {number: write_gap(gap, export.typed) for number, gap in enumerate(content.gaps, 1)}
    marked = [int(number) for number in GAP_MARK.findall(markup) if int(number) in gaps]
    if set(marked) != set(gaps):
        raise Invalid("A gap stands where Moodle cannot show it.")
    if marked != list(gaps):
        export.lost.add("Gaps are numbered afresh, in the order of the text")
    if any(gap.tolerance and ":NUMERICAL:" not in gaps[n] for n, gap in enumerate(content.gaps, 1)):
        export.lost.add("A gap's tolerance is left out unless it and the answer are plain numbers")
    return GAP_MARK.sub(lambda mark: gaps.get(int(mark[1]), mark[0]), markup)


def _key(content: Content, export: Export) -> Iterator[str]:
    accepted = (content.answer, *content.alternatives)
    match content.type:
        case "multiple_choice" | "multiple_answer":
            yield f"<single>{str(content.type == 'multiple_choice').lower()}</single>"
            yield f"<shuffleanswers>{str(not has_fixed_choice(content)).lower()}</shuffleanswers>"
            yield "<answernumbering>abc</answernumbering>"
            yield from _choices(content, weights(content), export)
        case "ordering":
            export.lost.add("Ordering questions need Moodle 4.4 or later, or the Ordering plug-in")
            yield ORDERING_SETTINGS.format(len(content.choices))
            yield from _choices(content, [str(n + 1) for n in range(len(content.choices))], export)
        case "true_false":
            for value in ("True", "False"):
                yield _typed_answer(value.lower(), 100 * (value == content.answer))
        case "short_answer":
            yield "<usecase>0</usecase>"
            for answer in accepted:
                yield _typed_answer(export.typed(answer).replace("*", "\\*"))
        case "numerical":
            for answer in accepted:
                yield _typed_answer(answer, inside=f"<tolerance>{content.tolerance or 0}</tolerance>")
        case "matching":
            yield "<shuffleanswers>true</shuffleanswers>"
            for pair in content.choices:
                inside = f"<answer>{_text(export.typed(pair.match))}</answer>"
                yield _field("subquestion", pair.text, export, inside=inside)
        case "essay":
            if content.alternatives:
                export.lost.add("Other accepted answers become part of the model answer")
            yield "<responseformat>editor</responseformat><responsefieldlines>15</responsefieldlines>"
            yield _field("graderinfo", keys.paragraphs(*accepted), export)


def _choices(content: Content, fractions: Sequence[str], export: Export) -> Iterator[str]:
    for choice, fraction in zip(content.choices, fractions, strict=True):
        feedback = _field("feedback", choice.feedback, export)
        yield _field("answer", choice.text, export, f' fraction="{fraction}"', feedback)


def _typed_answer(text: str, fraction: int = 100, inside: str = "") -> str:
    feedback = '<feedback format="html"><text></text></feedback>'
    return (
        f'<answer fraction="{fraction}" format="moodle_auto_format">{_text(text)}{feedback}{inside}</answer>'
    )
