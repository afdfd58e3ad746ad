"""The OpenAPI schema, which is the only description of the routes."""

import re
from collections import Counter

import pytest
from django.core.management import call_command
from django.urls import get_resolver, resolve
from drf_spectacular.generators import SchemaGenerator

from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag

# What a summary may start with. Add to it when none fits a new operation.
VERBS = re.compile(
    "(Accept|Add|Approve|Ask|Cancel|Change|Check|Choose|Copy|Count|Create|Delete|Discard|Download|Erase"
    "|Finalise|Find|Get|Give|Invite|Join|Keep|List|Make|Mark|Name|Pick|Pin|Propose|Read|Regrade|Remove"
    "|Replace|Restore|Revoke|Save|Say|Set|Share|Sort|Start|Stop|Swap|Undo|Update|Upload|Withdraw) "
)


@pytest.fixture(scope="module")
def schema():
    return SchemaGenerator().get_schema(public=True)


@pytest.fixture(scope="module")
def operations(schema):
    return {
        f"{method.upper()} {path}": operation
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }


def list_patterns(patterns, prefix=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from list_patterns(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), pattern.callback


def test_the_schema_is_valid(client, db, tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yml")
    assert "/api/v1/papers/{id}/key.pdf" in client.get("/api/v1/schema/").json()["paths"]


def test_every_operation_first_says_what_it_does(operations):
    summaries = {name: operation.get("summary", "") for name, operation in operations.items()}
    wrong = {
        name: summary
        for name, summary in summaries.items()
        if not (VERBS.match(summary) and re.fullmatch(r"[^.\n]+\.", summary))
    }
    assert not wrong, "Start the method's docstring with one line: a verb, then its object."
    assert [summary for summary, count in Counter(summaries.values()).items() if count > 1] == []


def test_every_operation_then_says_who_may_call_it(operations):
    silent = [name for name, each in operations.items() if not each.get("description", "").startswith("For ")]
    assert not silent, "Start the docstring's second paragraph with “For”, and who may call it."


def test_every_component_has_a_description_of_its_own(schema):
    components = schema["components"]["schemas"]
    undescribed = [
        name
        for name, component in components.items()
        if not name.startswith("Paginated")
        and component.get("description") in (None, StrictSerializer.__doc__)
    ]
    assert not undescribed, "Give the serializer a docstring."


def test_every_tag_is_used(operations):
    assert {tag for operation in operations.values() for tag in operation["tags"]} == set(Tag)


def test_no_route_is_hidden_by_an_earlier_one():
    patterns = list_patterns(get_resolver("testbank.api.urls").url_patterns)
    views = {route: view for route, view in patterns if route.startswith("api/v1/")}
    assert views
    for route, view in views.items():
        address = re.sub(r"<int:\w+>", "1", route)
        assert resolve("/" + re.sub(r"<\w+:\w+>", "x", address)).func is view, route
