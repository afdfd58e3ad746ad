"""Checks of one action that begins in the middle of another. PostgreSQL allows that, and SQLite does not."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from testbank.actions.bank import duplicates, questions, suggesting
from testbank.actions.imports import uploads
from testbank.actions.jobs.attempts import attempt_job
from testbank.actions.papers import adjusting, assembling, managing, sharing
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.results.marks import upload_marks
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Import, Job, Paper
from testbank.tasks import WORK
from tests.support.builders import BLUEPRINT, make_course, make_paper, make_user, work
from tests.support.result_builders import marks_file
from tests.support.servers import wait_for

COURSE_LOCK = ('FROM "testbank_course"', " UPDATE")


def interleave(first, words, second):
    """Run `second` in the middle of `first`, and return the message if `second` is refused.

    `first` pauses after its query that holds all of `words`, until `second` ends or waits for a lock.
    """
    begun = []

    def on_its_own_connection():
        try:
            second()
        except Invalid as refusal:
            return str(refusal)
        finally:
            connection.close()

    def someone_waits():
        return connection.connection.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchone()

    def pause_after_the_query(execute, sql, *rest):
        result = execute(sql, *rest)
        if not begun and all(word in sql for word in words):
            begun.append(pool.submit(on_its_own_connection))
            wait_for(lambda: begun[0].done() or someone_waits(), "the second action")
        return result

    with ThreadPoolExecutor(1) as pool, connection.execute_wrapper(pause_after_the_query):
        first()
    return begun[0].result()


def start_import(user, course):
    return uploads.start_import(user, course, [SimpleUploadedFile("new.gift", b"Is 7 a prime?{T}")])


def uploading_as_a_search_starts(ada, course):
    upload = partial(start_import, ada, course)
    assert not interleave(partial(duplicates.start_search, ada, course), COURSE_LOCK, upload)
    assert course.jobs.count() == 2


def uploading_as_suggestions_start(ada, course):
    questions.create_question(ada, course, Content("Find the limit."), Labels())
    upload = partial(start_import, ada, course)
    assert not interleave(partial(suggesting.refresh_suggestions, ada, course), COURSE_LOCK, upload)
    assert course.jobs.count() == 2


def deleting_a_question_as_its_suggestion_is_stored(ada, course):
    question = questions.create_question(ada, course, Content("Find the limit."), Labels())
    job, delete = (
        suggesting.refresh_suggestions(ada, course).job,
        partial(questions.delete_question, ada, question),
    )
    assert not interleave(partial(work, job), ['INSERT INTO "testbank_suggestion"'], delete)
    assert job.state == "done"


def discarding_an_upload_as_it_is_read(ada, course):
    upload = start_import(ada, course)
    discard = partial(uploads.discard_import, ada, upload)
    assert not interleave(
        partial(attempt_job, upload.job_id, WORK), ['INSERT INTO "testbank_importrow"'], discard
    )
    assert not course.imports.exists()


def confirming_twice(ada, course):
    work((upload := start_import(ada, course)).job)
    one, other = (partial(uploads.confirm_import, ada, Import.objects.get(pk=upload.pk)) for _ in range(2))
    assert not interleave(one, ['INSERT INTO "testbank_job"'], other)
    assert course.jobs.filter(kind=Job.Kind.SAVE_IMPORT).count() == 1


def deleting_a_shared_paper_as_it_is_assembled(ada, course):
    paper = assembling.request_paper(ada, course, "Midterm", BLUEPRINT)
    sharing.share_paper(ada, paper, make_user(f"{ada}-colleague", course).username)
    delete = partial(managing.delete_paper, ada, paper)
    assert not interleave(partial(attempt_job, paper.job_id, WORK), COURSE_LOCK, delete)
    assert not course.papers.exists()


def deleting_a_paper_as_it_is_copied(ada, course):
    paper = make_paper(ada, course)
    copy, delete = (
        partial(managing.copy_paper, ada, paper),
        partial(managing.delete_paper, ada, reload_paper(paper)),
    )
    assert not interleave(copy, ['FROM "testbank_job"'], delete)
    assert course.papers.get().items.count() == 4


def two_tabs_on_one_paper(ada, course):
    paper = make_paper(ada, course, length=6)
    one, other, third = (
        partial(adjusting.remove_item, ada, reload_paper(paper).items.all()[n]) for n in range(3)
    )
    assert not interleave(one, ['INSERT INTO "testbank_paperchange"'], other)
    assert "finalised" in interleave(partial(finalise_paper, ada, paper), ['UPDATE "testbank_paper"'], third)
    one, other = (partial(upload_marks, ada, reload_paper(paper), marks_file()) for _ in range(2))
    assert not interleave(one, ['INSERT INTO "testbank_marking"'], other)
    assert paper.items.count() == paper.marking.items.count() == 4


def reload_paper(paper):
    return Paper.objects.get(pk=paper.pk)


SCENARIOS = (
    uploading_as_a_search_starts,
    uploading_as_suggestions_start,
    deleting_a_question_as_its_suggestion_is_stored,
    discarding_an_upload_as_it_is_read,
    confirming_twice,
    deleting_a_shared_paper_as_it_is_assembled,
    deleting_a_paper_as_it_is_copied,
    two_tabs_on_one_paper,
)


def run():
    """Check each scenario in a course of its own."""
    for number, scenario in enumerate(SCENARIOS):
        course = make_course(f"X{number}")
        scenario(make_user(scenario.__name__, course, "curator"), course)
