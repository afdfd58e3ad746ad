import pytest

import assembly
from testbank.actions.bank.questions import delete_question
from testbank.actions.papers.assembling import MAX_PICKS
from tests.support.builders import make_paper


@pytest.fixture
def deleting(course, curator, monkeypatch):
    """Makes the curator delete a question that the engine has just picked, so many times."""

    def arrange(times):
        solve, deleted = assembly.solve, []

        def solve_then_delete(*args, **kwargs):
            result = solve(*args, **kwargs)
            if len(deleted) < times:
                deleted.append(result.forms[0].questions[0])
                delete_question(curator, course.questions.get(slug=deleted[-1]))
            return result

        monkeypatch.setattr(assembly, "solve", solve_then_delete)
        return deleted

    return arrange


def test_the_paper_is_picked_again_without_the_deleted_question(course, instructor, deleting):
    deleted = deleting(1)
    paper = make_paper(instructor, course)
    slugs = [item.version.question.slug for item in paper.items.all()]
    assert (paper.job.state, len(slugs)) == ("done", 4)
    assert slugs == paper.result["forms"][0]["questions"]
    assert deleted[0] not in slugs


def test_a_deleted_question_that_was_asked_for_is_named(course, instructor, deleting):
    deleting(1)
    paper = make_paper(instructor, course, length=1, rules={"include": ["q2"]})
    assert paper.job.state == "failed"
    assert "q2" in paper.job.error


def test_endless_deleting_ends_in_words(course, instructor, deleting):
    deleting(MAX_PICKS)
    paper = make_paper(instructor, course)
    assert (paper.job.state, paper.result, paper.items.count()) == ("failed", None, 0)
    assert "kept being deleted" in paper.job.error
