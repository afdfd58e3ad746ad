"""Uploading a finalised paper's marks. Only figures about the whole class outlive the request."""

from dataclasses import asdict, dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File

from testbank.actions.core import audit
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_owner, require_reader
from testbank.actions.core.validation import tidy_name
from testbank.actions.papers import arrangements, exams
from testbank.actions.printouts.downloads import Download
from testbank.analysis import Analysis, QuestionAnalysis, analyse_marks
from testbank.errors import Invalid
from testbank.formats import marks
from testbank.formats.files.limits import MAX_FILE_MB, MB
from testbank.models import ItemResult, Marking, Paper, PaperItem
from testbank.part_points import share_points
from testbank.printing.exam import Order
from testbank.printing.question import format_letter
from testbank.question_types import QuestionType

TEMPLATES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_TRUTHS = ("True", "False")


@dataclass(frozen=True)
class MarksReceipt:
    """What an upload of marks tells its sender."""

    students: int
    notes: list[str]  # what was left out or assumed; not stored


def build_marks_template(actor: User, paper: Paper, kind: str) -> Download:
    """Build an empty sheet for a finalised paper's marks. `kind` is a key of TEMPLATES."""
    require_reader(actor, paper)
    return Download(
        f"Marks for paper {paper.pk}.{kind}",
        TEMPLATES[kind],
        marks.write_template(_list_sittings(paper), kind),
    )


def upload_marks(actor: User, paper: Paper, file: "File[bytes]") -> MarksReceipt:
    """Analyse a file of marks, and store the results in place of any earlier ones.

    A refusal leaves those as they were.
    """
    require_owner(actor, paper.owner, paper.course)
    sittings = _list_sittings(paper)
    if (size := file.size or 0) > MAX_FILE_MB * MB:
        raise Invalid(f"The file is {size / MB:,.1f} MB, which is over the limit of {MAX_FILE_MB} MB.")
    read = marks.read_marks(file.read(), tidy_name(file.name or "") or "The file", sittings)
    analyses = {
        form: analyse_marks(one.scores, one.points, one.chosen, one.keys) for form, one in read.forms.items()
    }
    marking = Marking(
        paper=paper, uploaded_by=actor, forms=[_summarise_form(*each) for each in analyses.items()]
    )
    rows = [
        _build_item_result(marking, item, order, analysis.students, figures)
        for form, analysis in analyses.items()
        for item, order in arrangements.load_places(paper, form)
        if (figures := analysis.items[item.position]).p_value is not None
    ]
    with change_bank(paper.course):  # results feed the bank's difficulties
        replaced, _ = Marking.objects.filter(paper=paper).delete()
        marking.save()
        ItemResult.objects.bulk_create(rows)
        audit.record_paper(actor, paper, "Replaced the marks of" if replaced else "Uploaded the marks of")
    return MarksReceipt(read.students, read.notes)


def remove_results(actor: User, paper: Paper) -> None:
    """Delete a paper's results, so that they no longer count in its questions' statistics."""
    require_owner(actor, paper.owner, paper.course)
    with change_bank(paper.course):
        removed, _ = Marking.objects.filter(paper=paper).delete()
        if not removed:
            raise Invalid("This paper has no results to remove.")
        audit.record_paper(actor, paper, "Removed the results of")


def _list_sittings(paper: Paper) -> list[marks.PrintedVersion]:
    if not paper.finalised:
        raise Invalid("Finalise the paper first, so that the marks match what was printed.")
    return [
        marks.PrintedVersion(
            form,
            version if paper.versions > 1 else "",
            [_describe_printed(*place) for place in arrangements.load_places(paper, form, version)],
        )
        for form in exams.list_form_numbers(paper)
        for version in arrangements.list_letters(paper)
    ]


def _describe_printed(item: PaperItem, order: Order) -> marks.PrintedQuestion:
    content = item.version.content
    if content.type.picks_choices:
        key = {index for index, choice in enumerate(content.choices) if choice.correct}
        shown = order.choices or range(len(content.choices))
        return marks.PrintedQuestion(item.position, content.type, item.points, shown, key)
    if content.type is QuestionType.TRUE_FALSE and content.answer:
        return marks.PrintedQuestion(
            item.position, content.type, item.points, key={_TRUTHS.index(content.answer)}
        )
    parts = share_points(content.parts, item.points)
    return marks.PrintedQuestion(item.position, content.type, item.points, parts=parts)


def _summarise_form(form: int, analysis: Analysis) -> dict[str, Any]:
    return {"form": form} | {name: value for name, value in analysis.to_dict().items() if name != "items"}


def _build_item_result(
    marking: Marking, item: PaperItem, order: Order, students: int, figures: QuestionAnalysis
) -> ItemResult:
    """Build one question's result. `order` is that of version A, whose letters the choices take."""
    printed = _describe_printed(item, order)
    letters: dict[int | None, str] = {
        choice: _TRUTHS[choice] if printed.type == QuestionType.TRUE_FALSE else format_letter(place)
        for place, choice in enumerate(printed.choices)
    }
    draws = [*(figures.choices[choice] for choice in printed.choices), figures.blank] if figures.blank else []
    return ItemResult(
        marking=marking,
        item=item,
        students=students,
        p_value=figures.p_value or 0,
        discrimination=figures.discrimination,
        suspect_key=any(flag.kind == "suspect_key" for flag in figures.flags),
        alpha_if_deleted=figures.alpha_if_deleted,
        choices=[asdict(draw) | {"letter": letters.get(draw.choice, "")} for draw in draws],
        flags=[asdict(flag) | {"letter": letters.get(flag.choice, "")} for flag in figures.flags],
    )
