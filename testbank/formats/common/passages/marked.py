"""Takes out of a question's text the passage and the parts that its HTML marked, as our exports do."""

import re
from dataclasses import replace

from testbank.content import GAP_MARK, Content, Part, Passage
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.xml_items import parse_number
from testbank.question_types import QuestionType

_CLOSING_GAP = re.compile(r"(.*)\[\[(\d{1,3})\]\]", re.DOTALL)


def restore_marked(content: Content, converter: Converter) -> Content:
    """Return the question with its marked passage and parts as such. What does not fit stays in its text."""
    restored = content
    for text in converter.marked_passages:
        if restored.text.startswith(f"{text}\n\n") and not GAP_MARK.search(text):
            restored = replace(restored, text=restored.text[len(text) :].strip(), passage=Passage(text))
    for text, items in converter.marked_lists:
        if restored.text.endswith(text) and not restored.parts:
            points = (parse_number(stated) for _, stated in items)
            parts = [
                Part(asked, None if share is None else float(share))
                for (asked, _), share in zip(items, points, strict=True)
            ]
            in_parts = replace(restored, text=restored.text.removesuffix(text).strip(), parts=tuple(parts))
            restored = _take_gaps(in_parts) if content.gaps else _take_answers(in_parts, converter, text)
    return content if restored is content or restored.problems() else restored


def _take_answers(content: Content, converter: Converter, asked: str) -> Content:
    """Give the parts the answers that are listed in the model answer or, in GIFT, the feedback."""
    for text, items in converter.marked_lists:
        if text == asked or len(items) != len(content.parts):
            continue
        pairs = zip(content.parts, items, strict=True)
        parts = tuple(replace(part, answer=answer) for part, (answer, _) in pairs)
        if content.answer.endswith(text):
            return replace(content, parts=parts, answer=content.answer.removesuffix(text).strip())
        if text in content.solution and not content.answer:
            answer, _, solution = content.solution.partition(text)
            return replace(content, parts=parts, answer=answer.strip(), solution=solution.strip())
    return content


def _take_gaps(content: Content) -> Content:
    """Make the gap that ends each part its answer. With any other gap, the result is not sound."""
    ends = [found for part in content.parts if (found := _CLOSING_GAP.fullmatch(part.text))]
    numbers = [int(found[2]) for found in ends]
    if numbers != list(range(1, len(content.gaps) + 1)) or len(ends) != len(content.parts):
        return content
    if any(gap.options for gap in content.gaps):
        return content
    tolerances = {gap.tolerance for gap in content.gaps}
    shared = tolerances.pop() if len(tolerances) == 1 else ""
    parts = []
    for part, found, gap in zip(content.parts, ends, content.gaps, strict=True):
        margin = f" ± {gap.tolerance}" if gap.tolerance != shared else ""
        parts.append(replace(part, text=found[1].strip(), answer="".join(gap.answers[:1]) + margin))
    question_type = QuestionType.NUMERICAL if shared else QuestionType.SHORT_ANSWER
    return replace(content, type=question_type, tolerance=shared, gaps=(), parts=tuple(parts))
