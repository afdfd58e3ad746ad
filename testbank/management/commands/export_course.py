"""The `export_course` command: a course's questions to a file."""

from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from testbank.actions.bank.exports import export_questions
from testbank.actions.core.actors import OPERATOR
from testbank.errors import Invalid
from testbank.formats.writers import WRITERS
from testbank.management.database import prepare_database
from testbank.management.files import check_destinations, write_file
from testbank.management.output import shorten_list
from testbank.models import Course
from testbank.models.courses import tidy_code

BY_ENDING = {
    ".qti.zip": "canvas-qti12",
    ".zip": "csv",
    ".xlsx": "xlsx",
    ".xml": "moodle-xml",
    ".gift": "gift",
    ".txt": "gift",
}


class Command(BaseCommand):
    help = "Write a course's questions and topics to a file, and list what the format cannot hold."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="CODE", help="the course's code, such as MATH-101")
        parser.add_argument("file", metavar="FILE", type=Path, help="the file to write")
        parser.add_argument("--format", choices=WRITERS, help="by default, from FILE's ending; .zip is csv")

    def handle(self, *args: Any, code: str, file: Path, **options: Any) -> None:
        format_name = options["format"] or next(
            (name for ending, name in BY_ENDING.items() if file.name.lower().endswith(ending)), None
        )
        if not format_name:
            raise Invalid(
                f"The name {file} does not say which format to write. End it in .zip (CSV files with the "
                f"images), .xlsx, .xml, .gift or .qti.zip, or give --format: {', '.join(WRITERS)}."
            )
        check_destinations([file])
        prepare_database()
        if not (course := Course.objects.filter(code=tidy_code(code)).first()):
            raise Invalid(f"There is no course with the code “{code}”.")
        export = export_questions(OPERATOR, course, format_name)
        write_file(file, export.data)
        left_out = [f"Left out: {skipped.where}: {skipped.reason}" for skipped in export.skipped]
        for line in shorten_list(left_out, options["verbosity"]):
            self.stderr.write(line)
        for loss in export.losses:
            self.stderr.write(f"Warning: {loss}")
        self.stdout.write(
            f"{file}: {WRITERS[format_name].label}\n"
            f"Questions: {export.questions:,} written, {len(export.skipped):,} left out."
        )
