"""Uploading a finalised paper's marks. Only figures about the whole class outlive the request."""

from dataclasses import asdict, dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File

from testbank.actions.bank.loading import changing
from testbank.actions.core import audit
from testbank.actions.core.checks import require_owner, require_reader
from testbank.actions.imports.topic_offers import tidy_name
from testbank.actions.papers import arrangements, exams
from testbank.actions.printouts.downloads import Download
from testbank.analysis import Analysis, ItemAnalysis, analyse
from testbank.content import PICKED_FROM
from testbank.errors import Invalid
from testbank.formats import marks
from testbank.formats.files.limits import MAX_FILE_MB, MB
from testbank.models import ItemResult, Marking, Paper, PaperItem
from testbank.printing.exam import Order
from testbank.printing.question import letter

TEMPLATES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_TRUTHS = ("True", "False")


@dataclass(frozen=True)
class Receipt:
    students: int
    notes: list[str]  # what was left out or assumed; not stored


def marks_template(actor: User, paper: Paper, kind: str) -> Download:
    """`kind` is a key of TEMPLATES."""
    require_reader(actor, paper)
    return Download(
        f"Marks for paper {paper.pk}.{kind}", TEMPLATES[kind], marks.template(_sittings(paper), kind)
    )


def upload_marks(actor: User, paper: Paper, file: "File[bytes]") -> Receipt:
    """In place of any earlier results, which a refusal leaves as they were."""
    require_owner(actor, paper.owner, paper.course)
    sittings = _sittings(paper)
    if (size := file.size or 0) > MAX_FILE_MB * MB:
        raise Invalid(f"The file is {size / MB:,.1f} MB, which is over the limit of {MAX_FILE_MB} MB.")
    read = marks.read_marks(file.read(), tidy_name(file.name or "") or "The file", sittings)
    analyses = {
        form: analyse(one.scores, one.points, one.chosen, one.keys) for form, one in read.forms.items()
    }
    marking = Marking(paper=paper, uploaded_by=actor, forms=[_totals(*each) for each in analyses.items()])
    rows = [
        _result(marking, item, order, analysis.students, figures)
        for form, analysis in analyses.items()
        for item, order in arrangements.places_of(paper, form)
        if (figures := analysis.items[item.position]).p_value is not None
    ]
    with changing(paper.course):  # results feed the bank's difficulties
        replaced, _ = Marking.objects.filter(paper=paper).delete()
        marking.save()
        ItemResult.objects.bulk_create(rows)
        audit.record_paper(actor, paper, "Replaced the marks of" if replaced else "Uploaded the marks of")
    return Receipt(read.students, read.notes)


def remove_results(actor: User, paper: Paper) -> None:
    require_owner(actor, paper.owner, paper.course)
    with changing(paper.course):
        removed, _ = Marking.objects.filter(paper=paper).delete()
        if not removed:
            raise Invalid("This paper has no results to remove.")
        audit.record_paper(actor, paper, "Removed the results of")


def _sittings(paper: Paper) -> list[marks.Sitting]:
    if not paper.finalised:
        raise Invalid("Finalise the paper first, so that the marks match what was printed.")
    return [
        marks.Sitting(
            form,
            version if paper.versions > 1 else "",
            [_printed(*place) for place in arrangements.places_of(paper, form, version)],
        )
        for form in exams.form_numbers(paper)
        for version in arrangements.letters_of(paper)
    ]


def _printed(item: PaperItem, order: Order) -> marks.Printed:
    content = item.version.content
    if content.type in PICKED_FROM:
        key = {index for index, choice in enumerate(content.choices) if choice.correct}
        shown = order.choices or range(len(content.choices))
        return marks.Printed(item.position, content.type, item.points, shown, key)
    if content.type == "true_false" and content.answer:
        return marks.Printed(item.position, content.type, item.points, key={_TRUTHS.index(content.answer)})
    return marks.Printed(item.position, content.type, item.points)


def _totals(form: int, analysis: Analysis) -> dict[str, Any]:
    return {"form": form} | {name: value for name, value in analysis.to_dict().items() if name != "items"}


def _result(
    marking: Marking, item: PaperItem, order: Order, students: int, figures: ItemAnalysis
) -> ItemResult:
    """`order` is that of version A, whose letters the choices take."""
    printed = _printed(item, order)
    letters: dict[int | None, str] = {
        choice: _TRUTHS[choice] if printed.type == "true_false" else letter(place)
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
