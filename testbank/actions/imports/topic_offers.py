"""A file's categories, and the topics that its labels name but the course lacks, offered as topics."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from testbank.actions.bank.topics import MAX_TOPICS, free_slug
from testbank.content import Entry, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.models.base import validate_id

LONGEST_NAME = 200


@dataclass(frozen=True)
class Offer:
    source: str  # the label, or the category's folders joined by " / "
    is_label: bool
    questions: int
    name: str  # of a topic that exists, or else of a new one
    wanted: bool


def is_id(text: str) -> bool:
    return len(text) <= LONGEST_NAME and bool(validate_id.regex.match(text))  # type: ignore[union-attr]


def tidy_name(text: str) -> str:
    return " ".join("".join(c if c >= " " and c != "\x7f" else " " for c in text).split())[
        :LONGEST_NAME
    ].strip()


class Topics:
    """A graph's topics, found by id or by name in any case."""

    def __init__(self, topics: Iterable[TopicEntry]) -> None:
        self.names = {topic.id: topic.name for topic in topics}
        self._ids = {id.casefold(): id for id in self.names}
        self._ids |= {name.casefold(): id for id, name in reversed(self.names.items())}

    def find(self, text: str) -> str | None:
        return self._ids.get(text.casefold())

    def add(self, name: str, wished_id: str) -> TopicEntry:
        free = is_id(wished_id) and wished_id not in self.names
        topic = TopicEntry(wished_id if free else free_slug(name, set(self.names)), name)
        self.names[topic.id], self._ids[name.casefold()] = name, topic.id
        return topic

    def by_id(self, labels: Labels) -> Labels:
        """A label may give a topic's name in place of its id."""
        ids = (topic if topic in self.names else self.find(topic) or topic for topic in labels.topics)
        return replace(labels, topics=tuple(dict.fromkeys(ids)))


def offers_for(entries: Sequence[Entry], topics: Topics, may_add: bool) -> list[Offer]:
    labels = Counter(topic for entry in entries for topic in entry.labels.topics if topic not in topics.names)
    categories = Counter(entry.category for entry in entries if entry.category and not entry.labels.topics)
    found = [(label, True, count, label) for label, count in labels.items()]
    found += [(" / ".join(path), False, count, path[-1]) for path, count in categories.items()]
    room = MAX_TOPICS - len(topics.names) if may_add else 0
    offers = []
    for source, is_label, count, name in found[:MAX_TOPICS]:
        name = tidy_name(name)
        known = topics.find(name)
        room -= known is None
        wanted = bool(known or (name and room >= 0))
        offers.append(Offer(source, is_label, count, topics.names[known] if known else name, wanted))
    return offers


class Filing:
    """The offers as they were answered: the topics to add, and where each question goes."""

    def __init__(self, offers: Iterable[Offer], graph: Sequence[TopicEntry], may_add: bool) -> None:
        self.new_topics: list[TopicEntry] = []
        self._topics = Topics(graph)
        self._chosen: dict[tuple[bool, str], str | None] = {}
        for offer in offers:
            self._chosen[offer.is_label, offer.source] = self._topic(offer, may_add) if offer.wanted else None

    def _topic(self, offer: Offer, may_add: bool) -> str:
        if known := self._topics.find(offer.name):
            return known
        if not offer.name:
            raise Invalid(f"Name a topic for “{offer.source}”, or untick it.")
        if not may_add:
            raise Invalid(
                f"There is no topic “{offer.name}”, and only a curator can add one. Choose another."
            )
        self.new_topics.append(self._topics.add(offer.name, offer.source if offer.is_label else ""))
        return self.new_topics[-1].id

    def labels(self, labels: Labels) -> Labels:
        ids = (self._chosen.get((True, topic), topic) for topic in labels.topics)
        return replace(
            labels, topics=tuple(dict.fromkeys(id for id in ids if id and id in self._topics.names))
        )

    def category(self, folders: Sequence[str]) -> str:
        """The labelling queue suggests the topic that the innermost folder is named after."""
        if (key := (False, " / ".join(folders))) not in self._chosen:
            return key[1]
        if (topic := self._chosen[key]) is None:
            return " / ".join(folder for folder in folders if not self._topics.find(folder))
        name = self._topics.names[topic]
        return key[1] if folders[-1].casefold() == name.casefold() else f"{key[1]} / {name}"
