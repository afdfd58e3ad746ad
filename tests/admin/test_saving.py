"""The admin writes nothing while it validates, and writes only through actions."""

import json
import re
import traceback
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group, User
from django.db import connection

from testbank import actions
from testbank.admin.base import ActionAdmin
from testbank.models import AuditEntry, Blueprint, Course, Membership, Passage, Prerequisite, Question, Topic
from tests.support.builders import BLUEPRINT, make_paper

WRITE = re.compile(r'(?:INSERT (?:OR IGNORE )?INTO|UPDATE|DELETE FROM) "(?:testbank_|auth_user)')


@pytest.fixture
def root(client, course):
    client.user = User.objects.create_superuser("root")
    client.force_login(client.user)
    return client


@contextmanager
def watch_writes():
    """Yield a list that gets, for each write, whether an action made it and whether a form was validating."""
    writes = []

    def watch(execute, sql, *rest):
        if WRITE.match(sql):
            frames = [frame.f_code for frame, _ in traceback.walk_stack(None)]
            in_action = any(Path(code.co_filename).is_relative_to(actions.__path__[0]) for code in frames)
            writes.append((in_action, any(code.co_qualname == "BaseForm.full_clean" for code in frames)))
        return execute(sql, *rest)

    with connection.execute_wrapper(watch):
        yield writes


def address(model, *rest):
    return "/".join(map(str, ["/admin", model._meta.app_label, model._meta.model_name, *rest, ""]))


def test_every_change_is_made_by_an_action_and_none_while_validating(root, course, curator, outsider):
    limits, _, chain = course.topics.all()
    settings, own, deleted = json.dumps(BLUEPRINT), {"course": course.pk}, set()

    def post(url, data):
        with watch_writes() as writes:
            answer = root.post(url, data)
        assert answer.status_code == 302, answer.context["adminform"].form.errors
        assert set(writes) == {(True, False)}, url

    def change_and_delete(row, change):
        model = type(row)
        post(address(model, row.pk, "change"), change)
        row = model.objects.latest("pk")  # changing a prerequisite replaces its row
        post(address(model, row.pk, "delete"), {"post": "yes"})
        assert not model.objects.filter(pk=row.pk).exists()
        deleted.add(model)

    for model, new, change in [
        (Course, {"code": "NEW", "name": "New"}, {"name": "Newer"}),
        (Membership, own | {"user": "outsider", "role": "instructor"}, {"role": "curator"}),
        (Topic, own | {"slug": "new", "name": "New"}, {"name": "Newer"}),
        (Question, own | {"slug": "new", "text": "Why?"}, {"text": "How?"}),
        (Passage, own | {"slug": "new", "text": "A table."}, {"text": "A figure."}),
        (Blueprint, own | {"settings": settings}, {"name": "Kept", "settings": settings}),
        (
            Prerequisite,
            {"topic": chain.pk, "requires": limits.pk},
            {"topic": chain.pk, "requires": limits.pk},
        ),
    ]:
        post(address(model, "add"), new)
        change_and_delete(model.objects.latest("pk"), change)
    change_and_delete(make_paper(root.user, course), {"title": "Renamed"})
    editable = {
        model
        for model in apps.get_app_config("testbank").get_models()
        if isinstance(admin.site.get_model_admin(model), ActionAdmin)
    }
    assert deleted == editable
    assert AuditEntry.objects.filter(message="Deleted the course NEW.", actor=root.user).exists()

    group = Group.objects.create(name="Office")
    post(address(User, "add"), {"username": "new", "usable_password": "false"})
    post(address(User, outsider.pk, "change"), {"username": "outsider", "groups": [group.pk]})
    assert list(outsider.groups.all()) == [group]
    assert list(AuditEntry.objects.values_list("message", flat=True)[:2]) == [
        "Edited the account outsider.",
        "Created the account new.",
    ]


def test_a_refusal_shows_on_the_form_and_saves_nothing(root, course, curator):
    limits, derivatives, chain = course.topics.all()
    course.refresh_from_db()
    edge, own = chain.needs.get(), {"course": course.pk}
    for url, data, errors in [
        (
            address(Course, "add"),
            {"code": "calc", "name": "Again"},
            {"__all__": "A course with this code already exists."},
        ),
        (
            address(Topic, "add"),
            own | {"slug": "limits", "name": "Again"},
            {"slug": "The course already has a topic with the id “limits”."},
        ),
        (
            address(Membership, "add"),
            own | {"user": "curator", "role": "instructor"},
            {"user": "This person is already a member of the course."},
        ),
        # The old link has been removed by the time that this is refused.
        (
            address(Prerequisite, edge.pk, "change"),
            {"topic": derivatives.pk, "requires": limits.pk},
            {"requires": "The topic already has this prerequisite."},
        ),
    ]:
        form = root.post(url, data).context["adminform"].form
        assert {field: " ".join(texts) for field, texts in form.errors.items()} == errors
        assert {name: form[name].value() for name in data} == {name: str(data[name]) for name in data}
    assert chain.needs.get() == edge
    assert Course.objects.get().revision == course.revision
    assert not LogEntry.objects.exists()
