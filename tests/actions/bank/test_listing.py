"""Search through its index, paging and the course's counts, at any size."""

import random

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.lists import list_addresses
from testbank.actions.bank.courses import create_course
from testbank.actions.bank.listing import QuestionPages, count_questions, search_questions
from testbank.actions.bank.topics import write_topics
from testbank.actions.bank.versions import NewVersion, write_versions
from testbank.actions.core.actors import OPERATOR
from testbank.actions.core.locks import change_bank
from testbank.content import Content, Labels, TopicEntry
from testbank.printing import Rendered
from tests.management.banks import write_bank
from tests.support import servers
from tests.support.builders import make_user

TEXTS = [
    r"Find $\frac{x^2}{\ln x}$ for the Cylinder.",
    "求函数的导数，并说明理由。",
    'Is 100% of a_b "NEAR" (c OR d)*, or -e:f?',
    "Die Straße, l'été and ΣΟΦΟΣ 🙂🙂🙂",
]


@pytest.fixture
def big(db):
    course = create_course(OPERATOR, "BIG", "A large course")
    write_topics(course, [TopicEntry("limits", "Limits", ())])
    return course


def write(course, texts):
    labels = Labels(topics=("limits",), bloom=3, steps=1)
    new_versions = [
        NewVersion(f"q{n}", Content(type="short_answer", text=text), labels, Rendered("<p>Why?</p>", "", ()))
        for n, text in enumerate(texts)
    ]
    with change_bank(course):
        write_versions(OPERATOR, course, new_versions)
    course.refresh_from_db()


def found(course, words):
    return [question.slug for question in search_questions(course.questions.all(), words)]


def test_search_finds_exactly_what_a_scan_would(big):
    write(big, TEXTS)
    chance = random.Random(0)
    pieces = [text[at : at + size] for text in TEXTS for at in range(len(text)) for size in (2, 3, 7)]
    stored = dict(big.questions.values_list("slug", "search_text"))
    for words in [*pieces, *("".join(chance.sample(pieces, 2)) for _ in range(100)), "a%b", "1_0", '"""']:
        expected = [slug for slug, text in stored.items() if all(w in text for w in words.casefold().split())]
        assert found(big, words) == expected, words


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's own index")
def test_the_index_follows_edits_and_deletions(big):
    write(big, ["A ladder slides.", "A tank drains."])
    write(big, ["A balloon rises."])
    big.questions.filter(slug="q1").delete()
    assert [found(big, word) for word in ("ladder", "balloon", "tank")] == [[], ["q0"], []]
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO question_search (question_search, rank) VALUES ('integrity-check', 1)")


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's own index")
def test_migrating_mends_an_index_that_lost_its_triggers(big):
    with connection.cursor() as cursor:
        cursor.execute("DROP TRIGGER question_search_insert")
    write(big, ["A ladder slides."])
    assert found(big, "ladder") == []
    emit_post_migrate_signal(0, False, "default")
    assert found(big, "ladder") == ["q0"]


def test_postgresql_can_search_through_its_index(tmp_path):
    script = """
from testbank.actions.bank.listing import search_questions
connection.cursor().execute("SET enable_seqscan = off")
print(search_questions(Question.objects.order_by(), "Derivative").explain())
"""
    with servers.postgresql() as url:
        site = servers.Installation(tmp_path, {"DATABASE_URL": url})
        site.manage("import_course", "CALC", write_bank(tmp_path / "bank"))
        plan = site.manage("shell", "-c", f"from django.db import connection{script}").stdout
    assert "Index Scan on question_search" in plan


@pytest.mark.parametrize("size", [0, 1, 3, 7, 12])
def test_pages_hold_every_question_once_and_in_order(big, size):
    write(big, ["Why?"] * size)
    pages = [[question.slug for question in page] for page in QuestionPages(big.questions.all(), 3)]
    slugs = [f"q{n}" for n in range(size)]
    assert pages == [slugs[start : start + 3] for start in range(0, size or 1, 3)]


def test_the_counts_follow_a_change(big):
    for size in (2, 5):
        write(big, ["Why?"] * size)
        assert (count_questions(big).health["ready"], count_questions(big).ready) == (
            size,
            {(big.topics.get().pk, 3): size},
        )


def test_ten_times_the_questions_take_the_same_queries(big, client):
    client.force_login(make_user("curator", big, "curator"))

    def queries(address):
        with CaptureQueriesContext(connection) as made:
            assert client.get(address).status_code == 200
        return len(made)

    counts = []
    for size in (8, 80):
        write(big, [TEXTS[0]] * size)
        counts.append({name: queries(address) for name, address in list_addresses("limits").items()})
    assert counts[0] == counts[1]
