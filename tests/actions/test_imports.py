import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.imports import confirm_import, start_import
from testbank.errors import Invalid
from tests.builders import work

HEADER = b"id,text,topics,bloom,steps\n"


def read(user, course, rows):
    upload = start_import(user, course, {"questions": SimpleUploadedFile("questions.csv", HEADER + rows)})
    work(upload.job)
    upload.refresh_from_db()
    return upload


def test_nothing_is_written_until_confirmed_and_then_once(course, curator):
    upload = read(curator, course, b"new,What is $1+1$?,limits,1,1\n")
    assert (upload.awaits_confirmation, upload.rows.count(), course.questions.count()) == (True, 1, 12)
    confirm_import(curator, upload)
    first_job = upload.job
    confirm_import(curator, upload)
    assert upload.job == first_job
    work(upload.job)
    assert (upload.saved, course.questions.count()) == (True, 13)
    assert "<math" in course.questions.get(slug="new").version.html


def test_a_bad_row_is_named_and_cannot_be_confirmed(course, curator):
    upload = read(curator, course, b"a,Fine,limits,1,1\nb,Bad,limits,9,1\n")
    assert "row 3, bloom" in upload.job.error
    with pytest.raises(Invalid):
        confirm_import(curator, upload)


def test_an_outsider_cannot_import(course, outsider):
    with pytest.raises(PermissionDenied):
        read(outsider, course, b"")
