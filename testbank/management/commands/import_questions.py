"""The `import_questions` command: questions from a file in any supported format."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, assert_never

from django.core.management.base import BaseCommand, CommandParser

from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports import importing
from testbank.content import Content, Entry
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.markup.html_writing import to_words
from testbank.formats.reading import LeftOut, Reading
from testbank.management.database import prepare_database
from testbank.management.files import read_named_file
from testbank.management.output import shorten_list
from testbank.models import Course
from testbank.models.courses import tidy_code
from testbank.question_types import KeyKind

_QUOTED = 200  # characters of left-out text


class Command(BaseCommand):
    help = "Bring questions into a course from a file in any supported format, which is told by its content."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="the file of questions")
        parser.add_argument("--course", metavar="CODE", help="the course to add them to")
        parser.add_argument(
            "--dry-run", action="store_true", help="save nothing; needs no course or database"
        )
        parser.add_argument("--json", action="store_true", help="print what was read as JSON")
        parser.add_argument("--columns", metavar="ROLE,…", help="what each column of a spreadsheet holds")
        parser.add_argument(
            "--encoding",
            metavar="PAGE",
            default="",
            help="the code page of text that is not Unicode, such as cp1251",
        )
        parser.add_argument(
            "--use-at-once",
            action="store_true",
            help="make categories into topics and units, and estimate missing labels",
        )

    def handle(self, *args: Any, file: Path, course: str | None, dry_run: bool, **options: Any) -> None:
        if not (course or dry_run):
            raise Invalid("Name a course with --course CODE, or use --dry-run to see what the file holds.")
        roles = [role.strip() for role in options["columns"].split(",")] if options["columns"] else None
        reading = read_file(*read_named_file(file), roles, options["encoding"])
        has_something = bool(reading.entries or reading.topics)
        summary = None
        if course and has_something and not dry_run:
            summary = importing.import_reading(
                OPERATOR, _find_course(course), reading, file.name, options["use_at_once"]
            )
        if options["json"]:
            self.stdout.write(json.dumps(_encode_reading(reading, summary), indent=2))
        elif has_something:
            self._print_report(reading, summary, options["verbosity"])
        if not has_something:
            causes = [f"{skipped.where}: {skipped.reason}" for skipped in reading.skipped]
            causes += map(_describe_text, reading.left_out)
            raise Invalid([f"{file.name}: No question could be imported.", *causes, *reading.notes])

    def _print_report(self, reading: Reading, summary: dict[str, Any] | None, verbosity: int) -> None:
        self.stdout.write(
            f"Format: {reading.format}\n"
            f"Questions: {len(reading.entries):,} read, {len(reading.skipped):,} left out."
        )
        if reading.encoding:
            self.stdout.write(
                f"Encoding: {reading.encoding}. If letters look wrong, give another with --encoding."
            )
        for column in reading.columns:
            self.stdout.write(f"Column “{column.heading}”: {column.role or 'not used'}")
        for lines in (
            [f"Left out: {skipped.where}: {skipped.reason}" for skipped in reading.skipped],
            [f"Not a question: {_describe_text(text)}" for text in reading.left_out],
            [f"Warning: {entry.where}: {warning}" for entry in reading.entries for warning in entry.warnings],
            [f"Note: {note}" for note in reading.notes],
        ):
            for line in shorten_list(lines, verbosity):
                self.stdout.write(line)
        if summary is None:
            self.stdout.write("This was a dry run, so nothing was saved.")
        else:
            for id in summary["changed"]:
                self.stdout.write(f"Changed: {id}; its history keeps the earlier version.")
            counts = (
                (name.replace("_", " "), count) for name, count in summary.items() if type(count) is int
            )
            self.stdout.write(
                "Saved. " + "; ".join(f"{name}: {count:,}" for name, count in counts).capitalize()
            )


def _find_course(code: str) -> Course:
    prepare_database()
    if course := Course.objects.filter(code__iexact=tidy_code(code)).first():
        return course
    raise Invalid(f"There is no course “{code}”. Create it on the Courses page, or with import_course.")


def _describe_text(text: LeftOut) -> str:
    words = " ".join(to_words("\n\n".join(text.excerpt)).split())
    return f"{text.where}: {text.reason.rstrip('.')}: {words[:_QUOTED]}{'…' * (len(words) > _QUOTED)}"


def _encode_reading(reading: Reading, summary: dict[str, Any] | None) -> dict[str, Any]:
    return {
        "format": reading.format,
        "questions": [_encode_question(entry) for entry in reading.entries],
        "skipped": [{"where": one.where, "reason": one.reason} for one in reading.skipped],
        "left_out": [
            {"where": one.where, "reason": one.reason, "text": "\n\n".join(one.excerpt)}
            for one in reading.left_out
        ],
        "encoding": reading.encoding,
        "notes": reading.notes,
        "columns": [asdict(column) for column in reading.columns],
        "saved": summary,
    }


def _encode_question(entry: Entry) -> dict[str, Any]:
    content = entry.content
    return {
        **content.to_dict(),
        "choices": [
            {"text": choice.text, "correct": choice.correct}
            | {name: value for name, value in asdict(choice).items() if value}
            for choice in content.choices
        ],
        "answer": _format_answer(content),
        "passage": content.passage.text if content.passage else "",
        "parts": [asdict(part) for part in content.parts],
        "warnings": list(entry.warnings),
        "title": entry.title,
        "category": list(entry.category),
        "labels": entry.labels.to_dict(),
    }


def _format_answer(content: Content) -> str:
    """Return the key as a bank's `answer` column has it: a line for each right choice, pair, item or gap."""
    match content.type.key_kind:
        case KeyKind.CORRECT_CHOICES:
            lines = [choice.text for choice in content.choices if choice.correct]
        case KeyKind.MATCHES:
            lines = [f"{choice.text} -> {choice.match}" for choice in content.choices if choice.text]
        case KeyKind.ORDER:
            lines = [choice.text for choice in content.choices]
        case KeyKind.GAPS:
            lines = [next(iter(gap.answers), "") for gap in content.gaps]
        case KeyKind.ANSWER:
            lines = []
        case unknown:
            assert_never(unknown)
    return "\n".join(lines) if any(lines) else content.answer
