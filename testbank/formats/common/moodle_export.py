"""What the writers of Moodle XML and GIFT share: categories, names, tags and grades."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from testbank.content import Content, Entry, TopicEntry
from testbank.errors import Invalid
from testbank.formats.common import moodle_tags
from testbank.formats.common.site_export import Losses, gather_by_passage, name_passage, to_name
from testbank.formats.common.site_questions import require_sound
from testbank.formats.common.typed_keys import Number, TypedKey
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.markup.html_writing import to_words
from testbank.formats.reading import Skipped, Written
from testbank.question_types import QuestionType

LONGEST_ID = 100
MAY_BE_SHUFFLED = (
    "GIFT cannot say that choices keep their order, and shuffling these can make their keys false. "
    "Untick “Shuffle the choices?” on each in Moodle, or export Moodle XML"
)
BESIDE_PASSAGE = (
    "A passage is a description just before its questions. Put it on their page of the quiz, "
    "and do not shuffle them or draw them at random"
)


class MoodleExport:
    """One file that is being written, with what it could not hold."""

    def __init__(self, topics: Sequence[TopicEntry], images: Mapping[str, bytes], title: str) -> None:
        self.topic_folders = {topic.id: (topic.unit, topic.name) for topic in topics}
        self.has_prerequisites = any(topic.prerequisites for topic in topics)
        self.images = images
        self.title = title
        self.skipped: list[Skipped] = []
        self.losses = Losses(images, named_in_full=[MAY_BE_SHUFFLED])
        self.lost: set[str] = set()  # from the question in hand

    def write_blocks(
        self,
        entries: Sequence[Entry],
        category: Callable[[str], str],
        description: Callable[[Entry, "MoodleExport"], str],
        question: Callable[[Entry, "MoodleExport"], str],
    ) -> Iterator[str]:
        """Yield each question that can be written, after its category where that changes, and its passage."""
        current = ""
        for passage, group in gather_by_passage(entries):
            blocks = [block for each in group if (block := self._try_question(*each, question))]
            if not blocks:
                continue
            if (path := self._find_category(group[0][1])) != current:
                yield category(current := path)
            if passage:
                name = name_passage(passage, len(blocks))
                yield description(Entry(Content(passage.text), id=passage.id, title=name), self)
            yield from blocks

    def _try_question(self, number: int, entry: Entry, write: Callable[[Entry, "MoodleExport"], str]) -> str:
        self.lost = set()
        try:
            require_sound(entry.content)
            block = write(entry, self)
        except Invalid as error:
            self.skipped.append(Skipped(entry.id or entry.where or f"Question {number}", str(error)))
            return ""
        checks = {
            "The source is left out": entry.labels.source,
            "Labels that are only estimates are left out of the tags": entry.labels.estimated,
            BESIDE_PASSAGE: entry.content.passage,
        }
        self.losses.add(entry, number, self.lost | {loss for loss, applies in checks.items() if applies})
        return block

    def _find_category(self, entry: Entry) -> str:
        main_topic = next(iter(entry.labels.topics), "")
        folders = entry.category or [self.title, *self.topic_folders.get(main_topic, (main_topic,))]
        return moodle_tags.write_category([to_name(folder) for folder in folders])

    def finish(self, text: str) -> Written:
        """Return the finished file, with what was skipped and lost."""
        losses = self.losses.describe()
        if self.has_prerequisites:
            losses.append("The prerequisites of topics are left out.")
        return Written(NOT_XML.sub("", text).encode(), self.skipped, losses)

    def write_id(self, entry: Entry) -> str:
        """Return the entry's ID number. A cut one could be another question's, so a long one is left out."""
        if len(number := to_name(entry.id)) <= LONGEST_ID:
            return number
        self.lost.add(f"An id of more than {LONGEST_ID} characters is left out")
        return ""

    def list_numbers(self, key: TypedKey) -> tuple[Number, ...]:
        """Return a numerical question's accepted numbers, and note a tolerance that Moodle cannot keep."""
        if any(number.percent for number in key.numbers):
            self.lost.add("A tolerance in per cent becomes an absolute one")
        return key.numbers

    def write_tags(self, entry: Entry, written_as: Content) -> list[str]:
        """Return the tags for the entry's labels, and for its type if it is written as another."""
        tags = [to_name(tag) for tag in moodle_tags.write_label_tags(entry)]
        if written_as.type in moodle_tags.STAND_IN_TYPES.get(entry.content.type, ()):
            tags.append(f"type:{entry.content.type}")
        if any(len(tag) > moodle_tags.LONGEST_TAG for tag in tags):
            self.lost.add(f"Moodle will cut a topic's tag to {moodle_tags.LONGEST_TAG} characters")
        return tags


def name_question(entry: Entry) -> str:
    """Return the name that Moodle will list the question by. It drops anything that looks like a tag."""
    for name in map(to_name, (entry.title, entry.id)):
        if re.sub(r"<(?!\s)[^>]*>?", "", name).strip():
            return name
    return to_name(to_words(entry.content.text, bracket_images=False)[:60].replace("<", "< ")) or "Question"


def escape_wildcards(answer: str) -> str:
    """Return a short answer in which * stands for itself."""
    return answer.replace("*", "\\*")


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
