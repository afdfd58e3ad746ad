"""Files of marks, and papers that have been marked."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.imports.bank_files import import_course
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.printouts import print_settings
from testbank.actions.results.marks import upload_marks
from testbank.content import Choice, Content, Entry, Labels
from tests.support.builders import TOPICS, make_paper, make_user

POINTS = ((2, 1, 0, 2), (1, 0, 0, 2), (2, 2, 1, 2))  # three students, on the builders' paper of four
LETTERS = "ABCDE"


def marks_file(rows=POINTS, beside=(), name="marks.csv"):
    """Return a CSV file of marks to upload. Each row starts with a cell for each heading in `beside`."""
    questions = [f"Q{number + 1}" for number in range(len(rows[0]) - len(beside))]
    csv.writer(text := io.StringIO()).writerows([[*beside, *questions], *rows])
    return SimpleUploadedFile(name, text.getvalue().encode())


def mark(owner, paper, rows=POINTS):
    """Finalise the paper, upload these marks for it, and return it."""
    finalise_paper(owner, paper)
    upload_marks(owner, paper, marks_file(rows))
    return paper


def read_rows(path):
    """Return a CSV file's rows as dicts."""
    return list(csv.DictReader(path.read_text().splitlines()))


def sat12_paper(shared, versions):
    """Return a finalised paper with a five-choice question for each SAT12 item, under the published key."""
    entries = [
        Entry(
            Content(
                f"Science item {row['item']}?",
                "multiple_choice",
                tuple(Choice(f"option {own.lower()}", own == row["key"]) for own in LETTERS),
            ),
            Labels((TOPICS[n % 3].id,), bloom=n % 4 + 1, steps=n % 3 + 1, points=1, minutes=1),
            id=row["item"],
        )
        for n, row in enumerate(read_rows(shared / "responses/sat12-key.csv"))
    ]
    course = import_course("SAT", TOPICS, entries, name="Science")[0]
    paper = make_paper(make_user("teacher", course), course, length=32)
    print_settings.set_versions(paper.owner, paper, versions, shuffle_choices=True)
    finalise_paper(paper.owner, paper)
    return paper
