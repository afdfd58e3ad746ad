"""The comparisons can fail: each loss is named, and additions pass."""

from argparse import ArgumentParser
from copy import deepcopy
from dataclasses import dataclass, field
from functools import reduce
from operator import getitem

import pytest

from tests.release import commands, environment, openapi, python, routes
from tests.release.comparing import REQUIRES, find_changes, find_losses
from tests.release.records import INTERFACES, read_part

RELEASE = "11c2c5e"


def list_promises(tree, path=()):
    for name, value in tree.items():
        if name != REQUIRES:
            yield path, name
            if isinstance(value, dict):
                yield from list_promises(value, (*path, name))
            else:
                yield from (((*path, name), each) for each in value if not each.startswith(("min", "max")))


@pytest.mark.parametrize("part", INTERFACES)
def test_removing_any_one_thing_from_a_record_is_named(part):
    record = read_part(RELEASE, part)
    assert not list(find_losses(record, record))
    for subject in record:
        recorded = {subject: record[subject]}
        for path, name in list_promises(recorded):
            today = deepcopy(recorded)
            holder = reduce(getitem, path, today)
            if isinstance(holder, dict):
                del holder[name]
            else:
                holder[:] = [each for each in holder if each != name]
            losses = set(find_losses(recorded, today))
            assert len(losses) == 1
            assert all(word in min(losses) for word in (*path, name))


@pytest.mark.parametrize(
    ("part", "absent"),
    [
        (routes, "/courses/a.b/no-such-page/"),
        (routes, "/api/v1/no-such-list/"),
        (routes, "/admin/testbank/nosuchtable/"),
        (commands, "no_such_command"),
        (environment, "TESTBANK_NO_SUCH_SETTING"),
        (python, "assembly.no_such_name"),
        (python, "assembly.no_such_module.name"),
        (python, "python -m benchmarks.no_such_benchmark"),
    ],
)
def test_what_today_lacks_is_gone(part, absent):
    assert list(find_losses({absent: []}, part.describe([absent]))) == [f"{absent}: is gone"]


@pytest.mark.parametrize(
    ("today", "losses"),
    [
        (lambda bank, seed=0, count=5, *, method="auto": None, []),
        (lambda bank=None, seed=0, method="auto": None, []),
        (lambda questions, seed=0, *, method="auto": None, [": now requires “questions”", "bank: is gone"]),
        (lambda bank, count=5, seed=0, *, method="auto": None, ["seed: lost “position 2”"]),
        (lambda bank, *, seed=0, method="auto": None, ["seed: lost “position 2”"]),
        (lambda bank, /, seed=0, *, method="auto": None, ["bank: lost “keyword”"]),
        (lambda bank, seed=1, *, method="auto": None, ["seed: lost “default 0”"]),
        (lambda bank, seed=0, *, method="auto", limit: None, [": now requires “limit”"]),
    ],
)
def test_a_change_of_signature(today, losses):
    recorded = python.describe_value(lambda bank, seed=0, *, method="auto": None)
    assert list(find_losses(recorded, python.describe_value(today))) == losses


def test_a_change_of_class():
    @dataclass
    class Released:
        text: str
        topics: list = field(default_factory=list)

        @property
        def ready(self):
            return True

        def to_dict(self):
            return {}

    @dataclass
    class Today:
        text: str
        unit: str = ""
        topics: list = field(default_factory=lambda: ["limits"])

    assert list(find_losses(python.describe_value(Released), python.describe_value(Today))) == [
        "attributes: lost “ready”",
        "() > topics: lost “position 2”",
        "() > topics: lost “default []”",
        "to_dict(): is gone",
    ]


def test_a_change_of_command():
    released, today = ArgumentParser(), ArgumentParser()
    released.add_argument("file")
    released.add_argument("--format", choices=("csv", "gift"), default="csv")
    released.add_argument("--json", action="store_true")
    today.add_argument("path")
    today.add_argument("course")
    today.add_argument("--format", choices=("csv", "xlsx"), default="xlsx")
    today.add_argument("--quiet", action="store_true")
    assert list(find_losses(commands.describe_parser(released), commands.describe_parser(today))) == [
        ": now requires “argument 2”",
        "--format: lost “=gift”",
        '--format: lost “default "csv"”',
        "--json: is gone",
    ]


def make_schema(**changes):
    """Return a schema with one operation, which takes and gives the same component."""
    name = {"type": "string", "maxLength": 200, "enum": ["a", "b"]} | changes.pop("name", {})
    topic = {"properties": {"id": {"type": "string"}, "name": name}, "required": ["id"]} | changes
    body = {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/Topic"}}}}
    operation = {"operationId": "add", "tags": ["topics"], "requestBody": body, "responses": {"201": body}}
    return {"paths": {"/topics/": {"post": operation}}, "components": {"schemas": {"Topic": topic}}}


@pytest.mark.parametrize(
    ("changes", "losses"),
    [
        ({"name": {"maxLength": 300, "enum": ["a", "b", "c"], "description": "New words."}}, []),
        ({"name": {"maxLength": 100}}, ["request Topic > name: lost “maxLength 200”"]),
        ({"name": {"nullable": True}}, ["response Topic > name: lost “not null”"]),
        ({"name": {"enum": ["a"]}}, [f"{side} Topic > name: lost “=b”" for side in ("request", "response")]),
        (
            {"name": {"type": "array"}},
            [f"{side} Topic > name: lost “string”" for side in ("request", "response")],
        ),
        ({"required": ["id", "name"]}, ["request Topic: now requires “name”"]),
        ({"required": []}, ["response Topic > id: lost “always”"]),
    ],
)
def test_a_change_of_schema(changes, losses):
    recorded, today = map(openapi.describe_schema, (make_schema(), make_schema(**changes)))
    assert list(find_losses(recorded, today)) == losses


@pytest.mark.parametrize(
    ("today", "changes"),
    [
        ({"questions": ["a", "b"], "fitness": 0.5 + 1e-12, "units": []}, []),
        ({"questions": ["a", "b"], "fitness": 0.500001}, ["fitness: was 0.5, is 0.500001"]),
        ({"questions": ["a", "c"], "fitness": 0.5}, ["questions > 1: was 'b', is 'c'"]),
        ({"questions": ["a"], "fitness": 0.5}, ["questions: was ['a', 'b'], is ['a']"]),
        ({"questions": ["a", "b"]}, ["fitness: is gone"]),
    ],
)
def test_a_change_of_result(today, changes):
    assert list(find_changes({"questions": ["a", "b"], "fitness": 0.5}, today)) == changes
