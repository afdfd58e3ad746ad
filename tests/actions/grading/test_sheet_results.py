"""Results that follow the sheets and the regrades, beside anonymous uploads and the bank."""

import pytest

from testbank.actions.bank.statistics import gather_statistics, load_observed_figures
from testbank.actions.grading import corrections
from testbank.actions.grading.grades import compute_grades
from testbank.actions.grading.guards import change_sheets
from testbank.actions.grading.settings import change_settings, use_sheets_for_results
from testbank.actions.grading.sheet_results import refresh_overdue_results
from testbank.actions.papers.key_corrections import find_key_corrections
from testbank.actions.results.corrected_keys import list_unapplied_items
from testbank.actions.results.follow_up import request_follow_up
from testbank.actions.results.marks import remove_results, upload_marks
from testbank.actions.results.summary import summarise_results
from testbank.content import Content
from testbank.errors import Invalid
from tests.support.graded_papers import build_sheet, choose_from, find_printed, make_quiz, store_sheets
from tests.support.result_builders import marks_file

pytestmark = pytest.mark.django_db(transaction=True)


def make_sat_quiz(role="instructor"):
    paper = make_quiz([choose_from("One?"), choose_from("Two?")], versions=2, role=role)
    picks = zip("1234", "ABAB", "abbb", "aaac", strict=True)
    store_sheets(paper, *(build_sheet(paper, id, version, q1=one, q2=two) for id, version, one, two in picks))
    return paper


def read_p_values(paper):
    return {one["question"]: one["p_value"] for one in summarise_results(paper)["forms"][0]["questions"]}


def regrade(paper, id, picks="", **how):
    how = how or {"accept": list(find_printed(paper, id, picks)[1])}
    question = paper.course.questions.get(slug=id)
    corrections.correct_question(paper.owner, paper, question, **how)
    return question


def upload(paper, *picks):
    """Upload version A's letters. Each student's pick for q1 is given, or their points; q2 is right."""
    rows = []
    for pick in picks:
        number, letter = find_printed(paper, "q1", pick if pick.isalpha() else "")
        cells = dict([(number, letter or pick), find_printed(paper, "q2", "a")])
        rows.append(["A", cells["1"], cells["2"]])
    return upload_marks(paper.owner, paper, marks_file(rows, ["Version"]))


def test_results_follow_the_sheets_and_each_regrade():
    paper = make_sat_quiz()
    change_settings(paper.owner, paper, penalty=1)
    assert read_p_values(paper) == {"q1": 0.25, "q2": 0.75}
    assert request_follow_up(paper.owner, paper).title == "Follow-up to Midterm"
    question = regrade(paper, "q1", "b")
    [figures] = [one for one in summarise_results(paper)["forms"][0]["questions"] if one["question"] == "q1"]
    keyed = [(draw["letter"], draw["students"]) for draw in figures["choices"] if draw["correct"]]
    assert (figures["p_value"], keyed) == (0.75, [(find_printed(paper, "q1", "b")[1], 3)])
    regrade(paper, "q1", full_credit=True)
    assert read_p_values(paper)["q1"] == 1
    assert summarise_results(paper)["topics"][0]["share"] == 0.75
    regrade(paper, "q1", drop=True)
    assert read_p_values(paper) == {"q2": 0.75}
    corrections.undo_correction(paper.owner, paper, question)
    assert read_p_values(paper) == {"q1": 0.25, "q2": 0.75}


def test_incomplete_sheets_and_questions_do_not_count():
    paper = make_quiz([choose_from("One?"), Content("Why?", "essay", answer="So.")])
    sheets = [build_sheet(paper, id, q1=pick) for id, pick in zip("123455", "aabbbb", strict=True)]
    sheets[3].doubts = list(sheets[3].answers)
    first, second, *_ = store_sheets(paper, *sheets, build_sheet(paper, "6"))
    assert (read_p_values(paper), summarise_results(paper)["left_out"]) == ({"q1": 2 / 3}, 4)
    for sheet, expected in ((first, {"q1": 2 / 3}), (second, {"q1": 1, "q2": 0.5})):
        with change_sheets(paper.owner, paper):
            sheet.marks = {find_printed(paper, "q2")[0]: 1}
            sheet.save()
        assert read_p_values(paper) == expected


def test_a_regraded_question_counts_in_the_bank_only_under_the_key_that_scored_it():
    paper = make_sat_quiz("curator")
    regrade(paper, "q2", full_credit=True)
    question = regrade(paper, "q1", "b")
    before = gather_statistics(paper.owner, question)
    assert (before.students, before.suspect_key) == (0, True)
    assert gather_statistics(paper.owner, paper.course.questions.get(slug="q2")).students == 0
    assert corrections.mend_bank(paper.owner, paper, question)
    question.refresh_from_db()
    assert question.version.content == choose_from("One?", "b")
    after = gather_statistics(paper.owner, question)
    assert (after.students, after.p_value, after.suspect_key) == (4, 0.75, False)
    assert load_observed_figures(paper.course_id)["q1", question.version.content.fingerprint] == (4, 0.75)
    assert find_key_corrections(paper) == []
    corrections.undo_correction(paper.owner, paper, question)
    assert len(find_key_corrections(paper)) == 1


def test_an_instructor_proposes_the_key_and_two_answers_need_a_person():
    paper = make_sat_quiz()
    with pytest.raises(Invalid, match="Edit the question in the bank"):
        corrections.mend_bank(paper.owner, paper, regrade(paper, "q1", "ab"))
    question = regrade(paper, "q1", "b")
    assert not corrections.mend_bank(paper.owner, paper, question)
    assert question.proposals.get().content == choose_from("One?", "b")
    with pytest.raises(Invalid, match="already proposed"):
        corrections.mend_bank(paper.owner, paper, question)


def test_an_anonymous_upload_stays_until_the_author_chooses_the_sheets():
    paper = make_sat_quiz()
    with pytest.raises(Invalid, match="erase the sheets first"):
        remove_results(paper.owner, paper)
    assert "now come from this file" in upload(paper, "a", "a").notes[-1]
    store_sheets(paper, build_sheet(paper, "5", q1="a", q2="a"))
    assert (summarise_results(paper)["students"], len(compute_grades(paper))) == (2, 5)
    use_sheets_for_results(paper.owner, paper)
    assert summarise_results(paper)["students"] == 5
    upload(paper, "a")
    remove_results(paper.owner, paper)
    refresh_overdue_results()
    assert summarise_results(paper)["students"] == 5


def test_a_regrade_applies_to_the_next_anonymous_upload():
    paper = make_quiz([choose_from("One?"), choose_from("Two?")], versions=2)
    upload(paper, "a", "b", "c", "1")
    regrade(paper, "q1", "ab")
    assert (read_p_values(paper)["q1"], len(list_unapplied_items(paper))) == (0.375, 1)
    with pytest.raises(Invalid, match="No sheet is complete"):
        use_sheets_for_results(paper.owner, paper)
    assert read_p_values(paper)["q1"] == 0.375
    upload(paper, "a", "b", "c", "1")
    assert (read_p_values(paper)["q1"], list_unapplied_items(paper)) == (0.625, [])
    regrade(paper, "q1", full_credit=True)
    regrade(paper, "q2", drop=True)
    upload(paper, "a", "c")
    assert (read_p_values(paper), summarise_results(paper)["forms"][0]["points"]) == ({"q1": 1}, 2)
