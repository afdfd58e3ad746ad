"""What writing Moodle XML and writing GIFT share: fitting a question to what Moodle accepts."""

import html
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from testbank.content import PICKED_FROM, Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.markup.html_writing import to_html
from testbank.formats.markup.rich_text import Converter
from testbank.formats.moodle_xml import filing, keys
from testbank.formats.reading import Reading, Skipped, Written


class Export:
    """One file on its way out, with a count of what it could not hold."""

    def __init__(self, topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str) -> None:
        self.topic_names = {topic.id: topic.name for topic in topics}
        self.has_prerequisites = any(topic.prerequisites for topic in topics)
        self.images = images
        self.title = title
        self.skipped: list[Skipped] = []
        self.losses: Counter[str] = Counter()
        self.lost: set[str] = set()  # from the question in hand

    def blocks(
        self,
        entries: Sequence[Entry],
        category: Callable[[str], str],
        question: Callable[[Entry, "Export"], str],
    ) -> Iterator[str]:
        """Each question that can be written, after its category where that changes."""
        current = ""
        for number, entry in enumerate(entries, 1):
            self.lost = set()
            try:
                block = question(entry, self)
            except Invalid as error:
                self.skipped.append(Skipped(entry.id or entry.where or f"Question {number}", str(error)))
                continue
            self._note_losses(entry, block)
            main_topic = [self.topic_names.get(topic, topic) for topic in entry.labels.topics[:1]]
            path = filing.write_category(entry.category or [self.title, *main_topic])
            if path != current:
                yield category(current := path)
            yield block

    def _note_losses(self, entry: Entry, block: str) -> None:
        checks = {
            "The source is left out": entry.labels.source,
            "Choices are not shuffled, as Moodle cannot fix just one": has_fixed_choice(entry.content),
            "An image is missing from the bank": any(n not in self.images for n in entry.content.image_names),
            "Control characters are left out": NOT_XML.search(block),
        }
        self.losses.update(sorted(self.lost | {loss for loss, applies in checks.items() if applies}))

    def written(self, text: str) -> Written:
        losses = [f"{loss} ({n:,} question{'s' * (n != 1)})." for loss, n in self.losses.items()]
        if self.has_prerequisites:
            losses.append("The prerequisites of topics are left out.")
        return Written(NOT_XML.sub("", text).encode(), self.skipped, losses)

    def tags(self, entry: Entry, written_as: Content) -> list[str]:
        tags = filing.label_tags(entry)
        if written_as.type in filing.TYPE_TAGS.get(tag := f"type:{entry.content.type}", ()):
            tags.append(tag)
        if any(len(tag) > filing.LONGEST_TAG for tag in tags):
            self.lost.add(f"Moodle will cut a topic's tag to {filing.LONGEST_TAG} characters")
        return tags

    def typed(self, text: str) -> str:
        """For the places where Moodle holds no formatting."""
        if not is_plain(text):
            self.lost.add("Formatting and images are left out of gaps, typed answers and matches")
        return plain(text)

    def fitted(self, content: Content) -> Content:
        """The nearest question that Moodle accepts. One bad question would stop its whole import."""
        kind = content.type
        if kind in PICKED_FROM and not any(c.correct for c in content.choices):
            raise Invalid("Moodle needs a right choice, and none is marked.")
        if kind == "true_false" and not content.answer:
            raise Invalid("Moodle needs to know whether the answer is true or false.")
        if kind == "matching" and len(content.choices) < 2:
            raise Invalid("Moodle needs at least two options to match.")
        if kind == "matching" and any(choice.feedback for choice in content.choices):
            self.lost.add("Feedback on pairs is left out")
        if kind == "numerical":
            content = self._numerical(content)
        if content.type == "short_answer" and not content.answer:
            self.lost.add("With no answer to mark against, the question becomes an essay")
            return replace(content, type="essay")
        if content.type == "short_answer" and "$" in content.answer:
            self.lost.add("Moodle marks short answers letter by letter, so check those that hold maths")
        if kind in ("multiple_choice", "multiple_answer", "matching", "ordering", "cloze") and content.answer:
            return self.answer_in_solution(content)
        return content

    def answer_in_solution(self, content: Content) -> Content:
        self.lost.add("The model answer becomes part of the general feedback")
        solution = keys.paragraphs(content.answer, *content.alternatives, content.solution)
        return replace(content, answer="", alternatives=(), solution=solution)

    def _numerical(self, content: Content) -> Content:
        if not all(map(keys.NUMBER.fullmatch, (content.answer, *content.alternatives))):
            self.lost.add("An answer that is not a plain number becomes a short answer, without tolerance")
            return replace(content, type="short_answer", tolerance="")
        tolerance = content.tolerance
        if tolerance.endswith("%") and keys.NUMBER.fullmatch(tolerance[:-1].strip()):
            self.lost.add("A tolerance in per cent becomes an absolute one")
            share = keys.decimal(tolerance[:-1], "tolerance") / 100
            tolerance = f"{abs(keys.decimal(content.answer, 'answer') * share):f}"
        elif tolerance and not keys.NUMBER.fullmatch(tolerance):
            self.lost.add("A tolerance that is not a number is left out")
            tolerance = ""
        if "," in content.answer + "".join(content.alternatives):
            self.lost.add("An answer with a comma becomes a short answer, without tolerance")
            return replace(content, type="short_answer", tolerance="")
        return replace(content, tolerance=tolerance.replace(",", "."))


def has_fixed_choice(content: Content) -> bool:
    return any(choice.fixed for choice in content.choices)


def plain(text: str) -> str:
    markup = re.sub(r'<img [^<>]*?alt="([^"]*)"[^<>]*>', r"\1", to_html(text, str))
    return " ".join(html.unescape(re.sub(r"<[^<>]*>", "", re.sub(r"</p>|<br ?/?>", " ", markup))).split())


def is_plain(text: str) -> bool:
    """Whether the text says the same without its formatting."""
    again = Converter(Reading("")).plain(plain(text))
    return again == text or to_html(again, str) == to_html(text, str)


def name(entry: Entry) -> str:
    """Moodle lists questions by name."""
    return " ".join((entry.title or entry.id or plain(entry.content.text)[:60] or "Question").split())[:255]


def weights(content: Content) -> list[str]:
    """Each choice's per cent, from Moodle's short list. Ticking every box does not earn the marks."""
    if content.type == "multiple_choice":
        return ["100" if choice.correct else "0" for choice in content.choices]
    right = sum(choice.correct for choice in content.choices)
    if right > 20:
        raise Invalid("Moodle cannot share the marks among more than 20 right choices.")
    shares = [100 / right] * right if right <= 10 else [10] * (20 - right) + [5] * (2 * right - 20)
    penalty = -100 / min(max(len(content.choices) - right, 1), 10)
    return [f"{shares.pop() if choice.correct else penalty:.7g}" for choice in content.choices]
