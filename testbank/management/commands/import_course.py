"""The `import_course` command: a course from its bank files."""

from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports.backlog import BacklogEstimates
from testbank.actions.imports.bank_files import import_course
from testbank.formats.bank_files.images import load_images
from testbank.formats.bank_files.reader import read_folder
from testbank.management.database import prepare_database
from testbank.management.output import shorten_list


class Command(BaseCommand):
    help = "Create or update a course from topics.csv and questions.csv. A bad row saves nothing."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("code", metavar="CODE", help="the course's code, such as MATH-101")
        parser.add_argument("folder", metavar="DIR", type=Path, help="holds the two files, and any images/")
        parser.add_argument("--name", default="", help="the course's name; a new course defaults to its code")
        parser.add_argument(
            "--use-at-once", action="store_true", help="then estimate labels for the questions that lack them"
        )

    def handle(self, *args: Any, code: str, folder: Path, name: str, **options: Any) -> None:
        topics, entries = read_folder(folder)
        entries, images = load_images(folder, entries)
        prepare_database()
        course, summary = import_course(code, topics, entries, name, images=images)
        warnings = [f"Warning: {warning}" for warning in summary["warnings"]]
        for line in shorten_list(warnings, options["verbosity"]):
            self.stderr.write(line)
        self.stdout.write(
            "{course.code}: {course.name}\n"
            "Topics: {new_topics:,} new, {changed_topics:,} changed.\n"
            "Questions: {new_questions:,} new, {changed_questions:,} changed, "
            "{unchanged_questions:,} unchanged.".format(course=course, **summary)
        )
        if options["use_at_once"]:
            self.stdout.write(
                "Given estimated labels: {estimated_questions:,}. "
                "Kept as drafts until they are checked: {questions_to_check:,}.".format(
                    **BacklogEstimates(course).write_questions(OPERATOR)
                )
            )
        elif unlabelled := summary["unlabelled_questions"]:
            self.stdout.write(f"Not usable until they have topics, a Bloom level and steps: {unlabelled:,}.")
