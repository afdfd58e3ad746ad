"""Writes GIFT, escaped as strictly as Moodle reads it."""

import base64
import mimetypes
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import assert_never

from testbank.content import Choice, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common.moodle_export import (
    MoodleExport,
    compute_weights,
    is_plain,
    name_question,
    to_plain_text,
)
from testbank.formats.gift.escapes import escape
from testbank.formats.gift.reader import BLANK, FORMAT, WEIGHT
from testbank.formats.markup.html_writing import to_html
from testbank.formats.reading import Written
from testbank.question_types import QuestionType


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as GIFT, with their images embedded."""
    export = MoodleExport(topics, images, title)
    return export.finish(
        "\n\n".join(export.write_blocks(entries, "$CATEGORY: {}".format, _write_question)) + "\n"
    )


def _write_question(entry: Entry, export: MoodleExport) -> str:
    content = entry.content
    if content.type is QuestionType.CLOZE:
        content = _replace_gap_with_blank(content, export)
    content = export.fit_question(content)
    if content.type is QuestionType.ESSAY and content.answer:
        content = export.move_answer_to_solution(content)
    notes = [f"id:{entry.id}"] if entry.id else []
    notes += [f"tag:{tag}" for tag in export.write_tags(entry, content)]
    if entry.labels.points is not None:
        notes.append(f"tag:points:{entry.labels.points:g}")
        export.lost.add("Points are only a tag: Moodle gives every GIFT question one mark")
    comment = " ".join("[" + " ".join(note.split()).replace("]", "\\]") + "]" for note in notes)
    answers = list(_write_answers(content, export))
    if content.solution:
        answers.append("####" + _write_html(content.solution, export))
    head = f"::{escape(name_question(entry))}::[html]{_write_html(content.text, export)}{{"
    head += "#" if content.type is QuestionType.NUMERICAL else ""
    return (f"// {comment}\n" if notes else "") + "\n\t".join([head, *answers]) + "\n}"


def _replace_gap_with_blank(content: Content, export: MoodleExport) -> Content:
    if len(content.gaps) > 1:
        raise Invalid("GIFT holds only one gap in a question. Moodle XML holds more.")
    export.lost.add("A question with one gap becomes multiple choice, numerical or short answer")
    (gap,) = content.gaps
    content = Content(content.text.replace("[[1]]", BLANK.replace("_", "\\_")), solution=content.solution)
    if gap.options:
        choices = tuple(Choice(option, option in gap.answers) for option in gap.options)
        return replace(content, type=QuestionType.MULTIPLE_CHOICE, choices=choices)
    content = replace(content, answer="".join(gap.answers[:1]), alternatives=gap.answers[1:])
    return (
        replace(content, type=QuestionType.NUMERICAL, tolerance=gap.tolerance) if gap.tolerance else content
    )


def _write_html(text: str, export: MoodleExport) -> str:
    def address(image: str) -> str:
        if image not in export.images:
            return image
        return (
            f"data:{mimetypes.guess_type(image)[0]};base64,{base64.b64encode(export.images[image]).decode()}"
        )

    # An arrow would make Moodle take the question for matching, and a leading % for a weight.
    markup = to_html(text, address).strip().replace("->", "-&gt;") if text else ""
    return escape(f"<p>{markup}</p>" if markup.startswith(("%", "[")) else markup)


def _write_answers(content: Content, export: MoodleExport) -> Iterator[str]:
    accepted = (content.answer, *content.alternatives)
    match content.type:
        case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER:
            for choice, weight in zip(content.choices, compute_weights(content), strict=True):
                single_sign = "=" if choice.correct else "~"
                sign = single_sign if content.type is QuestionType.MULTIPLE_CHOICE else f"~%{weight}%"
                feedback = "#" + _write_html(choice.feedback, export) if choice.feedback else ""
                yield sign + _write_html(choice.text, export) + feedback
        case QuestionType.TRUE_FALSE:
            yield content.answer.upper()
        case QuestionType.NUMERICAL:
            yield from (f"={answer}:{content.tolerance or 0}" for answer in accepted)
        case QuestionType.SHORT_ANSWER:
            yield from ("=%100%" + _write_typed_answer(answer, export) for answer in accepted)
        case QuestionType.MATCHING:
            for pair in content.choices:
                yield f"={_write_html(pair.text, export)} -> {escape(export.strip_formatting(pair.match))}"
        case QuestionType.ORDERING:
            raise Invalid("GIFT has no ordering questions. Moodle XML has.")
        case QuestionType.ESSAY | QuestionType.CLOZE:
            pass  # an essay's braces are empty, and a cloze question has become another type by now
        case _:
            assert_never(content.type)


def _write_typed_answer(answer: str, export: MoodleExport) -> str:
    text = to_plain_text(answer)
    if "->" in text or not is_plain(answer):
        export.lost.add("A short answer with formatting or an arrow is written as HTML: mark it by hand")
        return "[html]" + _write_html(answer, export)
    marker = "[plain]" if FORMAT.match(text) or WEIGHT.match(text) else ""
    return marker + escape(text.replace("*", "\\*"))
