import re
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from rest_framework.test import APIClient

from testbank.actions.accounts.api_tokens import MAX_TOKENS, create_token, list_tokens, revoke_token
from testbank.errors import Invalid
from testbank.models import ApiToken, AuditEntry
from tests.support.builders import make_user

URL = "/api/v1/tokens/"


@pytest.fixture
def ada(db):
    return make_user("ada")


def make_client(key):
    client = APIClient(enforce_csrf_checks=True, HTTP_AUTHORIZATION=f"Token {key}")
    client.default_format = "json"
    return client


def is_accepted(key):
    return {200: True, 401: False}[make_client(key).get(URL).status_code]


def run_token_command(*flags):
    call_command("drf_create_token", "ada", *flags, stdout=(out := StringIO()))
    return re.search("[0-9a-f]{40}", out.getvalue())[0]


def read_log():
    return [entry.message for entry in AuditEntry.objects.order_by("pk")]


def test_a_token_is_shown_once_and_revoked_alone(ada):
    api = make_client(create_token(ada, "First")[1])
    made = api.post(URL, {"name": "Second"}).json()
    assert made["last_used"] is None
    assert is_accepted(made["key"])
    listed = api.get(URL)
    assert [(t["name"], bool(t["last_used"])) for t in listed.json()["results"]] == [
        ("Second", True),
        ("First", True),
    ]
    assert made["key"] not in f"{listed.text} {list(ApiToken.objects.values())} {read_log()}"
    assert not is_accepted(ApiToken.objects.first().digest)
    assert api.delete(f"{URL}{made['id']}/").status_code == 204
    assert not is_accepted(made["key"])
    assert api.get(URL).json()["count"] == 1
    assert read_log()[1:] == ["Created the API token “Second”.", "Revoked the API token “Second”."]


def test_the_page_shows_a_token_once_and_revokes_it(client, ada):
    client.force_login(ada)
    assert "No tokens yet" in client.get("/tokens/").text
    page = client.post("/tokens/", {"name": "<b>Quiz"})
    key = re.search('id="key" value="([0-9a-f]{40})"', page.text)[1]
    assert "no-store" in page["Cache-Control"]
    assert "<b>" not in page.text
    assert "Never used" in page.text
    assert is_accepted(key)
    reloaded = client.post("/tokens/", {"name": "<b>Quiz"}).text
    assert "already have a token named" in reloaded
    assert "Last used" in reloaded
    assert key not in reloaded
    assert client.post(f"/tokens/{ada.api_tokens.get().pk}/revoke/").url == "/tokens/"
    assert not is_accepted(key)


@pytest.mark.parametrize("used", [True, False])
def test_the_commands_token_is_listed_and_revocable(ada, used):
    key = run_token_command()
    assert run_token_command() == key
    assert not used or is_accepted(key)
    token = list_tokens(ada).get()
    assert bool(token.last_used) == used
    revoke_token(ada, token)
    assert not is_accepted(key)
    assert not list_tokens(ada)
    assert is_accepted(run_token_command())


def test_resetting_the_commands_token_ends_the_old_one(ada):
    old = run_token_command()
    assert is_accepted(old)
    new = run_token_command("--reset")
    assert (is_accepted(old), is_accepted(new), list_tokens(ada).count()) == (False, True, 1)
    assert [line.split()[0] for line in read_log()] == ["Created", "Replaced"]


def test_a_deactivated_users_tokens_stop(ada):
    keys = [run_token_command(), create_token(ada, "Script")[1]]
    assert all(map(is_accepted, keys))
    ada.is_active = False
    ada.save()
    assert not any(map(is_accepted, keys))


def test_anothers_tokens_are_out_of_reach(client, ada):
    token, key = create_token(ada, "Of Ada")
    bo = make_user("bo")
    api = make_client(create_token(bo, "Of Bo")[1])
    client.force_login(bo)
    assert "Of Ada" not in api.get(URL).text + client.get("/tokens/").text
    assert api.delete(f"{URL}{token.pk}/").status_code == 404
    assert client.post(f"/tokens/{token.pk}/revoke/").status_code == 404
    with pytest.raises(PermissionDenied):
        revoke_token(bo, token)
    assert is_accepted(key)


def test_bad_names_bad_keys_and_too_many_tokens(ada):
    api = make_client(create_token(ada, "Taken")[1])
    for name in ("", " ", "x" * 101, "a\0b", "a\x07b", "Taken", None):
        assert list(api.post(URL, {"name": name}).json()["error"]["fields"]) == ["name"]
    assert not any(map(is_accepted, ["", "a b", "é", "a\0b", "0" * 40]))
    for n in range(MAX_TOKENS - 1):
        create_token(ada, str(n))
    with pytest.raises(Invalid, match="Revoke one first"):
        create_token(ada, "One more")
