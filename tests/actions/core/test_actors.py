import inspect
import pkgutil
from importlib import import_module

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db import transaction

from testbank import actions
from testbank.actions.accounts.members import set_member
from testbank.actions.bank.passages import create_passage, restore_passage
from testbank.actions.bank.questions import create_question
from testbank.actions.bank.review import propose_change
from testbank.actions.core.actors import OPERATOR
from testbank.actions.core.permissions import require_reader
from testbank.content import Content, Labels, Passage
from testbank.models import AuditEntry, Import, Invitation
from tests.support.builders import make_paper


def list_actions():
    """Return every public function of the actions whose first argument is the actor."""
    modules = [
        import_module(one.name) for one in pkgutil.walk_packages(actions.__path__, "testbank.actions.")
    ]
    return [
        function
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
        if list(inspect.signature(function).parameters)[:1] == ["actor"]
    ]


@pytest.mark.parametrize("nobody", [None, AnonymousUser()], ids=["None", "anonymous"])
def test_every_action_refuses_an_actor_who_is_nobody(nobody, course, curator):
    paper, question, topic = make_paper(curator, course), course.questions.first(), course.topics.first()
    passage = create_passage(curator, course, Passage("A table."))
    arguments = {
        "blueprint": paper.blueprint,
        "changes": {},
        "course": course,
        "ids": [question.slug],
        "item": paper.items.first(),
        "job": paper.job,
        "link": Invitation(course=course),
        "order": "type",
        "paper": paper,
        "points": 1,
        "proposal": propose_change(curator, question, Content("Better"), question.version.labels),
        "question": question,
        "row": passage,
        "sections": [],
        "status": "ready",
        "topic": topic,
        "upload": Import(course=course, owner=curator),
        "user": curator,
        "version": question.version,
    }

    def is_refused(action):
        _, *others = inspect.signature(action).parameters.values()
        needed = [one.name for one in others if one.default is one.empty and one.kind is not one.VAR_KEYWORD]
        given = arguments | ({"version": passage.versions.get()} if action is restore_passage else {})
        try:
            with transaction.atomic():
                result = action(nobody, *(given.get(name, "x") for name in needed))
                if hasattr(result, "__enter__"):
                    result.__enter__()
        except PermissionDenied:
            return True
        return False

    found = list_actions()
    assert len(found) > 80
    assert [action.__name__ for action in found if not is_refused(action)] == []


def test_the_operator_acts_under_no_name(course, outsider):
    set_member(OPERATOR, course, outsider, "instructor")
    question = create_question(OPERATOR, course, Content("Why?"), Labels(("limits",), bloom=1, steps=1))
    assert (question.status, question.drafted_by, question.version.author) == ("ready", None, None)
    assert list(AuditEntry.objects.values_list("actor", "actor_name")[:2]) == [(None, "")] * 2


def test_the_operator_reads_nobodys_paper(course, curator):
    with pytest.raises(PermissionDenied):
        require_reader(OPERATOR, make_paper(curator, course))
