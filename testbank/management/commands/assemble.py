"""The `assemble` command: a paper from a bank folder and a blueprint."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

import assembly
from assembly.reports import Explanation
from assembly.wording import span
from testbank import printing
from testbank.actions.bank.loading import build_bank
from testbank.actions.core.validation import translate_engine_errors
from testbank.actions.imports.ids import assign_ids
from testbank.actions.papers.assembling import MAX_SEED, explain_forms
from testbank.actions.papers.exams import build_exam_item, estimate_minutes
from testbank.actions.papers.handout import Handout, build_handout
from testbank.actions.papers.key_warnings import find_lopsidedness
from testbank.actions.papers.layouts import get_local_page_size
from testbank.actions.papers.passage_groups import word_reference
from testbank.actions.papers.time_allowed import get_time_limit
from testbank.content import BLOOM_LEVELS, Entry
from testbank.formats.bank_files.images import load_images
from testbank.formats.bank_files.reader import read_folder
from testbank.management.arguments import accept_whole_number
from testbank.management.files import check_destinations, read_json, write_file
from testbank.printing import word
from testbank.printing.languages import LANGUAGES
from testbank.printing.shuffle import versions
from testbank.printing.type_sections import repeats_hint, translate_section

TOPIC_WIDTH = 40
USUAL_TITLE = "Exam"  # printed in the paper's language


class Command(BaseCommand):
    help = "Make a paper from a bank folder and a blueprint. It needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path, help="holds topics.csv and questions.csv")
        parser.add_argument("blueprint", metavar="BLUEPRINT.json", type=Path)
        parser.add_argument("--method", choices=assembly.METHODS, default="auto", help="default auto")
        parser.add_argument(
            "--seed",
            type=accept_whole_number(0, MAX_SEED),
            default=0,
            help="the same seed gives the same paper",
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON, not as a table")
        parser.add_argument(
            "--pdf", metavar="FILE", type=Path, help="write the paper here; several forms get a file each"
        )
        parser.add_argument("--docx", metavar="FILE", type=Path, help="write the paper here, for Word")
        parser.add_argument("--key", metavar="FILE", type=Path, help="write the answer key here")
        parser.add_argument("--title", default=USUAL_TITLE, help="printed on the paper and the key")
        parser.add_argument(
            "--language", choices=list(LANGUAGES), default="en", help="of the fixed words; default en"
        )

    def handle(self, *args: Any, folder: Path, method: str, seed: int, **options: Any) -> None:
        wanted = {"pdf": printing.paper_pdf, "docx": word.paper_docx, "key": printing.key_pdf}
        files = [(options[name], writer) for name, writer in wanted.items() if options[name]]
        check_destinations([path for path, _ in files])
        with translate_engine_errors():
            blueprint = assembly.Blueprint.from_dict(read_json(options["blueprint"]))
            topics, entries = read_folder(folder)
            entries, images = load_images(folder, entries)
            by_id = {entry.id: entry for entry in assign_ids(entries)}
            bank = build_bank(topics, list(by_id.values()))
            result = assembly.solve(bank, blueprint, method=method, seed=seed)
        handout = build_handout(bank, blueprint, result, {id: entry.content for id, entry in by_id.items()})
        result = handout.result
        if options["json"] or not result.forms:
            self.stdout.write(json.dumps(result.to_dict(), indent=2))
        if not result.forms:
            sys.exit("\n".join(["There is no paper.", *_describe_conflicts(result)]))

        reports = explain_forms(bank, blueprint, result)
        names = {topic.id: topic.name for topic in topics}
        kind = "" if len(reports) == 1 else "Alternative" if blueprint.alternatives else "Form"
        if not options["json"]:
            for number, (form, report) in enumerate(zip(result.forms, reports, strict=True), 1):
                heading = [f"{kind} {number}"] if kind else []
                points = handout.points[number - 1]
                lines = [
                    *heading,
                    *_format_table(report, points, by_id, bank.graph),
                    "",
                    *_format_passages(form.questions, bank),
                    *_format_units(report, points, by_id, bank.graph),
                    *_format_scores(report, points, form.weights),
                ]
                self.stdout.write("\n".join([*lines, "\n"] if kind else lines))
            self.stdout.write(_describe_result(result, kind))
        layout = printing.Layout(page_size=get_local_page_size(), language=options["language"])
        for number in range(1, len(reports) + 1) if files else ():
            items = _build_items(handout, number, bank, by_id, names, layout)
            [places] = versions.shuffle_versions(items, 1, seed + number - 1)
            if found := find_lopsidedness([(items[index].content, order) for index, order in places]):
                which = f" of {kind.lower()} {number}" if kind else ""
                self.stderr.write(
                    f"The key{which} is lopsided: {found.describe()}. "
                    "Shuffling cannot help, so reorder some of those questions' choices in the bank."
                )
            exam = printing.Exam(
                title=layout.word("exam") if options["title"] == USUAL_TITLE else options["title"],
                course=folder.resolve().name,
                items=versions.order_items(items, places),
                minutes=get_time_limit(blueprint)
                or estimate_minutes(reports, number, parallel=kind == "Form"),
                images=images,
                layout=layout,
                form=number if kind == "Form" else None,
            )
            for path, writer in files:
                stem = f"{path.stem}-{kind.lower()}-{number}" if kind else path.stem
                write_file(path.with_stem(stem), writer(exam))


def _build_items(
    handout: Handout,
    number: int,
    bank: assembly.Bank,
    entries: Mapping[str, Entry],
    names: dict[str, str],
    layout: printing.Layout,
) -> list[printing.Item]:
    sections = [translate_section(printing.Section(**section), layout) for section in handout.sections]
    items, last = [], None
    for id, points in zip(
        handout.result.forms[number - 1].questions, handout.points[number - 1], strict=True
    ):
        item = build_exam_item(entries[id].content, entries[id].labels, id, points, names)
        item = replace(item, own_points=round(float(bank.points[bank.position[id]]), 6))
        section = handout.section_numbers[id]
        if sections and section != last:
            item = replace(item, opens=sections[section])
        if sections and repeats_hint(sections[section], item.content.type, layout):
            item = replace(item, shows_hint=False)
        items.append(item)
        last = section
    return items


def _describe_conflicts(result: assembly.Result) -> Iterator[str]:
    for conflict in result.conflicts:
        yield conflict.message
        for fix in filter(None, (conflict.fix, conflict.length_fix)):
            yield f"  Fix: {fix.label} {json.dumps(fix.changes, ensure_ascii=False)}"


def _format_table(
    report: Explanation, points: Sequence[float], entries: Mapping[str, Entry], graph: assembly.TopicGraph
) -> Iterator[str]:
    rows = [["No.", "Question", "Topic", "Bloom level", "Difficulty", "Points", "Minutes"]]
    for number, (question, printed) in enumerate(zip(report["questions"], points, strict=True), 1):
        labels = entries[question["id"]].labels
        rows.append(
            [
                str(number),
                question["id"],
                _shorten(graph.name(labels.topics[0])),
                BLOOM_LEVELS[labels.bloom or 0],
                f"{question['difficulty']:.2f}",
                f"{printed:g}",
                f"{question['minutes']:g}",
            ]
        )
    return _align_columns(rows, "><<<>>>")


def _format_passages(ids: Sequence[str], bank: assembly.Bank) -> Iterator[str]:
    numbers: dict[str, list[int]] = {}
    for number, id in enumerate(ids, 1):
        if passage := bank.questions[bank.position[id]].passage:
            numbers.setdefault(passage, []).append(number)
    for passage, own in numbers.items():
        yield f"{word_reference(own[0], own[-1])} the passage {passage}."
    if numbers:
        yield ""


def _format_units(
    report: Explanation, points: Sequence[float], entries: Mapping[str, Entry], graph: assembly.TopicGraph
) -> Iterator[str]:
    units = [graph.unit(entries[question["id"]].labels.topics[0]) for question in report["questions"]]
    rows = [["Unit", "Asked", "Got", "Points"]]
    for unit in report["units"]:
        worth = sum(printed for name, printed in zip(units, points, strict=True) if name == unit["name"])
        asked = span(*unit["asked"]) if unit["asked"] else "any"
        rows.append([_shorten(unit["name"] or "In no unit"), asked, str(unit["got"]), f"{worth:g}"])
    if report["units"]:
        yield from _align_columns(rows, "<>>>")
        if empty := [unit["name"] for unit in report["units"] if unit["name"] and not unit["got"]]:
            yield f"There is no question from: {'; '.join(empty)}."
        yield ""


def _shorten(name: str) -> str:
    return name if len(name) <= TOPIC_WIDTH else f"{name[: TOPIC_WIDTH - 1]}…"


def _align_columns(rows: Sequence[Sequence[str]], sides: str) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, sides, widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells)


def _format_scores(
    report: Explanation, points: Sequence[float], weights: Mapping[str, float] | None
) -> Iterator[str]:
    scores, difficulty = report["scores"], report["difficulty"]
    yield (
        f"{sum(points):g} points, {report['minutes']['got']:g} minutes, "
        f"difficulty {difficulty['got']:.2f} (you asked for {difficulty['asked']:.2f})."
    )
    if not difficulty["informative"]:
        yield "The formula cannot tell these questions apart by difficulty. Ask for ratings in the table."
    yield (
        "Scores: emphasis {emphasis:.3f}, coverage {coverage:.3f}, Bloom mix {bloom:.3f}, "
        "difficulty {difficulty:.3f}; overall {fitness:.4f}."
    ).format(**scores)
    if weights:
        yield f"Weights: {', '.join(f'{name} {weight:.3g}' for name, weight in weights.items())}."


def _describe_result(result: assembly.Result, kind: str) -> str:
    took = f"{result.seconds:.2f} s"
    if kind == "Alternative":
        return f"Found in {took}. None beats another on all four scores; the first has your weights."
    if kind == "Form":
        weakest = min(form.scores["fitness"] for form in result.forms)
        shared = max(len({*a.questions} & {*b.questions}) for a, b in combinations(result.forms, 2))
        return (
            f"Found in {took}. Most questions shared by two forms: {shared}. The weakest scores "
            f"{weakest:.4f}; in no set can it score above {result.weakest_bound or result.bound:.4f}."
        )
    if result.status == "optimal":
        return f"No paper in this bank scores higher (proved in {took})."
    return f"The best paper found in {took}; none can score above {result.bound:.4f}."
