"""Grades, held to a naive calculation that knows only what was printed and what each student meant."""

import random
from fractions import Fraction

import pytest

from testbank.actions.grading.corrections import correct_question
from testbank.actions.grading.grades import compute_grades
from testbank.actions.grading.scoring import Lack, QuestionKey, ScoringRules, score_answers
from testbank.actions.grading.settings import change_settings
from testbank.actions.papers.exams import build_exam
from testbank.content import Choice, Content, Gap, Part
from testbank.models import Sheet
from testbank.printing.question import arrange_exam
from tests.support.graded_papers import build_sheet, choose_from, make_quiz, store_roster, store_sheets

pytestmark = pytest.mark.django_db(transaction=True)

LETTERS = "ABCDEFGH"


def list_every_type(n):
    pairs = (Choice("cat", match="purr"), Choice("lion", match="purr"), Choice("dog", match="bark"))
    gaps = (Gap(("red",), ("red", "green", "blue")), Gap(("up", "high"), ("down", "up", "high")))
    return [
        choose_from(f"One {n}?", "abcd"[n]),
        choose_from(f"Several {n}?", ("ac", "bcd")[n], "multiple_answer"),
        choose_from(f"No key {n}?", ""),
        Content(f"True {n}?", "true_false", answer=("True", "False")[n]),
        Content(f"Match {n}.", "matching", (*pairs, Choice("", match="moo"))),
        Content(f"Order {n}.", "ordering", tuple(map(Choice, ("wash", "rinse", "spin", "dry")))),
        Content(f"Gaps {n}: [[1]] [[2]]", "cloze", gaps=gaps),
        Content(f"Write {n}: [[1]]", "cloze", gaps=(Gap(("word",)),)),
        Content(f"Parts {n}.", "essay", parts=(Part("Why?", 0.5), Part("How?", 1.5))),
        Content(f"Number {n}?", "numerical", answer="4"),
    ]


def list_printed_rows(number, content, printed):
    """Return each row's options as the paper prints them, and the right ones, all as words."""
    shown = ["".join(choice.itertext()).strip() for choice in printed.choices]
    options = dict(zip(LETTERS, shown, strict=False))
    if content.type == "true_false":
        return {number: ({"T": "True", "F": "False"}, {content.answer})}
    if content.type == "matching":
        return {f"{number}.{n}": (options, {c.match}) for n, c in enumerate(content.choices, 1) if c.text}
    if content.type == "ordering":
        return {f"{number}.{n}": (options, {step.text}) for n, step in enumerate(content.choices, 1)}
    rows = {number: (options, {c.text for c in content.choices if c.correct})} if content.choices else {}
    for n, (gap, line) in enumerate(zip(content.gaps, printed.gap_options, strict=False), 1):
        words = sorted(gap.options, key="".join(line.itertext()).index)
        rows[f"{number}.{n}"] = (dict(zip(LETTERS, words, strict=False)), set(gap.answers))
    return rows


def score_naively(content, rows, answers, part_marks, penalty):
    """Return the share of a question's points that the marked letters earn."""
    said = [({options[x] for x in answers[name]}, right, options) for name, (options, right) in rows.items()]
    if content.type == "multiple_answer":
        [(words, right, options)] = said
        mistaken = bool(words - right)
        share = Fraction(len(words & right), len(right))
        share -= Fraction(len(words - right), len(options) - len(right)) if mistaken else 0
    else:
        good = [len(words) == 1 and words <= right for words, right, _ in said]
        mistaken = any(words and not ok for (words, *_), ok in zip(said, good, strict=True))
        share = Fraction(sum(good), len(good))
    if share == 1 or (part_marks and share > 0):
        return share
    return -penalty if mistaken else 0


def test_grades_agree_with_a_naive_calculation_across_forms_and_versions():
    paper = make_quiz([*list_every_type(0), *list_every_type(1)], versions=3, length=10, forms=2)
    printed = {}
    for sat in [(form, version) for form in (1, 2) for version in "ABC"]:
        exam = build_exam(paper, *sat)
        printed[sat] = [
            (str(n), item, list_printed_rows(str(n), item.content, question))
            for n, (item, question) in enumerate(zip(exam.items, arrange_exam(exam), strict=True), 1)
        ]
    assert len({item.id for own in printed.values() for _, item, _ in own}) == 20
    chance, sheets = random.Random(14), []
    for student in range(120):
        form, version = sat = chance.choice(list(printed))
        answers, marks = {}, {}
        for number, item, rows in printed[sat]:
            for name, (options, right) in rows.items():
                guess = chance.sample(list(options), chance.choice((0, 1, 1, 2)))
                knows = [letter for letter, word in options.items() if word in right]
                knows = knows if item.content.type == "multiple_answer" else knows[-1:]
                answers[name] = "".join(sorted(chance.choice((guess, knows))))
            if item.content.parts:
                marks |= {f"{number}a": chance.choice((0, 0.5)), f"{number}b": chance.choice((0, 1, 1.5))}
            elif not any(right for _, right in rows.values()) or chance.random() < 0.05:
                marks[number] = chance.choice((0, 0.5, 2))
        fields = {"form": form, "version": version, "answers": answers, "marks": marks}
        sheets.append(Sheet(paper=paper, source="typed", student=f"{student:05}", **fields))
    store_sheets(paper, *sheets)

    regrades, floored = {}, 0
    for part_marks, penalty in [(False, 0), (True, 0), (False, 1), (True, Fraction(1, 4))] * 2:
        change_settings(paper.owner, paper, part_marks=part_marks, penalty=float(penalty))
        for sheet, grade in zip(sheets, compute_grades(paper), strict=True):
            total = out_of = Fraction(0)
            for number, item, rows in printed[sheet.form, sheet.version]:
                regrade, worth = regrades.get(item.id), Fraction(item.points)
                by_hand = [Fraction(p) for name, p in sheet.marks.items() if name.rstrip("ab") == number]
                out_of += 0 if regrade == "drop" else worth
                if regrade in ("drop", "full_credit"):
                    total += worth * (regrade == "full_credit")
                elif by_hand:
                    total += sum(by_hand)
                else:
                    rows = {name: (options, regrade or right) for name, (options, right) in rows.items()}
                    total += worth * score_naively(item.content, rows, sheet.answers, part_marks, penalty)
            floored += total < 0
            assert grade.points == pytest.approx(float(max(total, 0)), abs=0.0051)
            assert (grade.out_of, grade.problems) == (out_of, [])
        for form in (1, 2):
            picked = [one for one in printed[form, "A"] if one[0] in one[2]]
            number, item, rows = chance.choice(picked)
            letters = chance.sample(list(options := rows[number][0]), 2)
            regrades[item.id] = {options[letter] for letter in letters}
            correct_question(paper.owner, paper, paper.course.questions.get(slug=item.id), accept=letters)
        id, how = (
            chance.choice(printed[chance.choice((1, 2)), "A"])[1].id,
            ("drop", "full_credit")[part_marks],
        )
        regrades[id] = how
        correct_question(paper.owner, paper, paper.course.questions.get(slug=id), **{how: True})
    assert floored


@pytest.mark.parametrize(
    ("answer", "points"), [("AB", 4), ("A", 2), ("ABC", 2), ("ABCD", -1), ("AC", -1), ("C", -1), ("", 0)]
)
def test_part_marks_give_nothing_for_filling_in_everything(answer, points):
    key = QuestionKey("1", 0, 4, {"1": frozenset("AB")}, "ABCD", several=True)
    assert score_answers([key], {"1": answer}, {}, ScoringRules(True, 0.25))[0].points == points


@pytest.mark.parametrize(
    ("marks", "points", "lack"),
    [
        ({}, 0, Lack.UNMARKED),
        ({"1a": 1}, 1, Lack.UNMARKED),
        ({"1": 2.5}, 2.5, None),
        ({"1": 2.5, "1a": 1, "1b": 0}, 1, None),
        ({"1a": 9, "1b": 1}, 2, Lack.IMPOSSIBLE),
    ],
)
def test_a_question_with_parts_is_marked_whole_or_part_by_part(marks, points, lack):
    [score] = score_answers([QuestionKey("1", 0, 3, parts={"1a": 1, "1b": 2})], {}, marks, ScoringRules())
    assert (score.points, score.lack) == (points, lack)


def test_a_grade_says_all_that_keeps_it_from_being_final():
    paper = make_quiz([choose_from("One?"), Content("Why?", "essay", answer="So.")])
    whole = {"q1": "a", "marks": {"q2": 1}}
    sheets = [build_sheet(paper, student, **whole) for student in ("007", "", "2", "2", "3", "4")]
    [letters], [written] = sheets[0].answers, sheets[0].marks
    sheets[4].doubts, sheets[5].version = ["id", letters], "Z"
    sheets += [build_sheet(paper, "5", q1="a"), build_sheet(paper, "6", marks={"q2": 1}, source="scan")]
    sheets += [build_sheet(paper, student, **whole) for student in ("80", "90")]
    sheets[-1].id_confirmed = True
    store_sheets(paper, *sheets)
    store_roster(paper, {"7": "Ada"} | {id: f"Student {id}" for id in "23456"})
    grades = compute_grades(paper)
    assert (grades[0].name, grades[0].points, grades[0].out_of) == ("Ada", 3, 4)
    assert [grade.problems for grade in grades] == [
        [],
        ["It has no id."],
        *[["Another sheet has the same id."]] * 2,
        ["The id is in doubt.", f"To review: question {letters}."],
        ["The paper has no such form or version."],
        [f"Not marked yet: question {written}."],
        [f"A page is missing, with question {letters}."],
        ["The id is not in the class list."],
        [],
    ]
