"""Writes GIFT, escaped as strictly as Moodle reads it."""

import base64
import mimetypes
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import assert_never

from testbank.content import GAP_MARK, Choice, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common.moodle_export import (
    MAY_BE_SHUFFLED,
    MoodleExport,
    compute_weights,
    escape_wildcards,
    name_question,
)
from testbank.formats.common.site_questions import Site, SiteQuestion, fit_question, require_sound
from testbank.formats.common.texts import drop_repeats
from testbank.formats.gift.escapes import escape
from testbank.formats.gift.reader import BLANK, FORMAT, WEIGHT
from testbank.formats.markup.html_writing import to_html
from testbank.formats.reading import Written
from testbank.question_types import QuestionType

# An arrow would make Moodle take the question for matching, and && begins its stand-ins for escapes.
_SITE = Site(holds_answer=lambda text: not re.search(r"->|&&[0-9]{3}", text), has_gaps=False)


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    """Return the questions as GIFT, with their images embedded."""
    export = MoodleExport(topics, images, title)
    blocks = export.write_blocks(entries, "$CATEGORY: {}".format, _write_description, _write_question)
    return export.finish("\n\n".join(blocks) + "\n")


def _write_head(entry: Entry, tags: Sequence[str], stem: str, export: MoodleExport) -> str:
    notes = [f"id:{number}"] if (number := export.write_id(entry)) else []
    notes += [f"tag:{tag}" for tag in tags]
    comment = " ".join("[" + note.rstrip("\\").replace("]", "\\]") + "]" for note in notes)
    return (f"// {comment}\n" if notes else "") + f"::{escape(name_question(entry))}::[html]{stem}"


def _write_description(entry: Entry, export: MoodleExport) -> str:
    return _write_head(entry, [], _write_html(entry.content.text, export), export)


def _write_question(entry: Entry, export: MoodleExport) -> str:
    content = entry.content
    if content.type is QuestionType.CLOZE:
        content = _replace_gap_with_blank(content, export)
    question = fit_question(content, entry.labels.points, _SITE)
    export.lost.update(question.losses)
    content, write_html = question.content, partial(_write_html, export=export)
    if not question.shuffles:
        export.lost.add(MAY_BE_SHUFFLED)
    tags = export.write_tags(entry, content)
    if (points := question.find_points(entry.labels.points)) is not None:
        tags.append(f"points:{points:g}")
        export.lost.add("Points are only a tag: Moodle gives every GIFT question one mark")
    answers, feedback = list(_write_answers(question, export)), write_html(content.solution)
    to_markup = partial(_to_markup, export=export)
    if content.type is QuestionType.ESSAY and (model := question.write_model_answer(to_markup)):
        export.lost.add("The model answer becomes part of the general feedback")
        feedback = escape(model) + feedback
    if feedback:
        answers.append("####" + feedback)
    head = _write_head(entry, tags, escape(question.write_stem(to_markup)), export)
    head += "{#" if content.type is QuestionType.NUMERICAL else "{"
    return "\n\t".join([head, *answers]) + "\n}"


def _replace_gap_with_blank(content: Content, export: MoodleExport) -> Content:
    if len(content.gaps) > 1:
        raise Invalid("GIFT holds only one gap in a question. Moodle XML holds more.")
    export.lost.add("A question with one gap becomes multiple choice, numerical or short answer")
    (gap,) = content.gaps
    blank = BLANK.replace("_", "\\_")
    text = GAP_MARK.sub(lambda mark: blank if int(mark[1]) == 1 else mark[0], content.text)
    content = Content(text, solution=content.solution, passage=content.passage, shuffle=content.shuffle)
    if len(options := drop_repeats(gap.options)) > 1:
        choices = tuple(Choice(option, option in gap.answers) for option in options)
        require_sound(replace(content, type=QuestionType.MULTIPLE_ANSWER, choices=choices))
        return replace(content, type=QuestionType.MULTIPLE_CHOICE, choices=choices)  # any right one will do
    content = replace(content, answer="".join(gap.answers[:1]), alternatives=gap.answers[1:])
    return (
        replace(content, type=QuestionType.NUMERICAL, tolerance=gap.tolerance) if gap.tolerance else content
    )


def _to_markup(text: str, export: MoodleExport) -> str:
    def address(image: str) -> str:
        if image not in export.images:
            return image
        return (
            f"data:{mimetypes.guess_type(image)[0]};base64,{base64.b64encode(export.images[image]).decode()}"
        )

    return to_html(text, address).strip().replace("->", "-&gt;") if text else ""


def _write_html(text: str, export: MoodleExport) -> str:
    return escape(_to_markup(text, export))


def _write_answers(question: SiteQuestion, export: MoodleExport) -> Iterator[str]:
    content = question.content
    match content.type:
        case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER:
            for choice, weight in zip(content.choices, compute_weights(content), strict=True):
                single_sign = "=" if choice.correct else "~"
                sign = single_sign if content.type is QuestionType.MULTIPLE_CHOICE else f"~%{weight}%"
                feedback = "#" + _write_html(choice.feedback, export) if choice.feedback else ""
                yield sign + _write_html(choice.text, export) + feedback
            if content.type is QuestionType.MULTIPLE_CHOICE and all(c.correct for c in content.choices):
                raise Invalid("All of its gap's options are right, which GIFT would read as a short answer.")
        case QuestionType.TRUE_FALSE:
            yield content.answer.upper()
        case QuestionType.NUMERICAL:
            yield from (f"={each.value}:{each.tolerance or 0}" for each in export.list_numbers(question.key))
        case QuestionType.SHORT_ANSWER:
            for text in question.key.spellings:
                marker = "[plain]" if FORMAT.match(text) or WEIGHT.match(text) else ""
                yield f"=%100%{marker}{escape(escape_wildcards(text))}"
        case QuestionType.MATCHING:
            for pair, match in zip(content.choices, question.matches, strict=True):
                yield f"={_write_html(pair.text, export)} -> {escape(match)}"
        case QuestionType.ORDERING:
            raise Invalid("GIFT has no ordering questions. Moodle XML has.")
        case QuestionType.ESSAY | QuestionType.CLOZE:
            pass  # an essay's braces are empty, and a cloze question has become another type by now
        case _:
            assert_never(content.type)
