"""From uploaded scans to sheets: outcomes, joining, repeats, limits, and a job that stops."""

import logging

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw, ImageOps

from testbank import scanning
from testbank.actions.grading import review_lookup, scan_reading, scans, sheet_edits
from testbank.actions.grading.grades import compute_grades
from testbank.actions.grading.scan_pages import StoredReading, place_page
from testbank.actions.grading.sheet_edits import Edit
from testbank.actions.jobs.attempts import Attempt
from testbank.actions.jobs.lifecycle import MAX_WAITING
from testbank.actions.printouts.sheets import load_layout
from testbank.content import Content
from testbank.errors import Invalid
from testbank.models import AuditEntry, Job, Paper, Scan, ScanChunk, ScanPage
from tests.support.builders import work
from tests.support.graded_papers import choose_from, find_printed, make_quiz
from tests.support.scanned_sheets import fill_pages, pdf_file, photo_file, scan_pages

ANN, BEN, CAT = "0012345678", "0087654321", "0055555555"
WHITE = Image.new("L", (850, 1100), 255)


@pytest.fixture
def paper(transactional_db):
    return make_quiz([choose_from(f"Which is right, {n}?") for n in range(3)])


def fill(paper, student, letters="ABC", seed=0):
    [page] = fill_pages(paper, student, {str(n): one for n, one in enumerate(letters, 1)}, seed=seed)
    return page


def list_sheets(paper):
    return [(one.student, "".join(one.answers.values()), one.doubts) for one in paper.sheets.all()]


def list_outcomes(paper):
    return [(page.scan.name, page.number, page.outcome) for page in review_lookup.select_paper_pages(paper)]


def test_each_page_has_an_outcome_and_none_stops_the_rest(paper, caplog):
    caplog.set_level(logging.INFO)
    stranger = Paper.objects.get(pk=paper.pk)
    stranger.sheet_salt = "another"
    letter = WHITE.copy()
    ImageDraw.Draw(letter).text((150, 300), "A letter\nfrom home", font_size=90)
    first = fill(paper, ANN)
    pages = [first, WHITE, letter, fill(stranger, CAT), ImageOps.mirror(fill(paper, CAT)), first]
    job = scan_pages(paper, *pages, fill(paper, BEN, "DDA").rotate(180), name="wombat.pdf")

    outcomes = ["read", "blank", "foreign", "foreign", "unreadable", "repeated", "read"]
    assert list_outcomes(paper) == [("wombat.pdf", n, one) for n, one in enumerate(outcomes, 1)]
    assert list_sheets(paper) == [(ANN, "ABC", []), (BEN, "DDA", [])]
    repeat = review_lookup.select_paper_pages(paper).get(number=6)
    assert "repeats page 1 of wombat.pdf" in review_lookup.describe_outcome(repeat)
    assert all(page.image for page in ScanPage.objects.all())
    assert (job.state, Paper.objects.get(pk=paper.pk).marking.from_sheets) == ("done", True)
    assert not ScanChunk.objects.exists()
    assert not any((settings.DATA_DIR / "scans-being-read").iterdir())

    typed = ScanPage.objects.get(number=5)
    sheet_edits.type_sheet(paper.owner, paper, CAT, 1, "A", "b-c", typed)
    assert list_sheets(paper)[2] == (CAT, "BC", [])
    with pytest.raises(Invalid, match="typed in"):
        sheet_edits.type_sheet(paper.owner, paper, CAT, 1, "A", "b-c", typed)
    scans.remove_scan(paper.owner, paper, Scan.objects.get().pk)
    assert (list_sheets(paper), ScanPage.objects.count()) == ([], 0)
    public = " ".join(
        [caplog.text, job.message, job.error, *AuditEntry.objects.values_list("message", flat=True)]
    )
    assert f"Job {job.pk} (read_scan)" in public
    assert not [secret for secret in ("wombat", ANN, BEN, CAT) if secret in public]


def test_a_second_scan_of_a_sheet_counts_once_and_outlives_the_first(paper):
    scan_pages(paper, fill(paper, ANN), name="first.pdf")
    scan_pages(paper, fill(paper, ANN, seed=1).rotate(1, fillcolor=255), name="second.pdf")
    assert list_outcomes(paper) == [("first.pdf", 1, "read"), ("second.pdf", 1, "repeated")]
    sheet_edits.correct_sheet(paper.owner, paper, paper.sheets.get().pk, [Edit("1", "D")])
    scans.remove_scan(paper.owner, paper, Scan.objects.get(name="first.pdf").pk)
    assert (list_outcomes(paper), list_sheets(paper)) == ([("second.pdf", 1, "read")], [(ANN, "DBC", [])])


def test_sheets_with_no_id_and_the_same_answers_are_both_kept(paper):
    scan_pages(paper, fill(paper, ""), fill(paper, "", seed=1))
    assert list_sheets(paper) == [("", "ABC", ["id"])] * 2


def test_different_sheets_with_one_id_are_both_kept_and_flagged(paper):
    scan_pages(paper, fill(paper, ANN), name="first.pdf")
    scan_pages(paper, fill(paper, ANN, "ABD"), name="second.pdf")
    assert list_sheets(paper) == [(ANN, "ABC", ["id"]), (ANN, "ABD", ["id"])]
    one, other = (sheet.pk for sheet in paper.sheets.all())
    assert sheet_edits.correct_sheet(paper.owner, paper, one, [Edit("id", ANN)]).doubts == []
    sheet_edits.correct_sheet(paper.owner, paper, other, [Edit("id", ANN)])
    assert [doubts for *_, doubts in list_sheets(paper)] == [["id"], ["id"]]
    scans.remove_scan(paper.owner, paper, Scan.objects.get(name="first.pdf").pk)
    assert list_sheets(paper) == [(ANN, "ABD", [])]


def test_pages_join_by_id_in_any_order_and_across_uploads(transactional_db):
    paper = make_quiz([choose_from(f"Which is right, {n}?") for n in range(150)])
    assert load_layout(paper, 1, "A").pages == 2
    ann, ben = ({str(n): letters[n % 4] for n in range(1, 151)} for letters in ("ABCD", "CCAB"))
    ann_pages, ben_pages = fill_pages(paper, ANN, ann), fill_pages(paper, BEN, ben)
    scan_pages(paper, ann_pages[1], ben_pages[0])
    assert sorted(review_lookup.find_missing_pages(paper).values()) == [[1], [2]]
    assert not any(grade.final for grade in compute_grades(paper))

    scan_pages(paper, fill_pages(paper, "008 654321", ben)[1], ann_pages[0], name="rest.pdf")
    [doubt] = review_lookup.list_doubts(paper)
    joined = sheet_edits.correct_sheet(paper.owner, paper, doubt.sheet, [Edit("id", BEN)])
    assert {one.student: one.answers for one in paper.sheets.all()} == {ANN: ann, BEN: ben}
    assert all(grade.final for grade in compute_grades(paper))

    apart = scans.separate_page(paper.owner, paper, joined.pages.get(sheet_page=2).pk)
    joined.refresh_from_db()
    assert (apart.doubts, apart.answers | joined.answers) == (["id"], ben)
    assert not apart.answers.keys() & joined.answers.keys()
    scans.remove_scan(paper.owner, paper, Scan.objects.get(name="rest.pdf").pk)
    assert sorted(review_lookup.find_missing_pages(paper).values()) == [[1], [2]]
    assert sum(len(one.answers) for one in paper.sheets.all()) == 150


def test_points_over_the_maximum_are_a_doubt(transactional_db):
    paper = make_quiz([choose_from("Which?"), Content("Explain.", "essay")])
    written = next(row.name for row in load_layout(paper, 1, "A").rows if row.kind == "points")
    answers = dict([find_printed(paper, "q1", "a")])
    pages = [fill_pages(paper, id, answers, {written: got})[0] for id, got in ((ANN, 1.5), (BEN, 2.5))]
    scan_pages(paper, *pages)
    assert [(one.marks, one.doubts) for one in paper.sheets.all()] == [({written: 1.5}, []), ({}, [written])]
    assert [(grade.points, grade.final) for grade in compute_grades(paper)] == [(3.5, True), (2, False)]


def test_any_number_of_waiting_uploads_are_one_job(paper):
    tiny = WHITE.resize((85, 110))
    jobs = {scans.upload_scans(paper.owner, paper, [photo_file(tiny)]) for _ in range(MAX_WAITING + 1)}
    assert [work(job).state for job in jobs] == ["done"]
    assert ScanPage.objects.count() == MAX_WAITING + 1
    assert scans.upload_scans(paper.owner, paper, [photo_file(tiny)]) not in jobs


def test_a_file_that_cannot_be_read_is_named_and_nothing_is_kept(paper, monkeypatch):
    monkeypatch.setattr(scanning.limits, "MAX_PAGES", 1)
    for file, words in (
        (SimpleUploadedFile("notes.txt", b"Hello"), "notes.txt: The file is not a PDF"),
        (pdf_file(WHITE, WHITE), "copier.pdf: The file has more than 1 pages"),
    ):
        with pytest.raises(Invalid, match=words):
            scans.upload_scans(paper.owner, paper, [photo_file(WHITE), file])
    assert not Scan.objects.exists()


def test_a_cancelled_reading_keeps_its_pages_and_can_go_on(paper, monkeypatch):
    monkeypatch.setattr(scans, "CHUNK_BYTES", 50_000)
    with monkeypatch.context() as patch:
        patch.setattr(Attempt, "is_cancelled", lambda attempt: ScanPage.objects.exists())
        job = scan_pages(paper, fill(paper, ANN), fill(paper, BEN))
    assert (job.state, list_sheets(paper)) == ("cancelled", [(ANN, "ABC", [])])
    assert ScanChunk.objects.count() > 2
    assert work(scans.resume_scans(paper.owner, paper)).state == "done"
    assert list_sheets(paper) == [(ANN, "ABC", []), (BEN, "ABC", [])]


@pytest.mark.parametrize(
    ("interrupt", "state", "pages"),
    [
        (lambda: Job.objects.update(attempts=2), "running", 1),
        (lambda: Scan.objects.all().delete(), "done", 0),
    ],
    ids=["superseded", "removed"],
)
def test_an_attempt_commits_no_page_once_its_job_or_scan_is_gone(paper, monkeypatch, interrupt, state, pages):
    read_scan = scanning.read_scan

    def interrupted(*arguments):
        for reading in read_scan(*arguments):
            if reading.number == 2:
                interrupt()
            yield reading

    monkeypatch.setattr(scan_reading.scanning, "read_scan", interrupted)
    job = scan_pages(paper, fill(paper, ANN), fill(paper, BEN))
    assert (job.state, ScanPage.objects.count(), paper.sheets.count()) == (state, pages, 1)


def store_page(paper, answers, doubts=(), sheet_page=1, pages=1):
    """Store a reading of one of Ann's pages, as a scan of its own."""
    reading = StoredReading(
        code="",
        form=1,
        version="A",
        pages=pages,
        rows=[*answers, *doubts],
        answers=answers,
        marks={},
        doubts=dict.fromkeys(doubts, ""),
    )
    scan = Scan.objects.create(paper=paper, name="copier.pdf", page_count=1)
    page = ScanPage(scan=scan, number=1, outcome="read", student=ANN, sheet_page=sheet_page, reading=reading)
    page.digest = str(scan.pk)
    place_page(page)
    return page


def test_a_mark_that_only_a_second_scan_shows_is_reviewed_once(paper):
    store_page(paper, {"1": "A", "2": "", "3": "C"})
    store_page(paper, {"1": "", "2": "B", "3": "C"}, doubts=["1", "2"])
    assert (list_sheets(paper), compute_grades(paper)[0].final) == ([(ANN, "AC", ["2"])], False)
    sheet_edits.correct_sheet(paper.owner, paper, paper.sheets.get().pk, [Edit("2", "")])
    store_page(paper, {"1": "A", "2": "B", "3": "C"}, doubts=["2"])
    assert list_sheets(paper) == [(ANN, "AC", [])]


def test_a_repeat_is_not_said_to_count_once_its_sheet_is_deleted(paper):
    first, _ = (store_page(paper, {"1": "A"}) for _ in range(2))
    sheet_edits.delete_sheet(paper.owner, paper, first.sheet_id)
    said = set(map(review_lookup.describe_outcome, review_lookup.select_paper_pages(paper)))
    assert said == {"Its sheet was deleted."}


def test_a_separated_page_does_not_join_again_when_a_scan_is_removed(paper):
    store_page(paper, {"1": "A"}, pages=2)
    strangers = store_page(paper, {"2": "B", "3": "B"}, sheet_page=2, pages=2)
    scans.separate_page(paper.owner, paper, strangers.pk)
    own = store_page(paper, {"2": "C", "3": "C"}, sheet_page=2, pages=2)
    scans.remove_scan(paper.owner, paper, own.scan_id)
    assert list_sheets(paper) == [(ANN, "A", []), (ANN, "BB", ["id"])]


def test_points_decided_in_review_leave_with_their_page(transactional_db):
    paper = make_quiz([choose_from("Which?"), Content("Explain.", "essay")])
    written = next(row.name for row in load_layout(paper, 1, "A").rows if row.kind == "points")
    first = store_page(paper, dict([find_printed(paper, "q1", "a")]), pages=2)
    second = store_page(paper, {}, doubts=[written], sheet_page=2, pages=2)
    sheet_edits.correct_sheet(paper.owner, paper, first.sheet_id, [Edit(written, "2")])
    scans.separate_page(paper.owner, paper, second.pk)
    assert [one.marks for one in paper.sheets.all()] == [{}, {written: 2}]
    assert not any(grade.final for grade in compute_grades(paper))
