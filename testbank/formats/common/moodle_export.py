"""Fits questions to what Moodle accepts, for the writers of Moodle XML and GIFT."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from testbank.content import Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common import moodle_tags, weighted_answers
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.markup.html_writing import to_html, to_words
from testbank.formats.reading import Reading, Skipped, Written, describe_losses
from testbank.question_types import KeyKind, QuestionType


class MoodleExport:
    """One file that is being written, with a count of what it could not hold."""

    def __init__(self, topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str) -> None:
        self.topic_folders = {topic.id: (topic.unit, topic.name) for topic in topics}
        self.has_prerequisites = any(topic.prerequisites for topic in topics)
        self.images = images
        self.title = title
        self.skipped: list[Skipped] = []
        self.losses: Counter[str] = Counter()
        self.lost: set[str] = set()  # from the question in hand

    def write_blocks(
        self,
        entries: Sequence[Entry],
        category: Callable[[str], str],
        question: Callable[[Entry, "MoodleExport"], str],
    ) -> Iterator[str]:
        """Yield each question that can be written, after its category where that changes."""
        current = ""
        for number, entry in enumerate(entries, 1):
            self.lost = set()
            try:
                block = question(entry, self)
            except Invalid as error:
                self.skipped.append(Skipped(entry.id or entry.where or f"Question {number}", str(error)))
                continue
            self._note_losses(entry, block)
            main_topic = next(iter(entry.labels.topics), "")
            folders = self.topic_folders.get(main_topic, (main_topic,))
            path = moodle_tags.write_category(entry.category or [self.title, *folders])
            if path != current:
                yield category(current := path)
            yield block

    def _note_losses(self, entry: Entry, block: str) -> None:
        checks = {
            "The source is left out": entry.labels.source,
            "Labels that are only estimates are left out of the tags": entry.labels.estimated,
            "Choices are not shuffled, as Moodle cannot fix just one": has_fixed_choice(entry.content),
            "An image is missing from the bank": any(n not in self.images for n in entry.content.image_names),
            "Control characters are left out": NOT_XML.search(block),
        }
        self.losses.update(sorted(self.lost | {loss for loss, applies in checks.items() if applies}))

    def finish(self, text: str) -> Written:
        """Return the finished file, with what was skipped and lost."""
        losses = describe_losses(self.losses)
        if self.has_prerequisites:
            losses.append("The prerequisites of topics are left out.")
        return Written(NOT_XML.sub("", text).encode(), self.skipped, losses)

    def write_tags(self, entry: Entry, written_as: Content) -> list[str]:
        """Return the tags for the entry's labels, and for its type if it is written as another."""
        tags = moodle_tags.write_label_tags(entry)
        if written_as.type in moodle_tags.STAND_IN_TYPES.get(entry.content.type, ()):
            tags.append(f"type:{entry.content.type}")
        if any(len(tag) > moodle_tags.LONGEST_TAG for tag in tags):
            self.lost.add(f"Moodle will cut a topic's tag to {moodle_tags.LONGEST_TAG} characters")
        return tags

    def strip_formatting(self, text: str) -> str:
        """Return plain text for a place where Moodle holds no formatting, and note any loss."""
        if not is_plain(text):
            self.lost.add("Formatting and images are left out of gaps, typed answers and matches")
        return to_plain_text(text)

    def fit_question(self, content: Content) -> Content:
        """Return the nearest question that Moodle accepts, or raise `Invalid`.

        One bad question would stop Moodle's whole import.
        """
        question_type = content.type
        if question_type.picks_choices and not any(c.correct for c in content.choices):
            raise Invalid("Moodle needs a right choice, and none is marked.")
        if question_type is QuestionType.TRUE_FALSE and not content.answer:
            raise Invalid("Moodle needs to know whether the answer is true or false.")
        if question_type is QuestionType.MATCHING and len(content.choices) < 2:
            raise Invalid("Moodle needs at least two options to match.")
        if question_type is QuestionType.MATCHING and any(choice.feedback for choice in content.choices):
            self.lost.add("Feedback on pairs is left out")
        if question_type is QuestionType.NUMERICAL:
            content = self._fit_numerical(content)
        if content.type is QuestionType.SHORT_ANSWER and not content.answer:
            self.lost.add("With no answer to mark against, the question becomes an essay")
            return replace(content, type=QuestionType.ESSAY)
        if content.type is QuestionType.SHORT_ANSWER and "$" in content.answer:
            self.lost.add("Moodle marks short answers letter by letter, so check those that hold maths")
        if question_type.key_kind is not KeyKind.ANSWER and content.answer:
            return self.move_answer_to_solution(content)
        return content

    def move_answer_to_solution(self, content: Content) -> Content:
        """Return the question with its model answer at the head of its solution."""
        self.lost.add("The model answer becomes part of the general feedback")
        solution = join_paragraphs(content.answer, *content.alternatives, content.solution)
        return replace(content, answer="", alternatives=(), solution=solution)

    def _fit_numerical(self, content: Content) -> Content:
        if not all(map(weighted_answers.NUMBER.fullmatch, (content.answer, *content.alternatives))):
            self.lost.add("An answer that is not a plain number becomes a short answer, without tolerance")
            return replace(content, type=QuestionType.SHORT_ANSWER, tolerance="")
        tolerance = content.tolerance
        if tolerance.endswith("%") and weighted_answers.NUMBER.fullmatch(tolerance[:-1].strip()):
            self.lost.add("A tolerance in per cent becomes an absolute one")
            share = weighted_answers.parse_decimal(tolerance[:-1], "tolerance") / 100
            tolerance = f"{abs(weighted_answers.parse_decimal(content.answer, 'answer') * share):f}"
        elif tolerance and not weighted_answers.NUMBER.fullmatch(tolerance):
            self.lost.add("A tolerance that is not a number is left out")
            tolerance = ""
        if "," in content.answer + "".join(content.alternatives):
            self.lost.add("An answer with a comma becomes a short answer, without tolerance")
            return replace(content, type=QuestionType.SHORT_ANSWER, tolerance="")
        return replace(content, tolerance=tolerance.replace(",", "."))


def has_fixed_choice(content: Content) -> bool:
    """Whether any choice keeps its place when the others are shuffled."""
    return any(choice.fixed for choice in content.choices)


def to_plain_text(text: str) -> str:
    """Return the Markdown as Moodle's plain fields hold it: on one line, with no formatting."""
    return to_words(text, bracket_images=False)


def is_plain(text: str) -> bool:
    """Whether the text says the same without its formatting."""
    again = Converter(Reading("")).from_plain(to_plain_text(text))
    return again == text or to_html(again, str) == to_html(text, str)


def name_question(entry: Entry) -> str:
    """Return the name that Moodle will list the question by."""
    return " ".join(
        (entry.title or entry.id or to_plain_text(entry.content.text)[:60] or "Question").split()
    )[:255]


def compute_weights(content: Content) -> list[str]:
    """Return each choice's per cent, from those that Moodle allows. Ticking every box earns nothing."""
    if content.type is QuestionType.MULTIPLE_CHOICE:
        return ["100" if choice.correct else "0" for choice in content.choices]
    right = sum(choice.correct for choice in content.choices)
    if right > 20:
        raise Invalid("Moodle cannot share the marks among more than 20 right choices.")
    shares = [100 / right] * right if right <= 10 else [10] * (20 - right) + [5] * (2 * right - 20)
    penalty = -100 / min(max(len(content.choices) - right, 1), 10)
    return [f"{shares.pop() if choice.correct else penalty:.7g}" for choice in content.choices]
