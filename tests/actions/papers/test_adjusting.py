from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

import assembly
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.questions import delete_question, revise_question
from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.core.actors import OPERATOR
from testbank.actions.jobs import lifecycle
from testbank.actions.papers import (
    adjusting,
    arrangements,
    blueprints,
    drafts,
    managing,
    redoing,
    replacements,
)
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.papers.sections import order_questions, set_sections
from testbank.content import Content
from testbank.errors import Invalid
from testbank.models import Job, Paper
from tests.support.builders import make_course, make_paper, work


@pytest.fixture
def paper(course, instructor):
    return make_paper(instructor, course)


def at(paper, number, form=1):
    return paper.items.get(form=form - 1, position=number - 1)


def ids(paper, form=1):
    """Also checks that the items, the result, the report and the printed order agree."""
    paper.refresh_from_db()
    items, report = list(paper.items.filter(form=form - 1)), paper.report["forms"][form - 1]
    found = [item.version.question.slug for item in items]
    assert found == paper.forms[form - 1]["questions"] == [told["id"] for told in report["questions"]]
    assert [item.position for item in items] == list(range(len(items)))
    assert report["points"]["got"] == sum(item.points for item in items)
    assert report["scores"] == pytest.approx(paper.forms[form - 1]["scores"])
    assert [item for item, _ in arrangements.load_places(paper, form)] == items
    return found


def spare(paper):
    return paper.course.questions.exclude(versions__items__paper=paper).filter(status="ready").first()


def broken(paper, form=1):
    ids(paper, form)
    return [breach["rule"] for breach in paper.report["forms"][form - 1]["broken"]]


def state(paper):
    paper.refresh_from_db()
    return paper.result, paper.report, paper.sections, paper.adjusted, list(paper.items.values())


def edit(question, content=None, status=None, **labels):
    version = question.version
    revise_question(OPERATOR, question, content or version.content, replace(version.labels, **labels), status)


def redo(user, paper):
    redoing.request_redo(user, paper)
    return work(paper.job)


def test_pinning_and_reordering_keep_the_claim(paper, instructor):
    a, b, c, d = ids(paper)
    adjusting.pin_item(instructor, at(paper, 1), True)
    adjusting.move_item(instructor, at(paper, 1), 3)
    adjusting.set_points(instructor, at(paper, 1), at(paper, 1).points)
    assert (ids(paper), at(paper, 3).pinned) == ([b, c, a, d], True)
    assert (paper.adjusted, paper.result["status"]) == (False, "optimal")
    assert drafts.describe_last_change(paper) == "Moved question 1"


def test_a_swap_has_the_effect_that_was_promised(paper, instructor, course):
    before, offers = paper.report["forms"][0], replacements.find_replacements(instructor, at(paper, 2))
    assert len({offer.question for offer in offers}) == 5
    offer = offers[-1]
    adjusting.swap_item(instructor, at(paper, 2), offer.question)
    assert (ids(paper)[1], at(paper, 2).points) == (offer.question.slug, offer.points)
    asked = assembly.Blueprint.from_dict(paper.blueprint.settings)
    after = paper.report["forms"][0]
    assert after == assembly.explain(load_bank(course).bank, asked, ids(paper))
    assert after["scores"]["fitness"] == pytest.approx(before["scores"]["fitness"] + offer.fitness_change)
    assert (paper.adjusted, paper.result["status"], paper.result["bound"]) == (True, "feasible", None)


def test_a_broken_rule_is_flagged_and_swaps_count_changed_points(course, instructor):
    paper = make_paper(instructor, course, rules={"points": [0, 16]})
    assert {offer.points for offer in replacements.find_replacements(instructor, at(paper, 2), 20)} == {
        2,
        3,
        4,
    }
    adjusting.set_points(instructor, at(paper, 2), 1)
    adjusting.set_points(instructor, at(paper, 1), 14 - at(paper, 3).points - at(paper, 4).points)
    assert {offer.points for offer in replacements.find_replacements(instructor, at(paper, 2), 20)} == {2}
    adjusting.set_points(instructor, at(paper, 1), 40.5)
    adjusting.remove_item(instructor, at(paper, 2))
    assert (broken(paper), paper.result["status"]) == (["length", "points"], "breaks_rules")


def test_every_step_is_undone_in_turn(paper, instructor, monkeypatch):
    monkeypatch.setattr(drafts, "UNDO_STEPS", 8)
    adjusting.pin_item(instructor, at(paper, 4), True)
    states = []
    for change in (
        lambda: adjusting.pin_item(instructor, at(paper, 1), True),
        lambda: adjusting.set_points(instructor, at(paper, 1), 7),
        lambda: order_questions(instructor, paper, "type"),
        lambda: adjusting.add_item(instructor, paper, 1, spare(paper)),
        lambda: adjusting.swap_item(instructor, at(paper, 2), spare(paper)),
        lambda: redo(instructor, paper),
        lambda: adjusting.remove_item(instructor, at(paper, 1)),
        lambda: set_sections(instructor, paper, []),
    ):
        states.append(state(paper))
        change()
        assert ids(paper)
    while states:
        drafts.undo_change(instructor, paper)
        assert ids(paper)
        assert state(paper) == states.pop()
    assert (paper.adjusted, drafts.describe_last_change(paper)) == (False, "")
    with pytest.raises(Invalid, match="nothing to undo"):
        drafts.undo_change(instructor, paper)


def test_undo_cannot_bring_back_a_deleted_question(paper, instructor):
    question = at(paper, 1).version.question
    adjusting.remove_item(instructor, at(paper, 1))
    delete_question(OPERATOR, question)
    with pytest.raises(Invalid, match="deleted from the bank"):
        drafts.undo_change(instructor, paper)
    assert len(ids(paper)) == 3


def test_mistakes_change_nothing(paper, instructor, curator, monkeypatch):
    stale = at(paper, 1)
    adjusting.swap_item(instructor, at(paper, 1), spare(paper))
    edit(retired := spare(paper), status="retired")
    item, before = at(paper, 2), state(paper)
    for words, action, *arguments in (
        ("no longer on this paper", adjusting.remove_item, stale),
        ("no longer on this paper", replacements.find_replacements, stale),
        ("already question 2", adjusting.add_item, paper, 1, item.version.question),
        ("is retired", adjusting.swap_item, item, retired),
        ("no such question", adjusting.swap_item, item, make_course("OTHER", 1).questions.get()),
        ("no form 2", adjusting.add_item, paper, 2, spare(paper)),
        ("from 1 to 4", adjusting.move_item, item, 5),
        ("no section 1", adjusting.move_item, item, 1, 1),
        ("Points must", adjusting.set_points, item, float("nan")),
        ("already has the newest", adjusting.update_version, item),
        ("order must", order_questions, paper, "colour"),
        ("needs a title", set_sections, paper, [{"title": " "}]),
        ("plain text", set_sections, paper, [{"title": "A\0"}]),
    ):
        with pytest.raises(Invalid, match=words):
            action(instructor, *arguments)
    with pytest.raises(PermissionDenied):
        adjusting.remove_item(curator, item)
    monkeypatch.setattr(adjusting, "MAX_LENGTH", 4)
    with pytest.raises(Invalid, match="at most 4"):
        adjusting.add_item(instructor, paper, 1, spare(paper))
    assert state(paper) == before
    for _ in range(3):
        adjusting.remove_item(instructor, at(paper, 1))
    with pytest.raises(Invalid, match="last question"):
        adjusting.remove_item(instructor, at(paper, 1))


def test_a_finalised_paper_refuses_all_but_can_be_copied(course, instructor):
    paper = make_paper(instructor, course, rules={"not_in_last": 1})
    adjusting.set_points(instructor, at(paper, 1), 9)
    item = Paper.objects.get().items.first()  # read before it was finalised
    finalise_paper(instructor, paper)
    before = state(paper)
    for action, *arguments in (
        *(
            (action, item)
            for action in (adjusting.remove_item, replacements.find_replacements, adjusting.update_version)
        ),
        *((action, item, 1) for action in (adjusting.pin_item, adjusting.move_item, adjusting.set_points)),
        *((action, paper) for action in (drafts.undo_change, redoing.request_redo)),
        (adjusting.swap_item, item, spare(paper)),
        (adjusting.add_item, paper, 1, spare(paper)),
        (order_questions, paper, "type"),
        (set_sections, paper, []),
    ):
        with pytest.raises(Invalid, match="finalised"):
            action(instructor, *arguments)
    copy = managing.copy_paper(instructor, paper)
    assert (ids(copy), at(copy, 1).points, broken(copy)) == (ids(paper), 9, ["not_in_last"])
    assert (copy.title, copy.finalised, drafts.describe_last_change(paper)) == ("Midterm (copy)", None, "")
    adjusting.remove_item(instructor, at(copy, 1))
    managing.delete_paper(instructor, copy)
    assert state(paper) == before


def test_a_draft_keeps_its_versions_until_told(paper, instructor):
    first, second = at(paper, 1), at(paper, 2)
    minutes = paper.report["forms"][0]["minutes"]["got"]
    edit(first.version.question, minutes=first.version.labels.minutes + 50, points=11)
    edit(second.version.question, status="retired", points=12)
    adjusting.set_points(instructor, second, 1)
    assert (broken(paper), paper.report["forms"][0]["minutes"]["got"]) == ([], minutes)
    assert first.version.question not in [
        o.question for o in replacements.find_replacements(instructor, first, 20)
    ]
    adjusting.update_version(instructor, first)
    adjusting.update_version(instructor, second)
    assert (broken(paper), paper.report["forms"][0]["minutes"]["got"]) == ([], minutes + 50)
    assert (at(paper, 1).points, at(paper, 2).points) == (11, 1)


@pytest.mark.parametrize("merged", [True, False])
def test_a_draft_outlives_its_key_topic(course, instructor, merged):
    paper = make_paper(instructor, course, scope=["chain-rule"], rules={"min_per_key_topic": 2})
    item = next(item for item in paper.items.all() if item.version.labels.topics == ("chain-rule",))
    _, derivatives, chain = course.topics.all()
    merge_topics(OPERATOR, chain, derivatives) if merged else delete_topic(OPERATOR, chain)
    adjusting.set_points(instructor, item, 8)
    adjusting.pin_item(instructor, item, True)
    order_questions(instructor, paper, "prerequisites")
    assert broken(paper) == []
    assert {topic["id"]: topic["name"] for topic in paper.report["topics"]}["chain-rule"] == "Chain rule"
    other = next(one for one in paper.items.all() if one.version.labels.topics != ("chain-rule",))
    assert replacements.find_replacements(instructor, other)
    assert redo(instructor, paper).state == "done"
    assert item.version.question.slug in ids(paper)


def test_orders_and_sections(paper, instructor):
    def sections():
        ids(paper)
        return [paper.sections[item.section]["title"] for item in paper.items.all()]

    edit(essay := spare(paper), Content("Discuss.", type="essay"))
    order_questions(instructor, paper, "type")
    adjusting.swap_item(instructor, at(paper, 1), essay)
    adjusting.add_item(instructor, paper, 1, spare(paper))
    assert sections() == ["Short answer"] * 4 + ["Essay"]
    set_sections(instructor, paper, [paper.sections[1], {"title": "Warm-up"}])
    assert sections() == ["Essay"] + ["Warm-up"] * 4
    adjusting.move_item(instructor, at(paper, 5), 5, section=1)
    order_questions(instructor, paper, "difficulty")
    assert sections() == ["Essay"] * 2 + ["Warm-up"] * 3
    set_sections(instructor, paper, paper.sections[1:])
    assert sections() == ["Warm-up"] * 5
    order_questions(instructor, paper, "type")
    order_questions(instructor, paper, "difficulty")
    loads = [round(told["difficulty"], 9) for told in paper.report["forms"][0]["questions"]]
    assert (paper.sections, loads) == ([], sorted(loads))
    order_questions(instructor, paper, "prerequisites")
    topics = [item.version.labels.topics[0] for item in paper.items.all()]
    assert topics == sorted(topics, key=["limits", "derivatives", "chain-rule"].index)


def test_redo_keeps_the_pinned_with_their_points(course, instructor):
    paper = make_paper(instructor, course, rules={"points": [0, 16], "exclude": ["q1"]})
    adjusting.swap_item(instructor, at(paper, 2), course.questions.get(slug="q1"))
    adjusting.set_points(instructor, at(paper, 2), 9)
    adjusting.pin_item(instructor, at(paper, 2), True)
    before = ids(paper)
    assert redo(instructor, paper).state == "done"
    assert (ids(paper)[1], at(paper, 2).points, broken(paper)) == ("q1", 9, ["exclude"])
    assert set(ids(paper)) & set(before) == {"q1"}
    assert Job.objects.count() == 1


def test_a_redo_that_fails_or_is_cancelled_leaves_the_paper(course, instructor, monkeypatch):
    paper = make_paper(instructor, course, rules={"points": [0, 16]})
    adjusting.pin_item(instructor, at(paper, 1), True)
    adjusting.set_points(instructor, at(paper, 1), 50)
    before = state(paper)
    assert "points" in redo(instructor, paper).error
    assert (state(paper), paper.job.state) == (before, "failed")
    drafts.undo_change(instructor, paper)
    before = state(paper)
    assert paper.job.state == "done"

    redoing.request_redo(instructor, paper)
    for action in (drafts.undo_change, finalise_paper, redoing.request_redo):
        with pytest.raises(Invalid, match="being picked anew"):
            action(instructor, paper)
    solve = redoing.solve_again

    def cancel_at_the_last_moment(*arguments, **options):
        result = solve(*arguments, **options)
        lifecycle.cancel_job(instructor, paper.job)
        return result

    monkeypatch.setattr(redoing, "solve_again", cancel_at_the_last_moment)
    assert (work(paper.job).state, state(paper)) == ("cancelled", before)


def test_redo_says_when_it_has_nothing_to_change(course, instructor):
    paper = make_paper(instructor, course, length=12)
    assert "no other questions" in redo(instructor, paper).error
    paper.items.update(pinned=True)
    with pytest.raises(Invalid, match="Every question is pinned"):
        redoing.request_redo(instructor, paper)


def test_parallel_forms_stay_apart(course, instructor):
    paper = make_paper(instructor, course, forms=2)
    offered = {offer.question.slug for offer in replacements.find_replacements(instructor, at(paper, 1), 20)}
    assert offered == {f"q{n}" for n in range(1, 13)} - {*ids(paper), *ids(paper, 2)}
    adjusting.swap_item(instructor, at(paper, 1), at(paper, 1, form=2).version.question)
    assert broken(paper) == broken(paper, 2) == ["max_overlap"]
    before = ids(paper), ids(paper, 2)
    assert redo(instructor, paper).state == "done"
    assert broken(paper) == broken(paper, 2) == []
    assert not set(before[0]) & set(ids(paper))
    assert not set(before[1]) & set(ids(paper, 2))


def test_only_the_picked_alternative_changes(course, instructor):
    paper = make_paper(instructor, course, alternatives=3)
    with pytest.raises(Invalid, match="Pick one"):
        adjusting.remove_item(instructor, at(paper, 1))
    managing.pick_alternative(instructor, paper, 2)
    with pytest.raises(Invalid, match="Pick alternative 1"):
        adjusting.remove_item(instructor, at(paper, 1))
    first = ids(paper)
    redo(instructor, paper)
    adjusting.remove_item(instructor, at(paper, 1, form=2))
    assert (ids(paper), broken(paper, 2), paper.result["status"]) == (first, ["length"], "breaks_rules")
    managing.pick_alternative(instructor, paper, 1)
    assert Paper.objects.get().result["status"] == "feasible"


def test_a_saved_blueprint_outlives_its_paper(paper, instructor, curator, course):
    saved = blueprints.save_blueprint(instructor, paper, " Autumn ")
    for name, words in (("Autumn", "already have"), (" ", "a name"), ("a\nb", "one line")):
        with pytest.raises(Invalid, match=words):
            blueprints.save_blueprint(instructor, paper, name)
    settings = paper.blueprint.settings
    managing.delete_paper(instructor, paper)
    assert list(course.blueprints.values_list("name", "settings")) == [("Autumn", settings)]
    with pytest.raises(PermissionDenied):
        blueprints.delete_blueprint(curator, saved)
    blueprints.delete_blueprint(instructor, saved)
    assert not course.blueprints.exists()
