from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F

from tests.support.builders import PASSWORD, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def people(db):
    make_user("bo")
    ada = make_user("ada")
    ada.is_staff = True
    ada.save()


def log_in(client, username="ada", password=PASSWORD, url="/login/", forwarded="", **meta):
    data = {"username": username, "password": password}
    return client.post(url, data, headers={"X-Forwarded-For": forwarded}, **meta)


def fail(client, times=5, **how):
    return [log_in(client, password="a wrong guess", **how).status_code for _ in range(times)]


def let_pass(minutes):
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))


@pytest.mark.parametrize("url", ["/login/", "/admin/login/"])
def test_five_failures_pause_both_login_pages(client, url):
    assert fail(client, url=url) == [200, 200, 200, 200, 429]
    for door in ("/login/", "/admin/login/"):
        page = log_in(client, url=door)
        assert page.status_code == 429
        assert "10 minutes" in page.text
    assert client.get("/").status_code == 302


def test_the_pause_ends_by_itself_and_further_tries_do_not_lengthen_it(client):
    fail(client)
    let_pass(7)
    fail(client, 2)
    page = log_in(client)
    assert "3 minutes" in page.text
    assert 120 < int(page["Retry-After"]) <= 180
    let_pass(3)
    assert log_in(client).url == "/"


def test_neither_colleagues_nor_the_owner_elsewhere_are_paused(client):
    fail(client)
    assert log_in(client, "bo").status_code == 302
    assert log_in(client).status_code == 429
    assert log_in(client, REMOTE_ADDR="192.0.2.7").status_code == 302


def test_a_login_clears_the_count(client):
    fail(client, 4)
    log_in(client)
    assert fail(client, 4) == [200] * 4


def test_an_unknown_name_is_treated_alike_and_stays_text(client):
    assert fail(client, username="<b>x") == [200, 200, 200, 200, 429]
    assert "&lt;b&gt;x" in log_in(client, "<b>x").text


def test_failures_keep_no_password_or_invitation(client):
    fail(client, url="/login/?next=/secret-link/")
    kept = str(list(AccessAttempt.objects.values()))
    assert "ada" in kept
    assert "wrong guess" not in kept
    assert "secret-link" not in kept


@pytest.mark.parametrize(
    ("behind_proxy", "header", "counted"),
    [
        (False, "192.0.2.1", "127.0.0.1"),
        (True, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (True, "192.0.2.2:5120", "192.0.2.2"),
        (True, "[2001:db8::5]:5120", "2001:db8::"),
        (True, "::ffff:192.0.2.2", "192.0.2.2"),
        (True, "192.0.2.1, unknown", "127.0.0.1"),
        (True, "", "127.0.0.1"),
    ],
)
def test_only_the_proxys_own_entry_is_trusted(client, settings, behind_proxy, header, counted):
    settings.BEHIND_PROXY = behind_proxy
    fail(client, 1, forwarded=header)
    assert AccessAttempt.objects.get().ip_address == counted
