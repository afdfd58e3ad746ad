"""Making questions usable at once: topics from their categories, and estimates for their other labels."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from testbank.actions.bank.suggesting import load_examples
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.bank.versions import NewVersion
from testbank.actions.imports.topic_offers import TopicChoices
from testbank.content import Labels, TopicEntry
from testbank.labelling import Sample, SuggestedLabels, Suggester
from testbank.labelling.estimates import add_estimates
from testbank.labelling.first_guess import guess_bloom, guess_steps
from testbank.models import Course

CONFIDENT = 0.9  # the least chance of being right at which a suggested topic is taken
_LEAST_TOPICS = 3  # among fewer, a suggestion is confident for want of a rival


class Estimator:
    """Fills in what questions lack, a batch at a time. It writes nothing."""

    def __init__(self, course: Course, choices: TopicChoices) -> None:
        self._course, self._choices = course, choices
        self._suggester: Suggester | None = None
        self._used: set[str] = set()

    def complete_versions(self, versions: Sequence[NewVersion], files: Sequence[str]) -> list[NewVersion]:
        """Return the versions with every label. `files` has the name of the file that each came from.

        One whose category or file was given no topic comes back as it was.
        """
        guesses = self._guess_labels(versions)
        done = [
            replace(version, labels=self._complete_labels(version, file, guess))
            for version, file, guess in zip(versions, files, guesses, strict=True)
        ]
        self._used.update(topic for version in done for topic in version.labels.topics)
        return done

    def list_topics(self, graph: Sequence[TopicEntry]) -> list[TopicEntry]:
        """Return the topics to write, in teaching order: the new ones that were used, and some of `graph`.

        A topic of the graph is given a unit only while it has neither a unit nor questions.
        """
        filled = set(self._course.topics.exclude(tags=None).values_list("slug", flat=True))
        empty = [topic for topic in graph if not topic.unit and topic.id not in filled]
        units = self._choices.units
        topics = [replace(topic, unit=units[topic.id]) for topic in empty if topic.id in units]
        places = {id: place for place, id in enumerate(units)}
        ordered = sorted([*topics, *self._choices.new_topics], key=lambda topic: places.get(topic.id, -1))
        return [topic for topic in ordered if topic.id in self._used]

    def _complete_labels(self, version: NewVersion, file: str, guess: SuggestedLabels) -> Labels:
        labels, guessed_topic = version.labels, ""
        if not labels.topics and version.category:
            if topic := self._choices.get_category_topic(version.category):
                labels = replace(labels, topics=(topic,))
        elif not labels.topics and (topic := self._choices.get_file_topic(file)):
            is_sure = guess.confidence >= CONFIDENT and self._knows_topics
            guessed_topic = guess.topics[0] if is_sure and self._choices.is_mere_name(file) else topic
        if not (labels.topics or guessed_topic):
            return labels
        return add_estimates(version.content, labels, guess.bloom, guess.steps, guessed_topic)

    def _guess_labels(self, versions: Sequence[NewVersion]) -> list[SuggestedLabels]:
        """Return a guess for each version: from the course's own labels if it has any, else from wording."""
        if all(version.labels.complete for version in versions):
            return [SuggestedLabels((), (), v.labels.bloom or 1, v.labels.steps or 1) for v in versions]
        if not self._examples:
            return [SuggestedLabels((), (), guess_bloom(v.content), guess_steps(v.content)) for v in versions]
        samples = [Sample(version.content, version.category) for version in versions]
        self._suggester = self._suggester or Suggester(load_topics(self._course.pk), self._examples, samples)
        return self._suggester.suggest(samples)

    @cached_property
    def _examples(self) -> list[Sample]:
        return load_examples(self._course)

    @cached_property
    def _knows_topics(self) -> bool:
        return len({example.topic for example in self._examples} - {""}) >= _LEAST_TOPICS
