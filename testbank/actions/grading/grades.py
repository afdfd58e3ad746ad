"""Each student's grade, and what still keeps it from being final. The caller checks who may know."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from testbank.actions.grading.key_lookup import load_keys
from testbank.actions.grading.roster_lookup import Matches, match_students
from testbank.actions.grading.scoring import (
    Lack,
    QuestionScore,
    ScoringRules,
    add_up_scores,
    round_points,
    score_answers,
)
from testbank.models import Grading, Paper, Sheet

ID_DOUBT = "id"
MOST_NAMED = 8


@dataclass(frozen=True)
class Grade:
    """One sheet's grade. Whoever shows its points shows its `problems` too."""

    sheet: Sheet
    name: str  # from the class list, or else from the sheet
    points: float
    out_of: float
    scores: list[QuestionScore]  # in the order that the student's own version printed
    problems: list[str]  # sentences that name no student
    shares_id: bool
    doubts: list[str]  # as `list_sheet_doubts` gives them

    @property
    def final(self) -> bool:
        """Whether nothing is left to check."""
        return not self.problems

    @property
    def percent(self) -> float | None:
        """Its points as a percentage, or None if none were on offer."""
        return round_points(100 * self.points / self.out_of) if self.out_of else None


def get_grading(paper: Paper) -> Grading:
    """Return a paper's grading settings, or the defaults, unsaved, if it has none yet."""
    return Grading.objects.filter(paper=paper).first() or Grading(paper_id=paper.pk)


def compute_grades(paper: Paper) -> list[Grade]:
    """Return the grade of each of a paper's sheets, in the order in which they came in."""
    if not (sheets := list(Sheet.objects.filter(paper=paper))):
        return []
    grading, keys, matches = get_grading(paper), load_keys(paper), match_students(paper)
    rules = ScoringRules(grading.part_marks, grading.penalty)
    shared = {pk for group in matches.shared for pk in group}
    out_of = {name: round_points(math.fsum(key.worth for key in own)) for name, own in keys.items()}
    grades = []
    for sheet in sheets:
        sat, student = (sheet.form, sheet.version or "A"), matches.by_sheet.get(sheet.pk)
        scores = score_answers(keys.get(sat, ()), sheet.answers, sheet.marks, rules)
        problems = list(_list_problems(sheet, scores, matches, sheet.pk in shared))
        name = student.name if student and student.name else sheet.name
        points = add_up_scores(scores)
        doubts = list_sheet_doubts(sheet, matches)
        grades.append(
            Grade(sheet, name, points, out_of.get(sat, 0), scores, problems, sheet.pk in shared, doubts)
        )
    return grades


def list_sheet_doubts(sheet: Sheet, matches: Matches) -> list[str]:
    """Return what to review on a sheet. An id that the class list lacks is in doubt until it is kept."""
    is_unlisted = matches.has_roster and not matches.by_sheet.get(sheet.pk) and not sheet.id_confirmed
    return list(dict.fromkeys([ID_DOUBT] * is_unlisted + sheet.doubts))


def _list_problems(
    sheet: Sheet, scores: Sequence[QuestionScore], matches: Matches, shared: bool
) -> Iterator[str]:
    if not scores:
        yield "The paper has no such form or version."
    listed = matches.by_sheet.get(sheet.pk) is not None
    if ID_DOUBT in sheet.doubts:
        yield "The id is in doubt."
    elif not sheet.student and not listed:
        yield "It has no id."
    elif matches.has_roster and not listed and not sheet.id_confirmed:
        yield "The id is not in the class list."
    if shared:
        yield "Another sheet has the same id."
    if doubts := [name for name in sheet.doubts if name != ID_DOUBT]:
        yield f"To review: {_name_questions(doubts)}."
    lacking = defaultdict(list)
    for score in scores:
        if score.lack:
            lacking[score.lack].append(score.key.number)
    leads = {
        Lack.UNREAD: "A page is missing, with"
        if sheet.source == Sheet.Source.SCAN
        else "No answer entered for",
        Lack.UNMARKED: "Not marked yet:",
        Lack.IMPOSSIBLE: "Too many points for",
    }
    for lack, lead in leads.items():
        if lack in lacking:
            yield f"{lead} {_name_questions(lacking[lack])}."


def _name_questions(numbers: Sequence[str]) -> str:
    more = f" and {len(numbers) - MOST_NAMED} more" if len(numbers) > MOST_NAMED else ""
    return f"question{'s' * (len(numbers) > 1)} {', '.join(numbers[:MOST_NAMED])}{more}"
