"""Offering a file's categories, and the topics that its labels name but the course lacks, as topics."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from testbank.actions.bank.topic_graph import pick_topic_id
from testbank.actions.core.validation import tidy_name
from testbank.actions.imports.ids import is_valid_id
from testbank.content import Entry, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_TOPICS


@dataclass(frozen=True)
class TopicOffer:
    """A category or an unknown label of a file, and the topic that it would become."""

    source: str  # the label, or the category's folders joined by " / "
    is_label: bool
    questions: int
    name: str  # of a topic that exists, or else of a new one
    wanted: bool


class TopicIndex:
    """A graph's topics, found by id or by name in any case."""

    def __init__(self, topics: Iterable[TopicEntry]) -> None:
        self.names = {topic.id: topic.name for topic in topics}
        self._ids = {id.casefold(): id for id in self.names}
        self._ids |= {name.casefold(): id for id, name in reversed(self.names.items())}

    def find_id(self, text: str) -> str | None:
        """Return the id of the topic with this name or id, in any case."""
        return self._ids.get(text.casefold())

    def add_topic(self, name: str, wished_id: str) -> TopicEntry:
        """Add a topic, under the wished id if that is valid and free."""
        free = is_valid_id(wished_id) and wished_id not in self.names
        topic = TopicEntry(wished_id if free else pick_topic_id(name, set(self.names)), name)
        self.names[topic.id], self._ids[name.casefold()] = name, topic.id
        return topic

    def resolve_names(self, labels: Labels) -> Labels:
        """Return the labels with ids in place of any topics that they give by name."""
        ids = (topic if topic in self.names else self.find_id(topic) or topic for topic in labels.topics)
        return replace(labels, topics=tuple(dict.fromkeys(ids)))


def build_offers(entries: Sequence[Entry], topics: TopicIndex, may_add: bool) -> list[TopicOffer]:
    """Return an offer for each unknown label, and for each category of questions that have no topic."""
    labels = Counter(topic for entry in entries for topic in entry.labels.topics if topic not in topics.names)
    categories = Counter(entry.category for entry in entries if entry.category and not entry.labels.topics)
    found = [(label, True, count, label) for label, count in labels.items()]
    found += [(" / ".join(path), False, count, path[-1]) for path, count in categories.items()]
    room = MAX_TOPICS - len(topics.names) if may_add else 0
    offers = []
    for source, is_label, count, name in found[:MAX_TOPICS]:
        name = tidy_name(name)
        known = topics.find_id(name)
        room -= known is None
        wanted = bool(known or (name and room >= 0))
        offers.append(TopicOffer(source, is_label, count, topics.names[known] if known else name, wanted))
    return offers


class TopicChoices:
    """The offers as they were answered: the topics to add, and where each question goes."""

    def __init__(self, offers: Iterable[TopicOffer], graph: Sequence[TopicEntry], may_add: bool) -> None:
        self.new_topics: list[TopicEntry] = []
        self._topics = TopicIndex(graph)
        self._chosen: dict[tuple[bool, str], str | None] = {}
        for offer in offers:
            self._chosen[offer.is_label, offer.source] = (
                self._resolve_offer(offer, may_add) if offer.wanted else None
            )

    def _resolve_offer(self, offer: TopicOffer, may_add: bool) -> str:
        if known := self._topics.find_id(offer.name):
            return known
        if not offer.name:
            raise Invalid(f"Name a topic for “{offer.source}”, or untick it.")
        if not may_add:
            raise Invalid(
                f"There is no topic “{offer.name}”, and only a curator can add one. Choose another."
            )
        self.new_topics.append(self._topics.add_topic(offer.name, offer.source if offer.is_label else ""))
        return self.new_topics[-1].id

    def apply_to_labels(self, labels: Labels) -> Labels:
        """Return the labels with the chosen topics, and without those that were declined."""
        ids = (self._chosen.get((True, topic), topic) for topic in labels.topics)
        return replace(
            labels, topics=tuple(dict.fromkeys(id for id in ids if id and id in self._topics.names))
        )

    def apply_to_category(self, folders: Sequence[str]) -> str:
        """Return the folder path to store for a question.

        The labelling queue suggests the topic that the innermost folder is named after, so the path ends in
        the chosen topic's name.
        """
        if (key := (False, " / ".join(folders))) not in self._chosen:
            return key[1]
        if (topic := self._chosen[key]) is None:
            return " / ".join(folder for folder in folders if not self._topics.find_id(folder))
        name = self._topics.names[topic]
        return key[1] if folders[-1].casefold() == name.casefold() else f"{key[1]} / {name}"
