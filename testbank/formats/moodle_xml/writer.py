"""Writes Moodle XML."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from typing import assert_never
from xml.sax.saxutils import escape, quoteattr

from testbank.content import GAP_MARK, IMAGE_LINK, Content, Entry, TopicEntry
from testbank.formats.common.moodle_export import (
    MoodleExport,
    compute_weights,
    escape_wildcards,
    name_question,
)
from testbank.formats.common.site_questions import Site, SiteQuestion, fit_question
from testbank.formats.markup.html_writing import to_html
from testbank.formats.moodle_xml.gap_writer import hide_false_gaps, holds_in_gap, write_gap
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
    "<numberingstyle>none</numberingstyle><shownumcorrect>1</shownumcorrect>"
)
_SITE = Site(holds_in_gap=holds_in_gap)


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as Moodle XML, with their images embedded."""
    export = MoodleExport(topics, images, title)
    blocks = export.write_blocks(entries, _write_category, _write_description, _write_question)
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


def _write_description(entry: Entry, export: MoodleExport) -> str:
    lines = [
        '<question type="description">',
        f"<name>{_write_text(entry.title)}</name>",
        _write_field("questiontext", entry.content.text, export),
        f"<defaultgrade>0</defaultgrade><idnumber>{escape(export.write_id(entry))}</idnumber>",
    ]
    return "\n  ".join(lines) + "\n</question>"


def _write_question(entry: Entry, export: MoodleExport) -> str:
    points = entry.labels.points
    question = fit_question(entry.content, points, _SITE)
    export.lost.update(question.losses)
    content, stem = question.content, question.write_stem(_write_html)
    if question.gaps:
        stem = _embed_gaps(stem, question, points, export)
    files = _write_files("\n".join([content.text, *(part.text for part in content.parts)]), export)
    lines = [
        f'<question type="{_MOODLE_TYPES[content.type]}">',
        f"<name>{_write_text(name_question(entry))}</name>",
        f'<questiontext format="html">{_write_text(stem)}{files}</questiontext>',
        _write_field("generalfeedback", content.solution, export),
    ]
    if (points := question.find_points(points)) is not None:
        lines.append(f"<defaultgrade>{points:.7g}</defaultgrade>")
    lines += [f"<idnumber>{escape(export.write_id(entry))}</idnumber>", *_write_key(question, export)]
    if tags := export.write_tags(entry, content):
        lines.append(f"<tags>{''.join(f'<tag>{_write_text(tag)}</tag>' for tag in tags)}</tags>")
    return "\n  ".join(lines) + "\n</question>"


def _embed_gaps(stem: str, question: SiteQuestion, points: float | None, export: MoodleExport) -> str:
    gaps = dict(enumerate(question.gaps, 1))
    marked = [int(number) for number in GAP_MARK.findall(stem) if int(number) in gaps]
    if marked != list(gaps):
        export.lost.add("Gaps are numbered afresh, in the order of the text")
    if question.find_points(points) not in (None, sum(gaps[number].weight for number in marked)):
        export.lost.add("Moodle adds up whole marks for the gaps, so set the question's points in the quiz")
    written = {number: write_gap(gap) for number, gap in gaps.items()}
    return GAP_MARK.sub(lambda mark: written.get(int(mark[1]), mark[0]), hide_false_gaps(stem))


def _write_key(question: SiteQuestion, export: MoodleExport) -> Iterator[str]:
    content = question.content
    shuffle = f"<shuffleanswers>{str(question.shuffles).lower()}</shuffleanswers>"
    match content.type:
        case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER:
            if not question.shuffles and content.shuffle is not False:
                export.lost.add("No choice is shuffled where some must keep their place")
            yield f"<single>{str(content.type is QuestionType.MULTIPLE_CHOICE).lower()}</single>"
            yield shuffle
            yield "<answernumbering>ABCD</answernumbering>"  # as on paper, for a choice that names others
            yield from _write_choices(content, compute_weights(content), export)
        case QuestionType.ORDERING:
            export.lost.add(
                "Ordering questions need Moodle 4.4 or its Ordering plug-in. "
                "Without those, set “Stop on error” to No when you import"
            )
            yield ORDERING_SETTINGS.format(len(content.choices))
            yield from _write_choices(content, [str(n + 1) for n in range(len(content.choices))], export)
        case QuestionType.TRUE_FALSE:
            for value in ("True", "False"):
                yield _write_typed_answer(value.lower(), 100 * (value == content.answer))
        case QuestionType.SHORT_ANSWER:
            yield "<usecase>0</usecase>"
            yield from (_write_typed_answer(escape_wildcards(each)) for each in question.key.spellings)
        case QuestionType.NUMERICAL:
            for number in export.list_numbers(question.key):
                tolerance = f"<tolerance>{number.tolerance or 0}</tolerance>"
                yield _write_typed_answer(number.value, inside=tolerance)
        case QuestionType.MATCHING:
            yield shuffle
            for pair, match in zip(content.choices, question.matches, strict=True):
                inside = f"<answer>{_write_text(match)}</answer>"
                yield _write_field("subquestion", pair.text, export, inside=inside)
        case QuestionType.ESSAY:
            yield "<responseformat>editor</responseformat><responsefieldlines>15</responsefieldlines>"
            files = _write_files("\n".join([content.answer, *(p.answer for p in content.parts)]), export)
            model = _write_text(question.write_model_answer(_write_html))
            yield f'<graderinfo format="html">{model}{files}</graderinfo>'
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
