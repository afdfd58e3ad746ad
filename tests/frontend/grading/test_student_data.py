"""Who sees students' data, and what is left once it is erased."""

import logging
import re
from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.contrib import admin
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from testbank.actions.accounts.api_tokens import create_token
from testbank.actions.accounts.members import remove_member, set_member
from testbank.actions.accounts.users import change_account
from testbank.actions.bank.courses import delete_course
from testbank.actions.core.actors import OPERATOR
from testbank.actions.grading import erasure, markers
from testbank.actions.grading.corrections import correct_question
from testbank.actions.grading.guards import is_marker
from testbank.actions.grading.settings import change_settings
from testbank.actions.papers import sharing
from testbank.actions.papers.managing import copy_paper
from testbank.actions.printouts.file_kinds import MEDIA_TYPES
from testbank.actions.results.summary import summarise_results
from testbank.backups.saving import write_backup
from testbank.errors import Invalid
from testbank.models import AuditEntry, Grading, Job, Scan, ScanPage, Sheet
from testbank.runtime.background import CHORES
from tests.support.builders import make_user
from tests.support.graded_papers import build_sheet, choose_from, make_quiz, store_roster, store_sheets
from tests.support.print_builders import text_of

PLANTED = re.compile("wombat|0090817263", re.IGNORECASE)  # in names, file names and images; and an id


@pytest.fixture
def paper(transactional_db):
    paper = make_quiz([choose_from("One?"), choose_from("Two?")])
    sheet = build_sheet(paper, "0090817263", q1="a", q2="b", source="scan")
    sheet.name = "Wombat on the sheet"
    store_sheets(paper, sheet)
    store_roster(paper, {"0090817263": "Wombat in the list", "1": "Wombat, absent"}, "wombats.csv")
    job = Job.objects.create(course=paper.course, owner=paper.owner, kind=Job.Kind.READ_SCAN, state="done")
    scan = Scan.objects.create(paper=paper, job=job, name="wombats.pdf", page_count=1)
    scan.chunks.create(data=b"wombat")
    scan.pages.create(number=1, outcome="unreadable", student=sheet.student, image=b"wombat")
    correct_question(paper.owner, paper, paper.course.questions.get(slug="q2"), full_credit=True)
    return paper


def list_routes(patterns, prefix="/"):
    for pattern in patterns:
        if not isinstance(pattern, URLResolver):
            yield prefix + str(pattern.pattern)
        elif pattern.namespace != "admin":
            yield from list_routes(pattern.url_patterns, prefix + str(pattern.pattern))


def list_addresses(paper):
    """Return every route, filled in with this paper's rows, and the admin's pages for every table."""
    scan, item = Scan.objects.get(), paper.items.first()
    by_word = {
        "papers": paper.pk,
        "courses": paper.course.code,
        "sheets": Sheet.objects.get().pk,
        "scans": scan.pk,
        "scan-pages": ScanPage.objects.get().pk,
        "jobs": scan.job_id,
        "items": item.pk,
    }

    def fill(found):
        usual = item.version.question_id if found[2].startswith("int") else item.version.question.slug
        return f"{found[1]}/{by_word.get(found[1], usual)}"

    routes = list_routes(get_resolver().url_patterns)
    addresses = [re.sub(r"([\w-]*)/<([^>]+)>", fill, route) for route in routes if "schema" not in route]
    for start in ("", "/api/v1"):
        addresses.append(f"{start}/papers/{paper.pk}/class-set.pdf?copies=2&names=true")
    addresses += [f"/papers/{paper.pk}/{kind}" for kind in ("answer-sheet.pdf", "key.pdf")]
    for model in filter(admin.site.is_registered, apps.get_app_config("testbank").get_models()):
        listing = f"/admin/testbank/{model._meta.model_name}/"
        addresses += [listing, *(f"{listing}{row.pk}/change/" for row in model._default_manager.all()[:1])]
    return addresses


def find_leaks(user, addresses):
    client, token = Client(), {"Authorization": f"Token {create_token(user, 'Walk')[1]}"}
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    answers = ((address, client.get(address, headers=token)) for address in addresses)
    return {address for address, answer in answers if PLANTED.search(read_answer(answer))}


def read_answer(answer):
    body = answer.getvalue()
    if body.startswith(b"PK"):
        with ZipFile(BytesIO(body)) as archive:
            body = b"".join(map(archive.read, archive.namelist()))
    text = text_of(body) if body.startswith(b"%PDF") else body.decode(errors="replace")
    return answer.serialize_headers().decode(errors="replace") + text


def list_tables_with_planted_words():
    def spell(row):
        return repr([bytes(cell) if isinstance(cell, memoryview) else cell for cell in row])

    return {
        model.__name__
        for model in apps.get_models()
        if any(PLANTED.search(spell(row)) for row in model._default_manager.values_list())
    }


def test_only_the_author_and_markers_find_students_on_any_route(paper, caplog):
    caplog.set_level(logging.INFO)
    course, addresses = paper.course, list_addresses(paper)
    reader, marker, site_admin = (make_user(name, course) for name in ("reader", "marker", "admin"))
    change_account(OPERATOR, site_admin, admin=True)
    site_admin.refresh_from_db()
    markers.add_marker(paper.owner, paper, "marker")
    for name in ("reader", "admin"):
        sharing.share_paper(paper.owner, paper, name)
    unprinted = [address for address in addresses if address.rpartition("/")[2] not in MEDIA_TYPES]
    shown = find_leaks(marker, [address for address in unprinted if "/papers/" in address])
    assert {f"/papers/{paper.pk}/grades/", f"/api/v1/papers/{paper.pk}/grades.csv"} <= shown
    assert all(any(kind in address for address in shown) for kind in ("class-set.pdf", "grades.xlsx"))
    assert find_leaks(reader, addresses) == set()
    assert find_leaks(site_admin, unprinted) == set()
    for user in (
        make_user("curator", course, "curator"),
        make_user("colleague", course),
        make_user("outsider"),
    ):
        assert find_leaks(user, [one for one in addresses if not one.startswith("/admin/")]) == set()
    assert not PLANTED.search(caplog.text)
    assert list_tables_with_planted_words() == {"Sheet", "Roster", "Scan", "ScanChunk", "ScanPage"}


def test_unsharing_or_leaving_ends_marking_for_good(paper):
    marker = make_user("marker", paper.course)
    for end in (
        lambda: markers.remove_marker(paper.owner, paper, "marker"),
        lambda: sharing.unshare_paper(paper.owner, paper, "marker"),
        lambda: remove_member(marker, paper.course, marker),
    ):
        markers.add_marker(paper.owner, paper, "marker")
        assert is_marker(marker, paper)
        end()
        set_member(OPERATOR, paper.course, marker, "instructor")
        sharing.share_paper(paper.owner, paper, "marker")
        assert not is_marker(marker, paper)


def test_erasing_leaves_only_the_anonymous_results(paper, settings):
    left = settings.DATA_DIR / "scans-being-read" / f"{Scan.objects.get().pk}-abandoned"
    left.parent.mkdir(exist_ok=True)
    left.write_bytes(b"wombat")
    before = summarise_results(paper)["forms"]
    Job.objects.filter(kind=Job.Kind.READ_SCAN).update(state="running")
    with pytest.raises(Invalid, match="still being read"):
        erasure.erase_student_data(paper.owner, paper)
    Job.objects.filter(kind=Job.Kind.READ_SCAN).update(state="done")
    erasure.erase_student_data(paper.owner, paper)
    assert list_tables_with_planted_words() == set()
    assert not left.exists()
    change_settings(paper.owner, paper, part_marks=True)
    store_sheets(paper, build_sheet(paper, "2", q1="c", q2="c"))  # one who sat it late
    assert summarise_results(paper)["forms"] == before


def test_the_sweep_erases_when_the_period_has_passed(paper):
    def sweep_after(days):
        Grading.objects.update(changed=timezone.now() - timedelta(days=days))
        for chore in CHORES:
            chore()
        return list_tables_with_planted_words()

    assert sweep_after(89.9)
    change_settings(paper.owner, paper, keep_days=100)
    assert erasure.find_erasure_time(paper) > timezone.now() + timedelta(days=99.9)
    assert sweep_after(99.9)
    assert not sweep_after(100.1)
    assert not sweep_after(200)
    assert AuditEntry.objects.filter(message__startswith="Erased").count() == 1
    assert summarise_results(paper)["students"] == 1


def test_a_copy_takes_no_students_and_a_graded_course_cannot_be_deleted(paper):
    copy = copy_paper(paper.owner, paper)
    assert [rows.count() for rows in (copy.sheets, copy.scans, copy.corrections)] == [0, 0, 0]
    assert not hasattr(copy, "roster")
    with pytest.raises(Invalid, match="on a paper"):
        delete_course(OPERATOR, paper.course)
    assert Sheet.objects.count() == 1


def test_a_backup_holds_students_only_if_it_is_made_before_erasure(paper, tmp_path):
    def back_up(name):
        write_backup(tmp_path / name)
        with ZipFile(tmp_path / name) as archive:
            return b"".join(map(archive.read, archive.namelist())).decode()

    assert PLANTED.search(back_up("before.zip"))
    erasure.erase_student_data(paper.owner, paper)
    assert not PLANTED.search(back_up("after.zip"))
