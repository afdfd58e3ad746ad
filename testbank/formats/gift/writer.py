"""Writes GIFT, escaped as strictly as Moodle reads it."""

import base64
import mimetypes
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from testbank.content import Choice, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.gift.escapes import escape
from testbank.formats.gift.reader import BLANK, FORMAT, WEIGHT
from testbank.formats.markup.html_writing import to_html
from testbank.formats.moodle_xml.fitting import Export, is_plain, name, plain, weights
from testbank.formats.reading import Written


def write(
    entries: Sequence[Entry], topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str
) -> Written:
    export = Export(topics, images, title)
    return export.written("\n\n".join(export.blocks(entries, "$CATEGORY: {}".format, _question)) + "\n")


def _question(entry: Entry, export: Export) -> str:
    content = entry.content
    if content.type == "ordering":
        raise Invalid("GIFT has no ordering questions. Moodle XML has.")
    if content.type == "cloze":
        content = _missing_word(content, export)
    content = export.fitted(content)
    if content.type == "essay" and content.answer:
        content = export.answer_in_solution(content)
    notes = [f"id:{entry.id}"] if entry.id else []
    notes += [f"tag:{tag}" for tag in export.tags(entry, content)]
    if entry.labels.points is not None:
        notes.append(f"tag:points:{entry.labels.points:g}")
        export.lost.add("Points are only a tag: Moodle gives every GIFT question one mark")
    comment = " ".join("[" + " ".join(note.split()).replace("]", "\\]") + "]" for note in notes)
    answers = list(_answers(content, export))
    if content.solution:
        answers.append("####" + _html(content.solution, export))
    head = f"::{escape(name(entry))}::[html]{_html(content.text, export)}{{"
    head += "#" if content.type == "numerical" else ""
    return (f"// {comment}\n" if notes else "") + "\n\t".join([head, *answers]) + "\n}"


def _missing_word(content: Content, export: Export) -> Content:
    if len(content.gaps) > 1:
        raise Invalid("GIFT holds only one gap in a question. Moodle XML holds more.")
    export.lost.add("A question with one gap becomes multiple choice, numerical or short answer")
    (gap,) = content.gaps
    content = Content(content.text.replace("[[1]]", BLANK.replace("_", "\\_")), solution=content.solution)
    if gap.options:
        choices = tuple(Choice(option, option in gap.answers) for option in gap.options)
        return replace(content, type="multiple_choice", choices=choices)
    content = replace(content, answer="".join(gap.answers[:1]), alternatives=gap.answers[1:])
    return replace(content, type="numerical", tolerance=gap.tolerance) if gap.tolerance else content


def _html(text: str, export: Export) -> str:
    def address(image: str) -> str:
        if image not in export.images:
            return image
        return (
            f"data:{mimetypes.guess_type(image)[0]};base64,{base64.b64encode(export.images[image]).decode()}"
        )

    # An arrow would make Moodle take the question for matching, and a leading % for a weight.
    markup = to_html(text, address).strip().replace("->", "-&gt;") if text else ""
    return escape(f"<p>{markup}</p>" if markup.startswith(("%", "[")) else markup)


def _answers(content: Content, export: Export) -> Iterator[str]:
    accepted = (content.answer, *content.alternatives)
    match content.type:
        case "multiple_choice" | "multiple_answer":
            for choice, weight in zip(content.choices, weights(content), strict=True):
                single_sign = "=" if choice.correct else "~"
                sign = single_sign if content.type == "multiple_choice" else f"~%{weight}%"
                feedback = "#" + _html(choice.feedback, export) if choice.feedback else ""
                yield sign + _html(choice.text, export) + feedback
        case "true_false":
            yield content.answer.upper()
        case "numerical":
            yield from (f"={answer}:{content.tolerance or 0}" for answer in accepted)
        case "short_answer":
            yield from ("=%100%" + _typed(answer, export) for answer in accepted)
        case "matching":
            for pair in content.choices:
                yield f"={_html(pair.text, export)} -> {escape(export.typed(pair.match))}"


def _typed(answer: str, export: Export) -> str:
    text = plain(answer)
    if "->" in text or not is_plain(answer):
        export.lost.add("A short answer with formatting or an arrow is written as HTML: mark it by hand")
        return "[html]" + _html(answer, export)
    marker = "[plain]" if FORMAT.match(text) or WEIGHT.match(text) else ""
    return marker + escape(text.replace("*", "\\*"))
