import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

import assembly
from testbank import printing
from testbank.actions.banks import bank_of
from testbank.actions.checks import engine_errors
from testbank.actions.documents import key_note
from testbank.actions.merging import with_ids
from testbank.actions.papers import MAX_SEED
from testbank.content import BLOOM_LEVELS, Entry
from testbank.formats.bank_csv import read_folder
from testbank.management.arguments import whole_number
from testbank.management.files import check_destinations, read_json, write_file

TOPIC_WIDTH = 40


class Command(BaseCommand):
    help = "Make a paper from a bank folder and a blueprint. It needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path, help="holds topics.csv and questions.csv")
        parser.add_argument("blueprint", metavar="BLUEPRINT.json", type=Path)
        parser.add_argument("--method", choices=assembly.METHODS, default="auto", help="default auto")
        parser.add_argument(
            "--seed", type=whole_number(0, MAX_SEED), default=0, help="the same seed gives the same paper"
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON, not as a table")
        parser.add_argument("--pdf", metavar="FILE", type=Path, help="write the paper here")
        parser.add_argument("--key", metavar="FILE", type=Path, help="write the answer key here")
        parser.add_argument("--title", default="Exam", help="printed on the paper and the key")

    def handle(self, *args: Any, folder: Path, method: str, seed: int, **options: Any) -> None:
        wanted = ((options["pdf"], printing.paper_pdf), (options["key"], printing.key_pdf))
        files = [(path, writer) for path, writer in wanted if path]
        check_destinations([path for path, _ in files])
        with engine_errors():
            blueprint = assembly.Blueprint.from_dict(read_json(options["blueprint"]))
            topics, entries = read_folder(folder)
            by_id = {entry.id: entry for entry in with_ids(entries)}
            bank = bank_of(topics, list(by_id.values()))
            result = assembly.solve(bank, blueprint, method=method, seed=seed)
        if options["json"] or not result.forms:
            self.stdout.write(json.dumps(result.to_dict(), indent=2))
        if not result.forms:
            sys.exit("\n".join(["There is no paper.", *(conflict.message for conflict in result.conflicts)]))

        report = assembly.explain(bank, blueprint, result.forms[0].questions)
        names = {topic.id: topic.name for topic in topics}
        if not options["json"]:
            self.stdout.write("\n".join([*_table(report, by_id, names), "", *_summary(result, report)]))
        exam = printing.Exam(
            title=options["title"],
            course=folder.resolve().name,
            minutes=report["minutes"]["got"],
            items=[
                printing.Item(entry.content, question["points"], key_note(entry.id, entry.labels, names))
                for question in report["questions"]
                for entry in [by_id[question["id"]]]
            ],
        )
        for path, writer in files:
            write_file(path, writer(exam))


def _table(report: dict[str, Any], entries: Mapping[str, Entry], names: Mapping[str, str]) -> Iterator[str]:
    rows = [("No.", "Question", "Topic", "Bloom level", "Difficulty", "Points", "Minutes")]
    for number, question in enumerate(report["questions"], 1):
        labels = entries[question["id"]].labels
        topic = names[labels.topics[0]]
        rows.append(
            (
                str(number),
                question["id"],
                topic if len(topic) <= TOPIC_WIDTH else f"{topic[: TOPIC_WIDTH - 1]}…",
                BLOOM_LEVELS[labels.bloom or 0],
                f"{question['difficulty']:.2f}",
                f"{question['points']:g}",
                f"{question['minutes']:g}",
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, "><<<>>>", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells)


def _summary(result: assembly.Result, report: dict[str, Any]) -> Iterator[str]:
    scores, difficulty = report["scores"], report["difficulty"]
    yield (
        f"{report['points']['got']:g} points, {report['minutes']['got']:g} minutes, "
        f"difficulty {difficulty['got']:.2f} (you asked for {difficulty['asked']:.2f})."
    )
    yield (
        "Scores: emphasis {emphasis:.3f}, coverage {coverage:.3f}, Bloom mix {bloom:.3f}, "
        "difficulty {difficulty:.3f}; overall {fitness:.4f}."
    ).format(**scores)
    if result.status == "optimal":
        yield f"No paper in this bank scores higher (proved in {result.seconds:.2f} s)."
    else:
        yield f"The best paper found in {result.seconds:.2f} s; none can score above {result.bound:.4f}."
