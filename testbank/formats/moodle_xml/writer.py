"""Writes Moodle XML."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import assert_never
from xml.sax.saxutils import escape, quoteattr

from testbank.content import GAP_MARK, IMAGE_LINK, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common.embedded_answers import OPENING, write_gap
from testbank.formats.common.moodle_export import (
    MoodleExport,
    compute_weights,
    has_fixed_choice,
    is_plain,
    name_question,
)
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.markup.html_writing import to_html
from testbank.formats.reading import Written
from testbank.question_types import QuestionType, for_every_type

_MOODLE_TYPES = for_every_type(
    {
        QuestionType.MULTIPLE_CHOICE: "multichoice",
        QuestionType.MULTIPLE_ANSWER: "multichoice",
        QuestionType.TRUE_FALSE: "truefalse",
        QuestionType.SHORT_ANSWER: "shortanswer",
        QuestionType.NUMERICAL: "numerical",
        QuestionType.MATCHING: "matching",
        QuestionType.ORDERING: "ordering",
        QuestionType.CLOZE: "cloze",
        QuestionType.ESSAY: "essay",
    }
)
ORDERING_SETTINGS = (
    "<layouttype>VERTICAL</layouttype><selecttype>ALL</selecttype><selectcount>{}</selectcount>"
    "<gradingtype>ABSOLUTE_POSITION</gradingtype><showgrading>SHOW</showgrading>"
)


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as Moodle XML, with their images embedded."""
    export = MoodleExport(topics, images, title)
    blocks = export.write_blocks(entries, _write_category, _write_question)
    return export.finish(
        "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', "<quiz>", *blocks, "</quiz>\n"])
    )


def _write_text(text: str) -> str:
    return f"<text>{escape(text)}</text>"


def _write_category(path: str) -> str:
    return f'<question type="category"><category>{_write_text(path)}</category></question>'


def _write_html(text: str) -> str:
    return to_html(text, "@@PLUGINFILE@@/{}".format) if text else ""


def _write_files(text: str, export: MoodleExport) -> str:
    return "".join(
        f'<file name={quoteattr(image)} path="/" encoding="base64">'
        f"{base64.b64encode(export.images[image]).decode()}</file>"
        for image in dict.fromkeys(IMAGE_LINK.findall(text))
        if image in export.images
    )


def _write_field(tag: str, text: str, export: MoodleExport, attributes: str = "", inside: str = "") -> str:
    body = _write_text(_write_html(text)) + _write_files(text, export) + inside
    return f'<{tag}{attributes} format="html">{body}</{tag}>'


def _write_question(entry: Entry, export: MoodleExport) -> str:
    content = export.fit_question(entry.content)
    if content.type is QuestionType.SHORT_ANSWER and not is_plain(content.answer):
        export.lost.add("An answer that cannot be typed makes the question an essay, with a model answer")
        content = replace(content, type=QuestionType.ESSAY)
    stem = (
        _write_cloze_text(content, export)
        if content.type is QuestionType.CLOZE
        else _write_html(content.text)
    )
    lines = [
        f'<question type="{_MOODLE_TYPES[content.type]}">',
        f"<name>{_write_text(name_question(entry))}</name>",
        f'<questiontext format="html">{_write_text(stem)}{_write_files(content.text, export)}</questiontext>',
        _write_field("generalfeedback", content.solution, export),
    ]
    if entry.labels.points is not None:
        lines.append(f"<defaultgrade>{entry.labels.points:.7g}</defaultgrade>")
        if content.type is QuestionType.CLOZE and entry.labels.points != len(content.gaps):
            export.lost.add("Moodle gives one mark for each gap, whatever the question's points")
    lines += [f"<idnumber>{escape(entry.id)}</idnumber>", *_write_key(content, export)]
    if tags := export.write_tags(entry, content):
        lines.append(f"<tags>{''.join(f'<tag>{_write_text(tag)}</tag>' for tag in tags)}</tags>")
    return "\n  ".join(lines) + "\n</question>"


def _write_cloze_text(content: Content, export: MoodleExport) -> str:
    markup = OPENING.sub(lambda found: "&#123;" + found[0][1:], _write_html(content.text))
    gaps = {number: write_gap(gap, export.strip_formatting) for number, gap in enumerate(content.gaps, 1)}
    marked = [int(number) for number in GAP_MARK.findall(markup) if int(number) in gaps]
    if set(marked) != set(gaps):
        raise Invalid("A gap stands where Moodle cannot show it.")
    if marked != list(gaps):
        export.lost.add("Gaps are numbered afresh, in the order of the text")
    if any(gap.tolerance and ":NUMERICAL:" not in gaps[n] for n, gap in enumerate(content.gaps, 1)):
        export.lost.add("A gap's tolerance is left out unless it and the answer are plain numbers")
    return GAP_MARK.sub(lambda mark: gaps.get(int(mark[1]), mark[0]), markup)


def _write_key(content: Content, export: MoodleExport) -> Iterator[str]:
    accepted = (content.answer, *content.alternatives)
    match content.type:
        case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER:
            yield f"<single>{str(content.type is QuestionType.MULTIPLE_CHOICE).lower()}</single>"
            yield f"<shuffleanswers>{str(not has_fixed_choice(content)).lower()}</shuffleanswers>"
            yield "<answernumbering>abc</answernumbering>"
            yield from _write_choices(content, compute_weights(content), export)
        case QuestionType.ORDERING:
            export.lost.add("Ordering questions need Moodle 4.4 or later, or the Ordering plug-in")
            yield ORDERING_SETTINGS.format(len(content.choices))
            yield from _write_choices(content, [str(n + 1) for n in range(len(content.choices))], export)
        case QuestionType.TRUE_FALSE:
            for value in ("True", "False"):
                yield _write_typed_answer(value.lower(), 100 * (value == content.answer))
        case QuestionType.SHORT_ANSWER:
            yield "<usecase>0</usecase>"
            for answer in accepted:
                yield _write_typed_answer(export.strip_formatting(answer).replace("*", "\\*"))
        case QuestionType.NUMERICAL:
            for answer in accepted:
                yield _write_typed_answer(answer, inside=f"<tolerance>{content.tolerance or 0}</tolerance>")
        case QuestionType.MATCHING:
            yield "<shuffleanswers>true</shuffleanswers>"
            for pair in content.choices:
                inside = f"<answer>{_write_text(export.strip_formatting(pair.match))}</answer>"
                yield _write_field("subquestion", pair.text, export, inside=inside)
        case QuestionType.ESSAY:
            if content.alternatives:
                export.lost.add("Other accepted answers become part of the model answer")
            yield "<responseformat>editor</responseformat><responsefieldlines>15</responsefieldlines>"
            yield _write_field("graderinfo", join_paragraphs(*accepted), export)
        case QuestionType.CLOZE:
            pass  # its key is in the gaps of its text
        case _:
            assert_never(content.type)


def _write_choices(content: Content, fractions: Sequence[str], export: MoodleExport) -> Iterator[str]:
    for choice, fraction in zip(content.choices, fractions, strict=True):
        feedback = _write_field("feedback", choice.feedback, export)
        yield _write_field("answer", choice.text, export, f' fraction="{fraction}"', feedback)


def _write_typed_answer(text: str, fraction: int = 100, inside: str = "") -> str:
    feedback = '<feedback format="html"><text></text></feedback>'
    body = _write_text(text) + feedback + inside
    return f'<answer fraction="{fraction}" format="moodle_auto_format">{body}</answer>'
