"""A course with units, ratings and both quick and written questions."""

from testbank.content import RATINGS, Choice, Content, Entry, Labels, TopicEntry
from testbank.question_types import QuestionType
from tests.support.builders import make_course_from, make_paper

UNITS = ("Cells", "Genes", "Species")
TOPICS = [TopicEntry(f"t{n}", f"Topic {n}", unit=UNITS[n // 2]) for n in range(6)]
MIXED = {"types": {"essay": [2, 2]}}


def make_planned_course():
    """Create six topics, each with four multiple-choice questions worth 1 and two essays worth 5."""
    entries = []
    for topic in TOPICS:
        for n in range(6):
            id, choices = f"{topic.id}-{n}", (Choice("Yes", correct=True), Choice("No"))
            content = Content(f"{id}: which?", QuestionType.MULTIPLE_CHOICE, choices=choices)
            if n > 3:
                content = Content(f"{id}: discuss.", QuestionType.ESSAY, answer="Anything sound.")
            points = 5 if n > 3 else 1
            labels = Labels((topic.id,), 2, 1, points=points, minutes=2 * points, rating=RATINGS[n % 3])
            entries.append(Entry(content, labels, id))
    return make_course_from("BIO", TOPICS, entries)


def make_planned_paper(user, course, rules=None, **settings):
    """Assemble four multiple-choice questions and two essays, evenly spread."""
    rules = {"spread": True, **MIXED, **(rules or {})}
    return make_paper(user, course, **{"length": 6, "key_topics": [], "rules": rules, **settings})
