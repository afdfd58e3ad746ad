from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from testbank.actions.accounts import identities, invitations
from testbank.actions.accounts.identities import Identity
from testbank.errors import Invalid
from testbank.models import AuditEntry, Invitation
from testbank.settings.sign_on import build_openid_settings
from tests.support.builders import PASSWORD, make_course, make_user
from tests.support.openid_provider import configure, running_provider, variables


@pytest.fixture(scope="module")
def issuer():
    with running_provider() as address:
        yield address


@pytest.fixture
def ada(db, settings, issuer):
    configure(settings, issuer)
    user = make_user("ada")
    identities.link_identity(user, Identity("sub-ada"))
    return user


def begin(client, destination="", url="/login/oidc/"):
    return client.post(url, {"next": destination})["Refresh"].removeprefix("0; url=")


def answer(address, **form):
    """Where the provider sends the browser back to."""
    return requests.post(address, data=form, allow_redirects=False, timeout=30).headers["Location"]


def log_in(client, subject, destination="", url="/login/oidc/"):
    return client.get(answer(begin(client, destination, url), sub=subject), follow=True)


def describe(issuer, subject, **claims):
    requests.put(f"{issuer}/users/{subject}", json=claims, timeout=30).raise_for_status()


def test_a_linked_user_logs_in_and_goes_on(client, ada):
    assert "Continue with Example University" in client.get("/login/").text
    assert parse_qs(urlsplit(begin(client)).query)["code_challenge_method"] == ["S256"]
    assert log_in(client, "sub-ada", "/tokens/").redirect_chain == [("/tokens/", 302)]
    assert get_user(client) == ada


@pytest.mark.parametrize("destination", ["https://example.org/", "//example.org/", "logout"])
def test_a_login_goes_on_only_within_the_site(client, ada, destination):
    assert client.get(answer(begin(client, destination), sub="sub-ada")).url == "/"


@pytest.mark.parametrize("verified", [True, False])
def test_a_stranger_is_refused_even_with_a_users_address_and_name(client, ada, issuer, verified):
    ada.email = "ada@example.edu"
    ada.save()
    describe(issuer, "stranger", email=ada.email, email_verified=verified, preferred_username="ada")
    page = log_in(client, "stranger")
    assert (page.status_code, User.objects.count()) == (403, 1)
    assert "invitation link" in page.text
    assert get_user(client).is_anonymous


@pytest.fixture
def invitation(ada):
    course = make_course()
    _, key = invitations.create_invitation(make_user("cy", course, "curator"), course)
    return f"/join/{key}/"


@pytest.mark.parametrize(
    ("claims", "username"),
    [
        ({"preferred_username": "ADA"}, "ADA2"),
        ({"email": "bo@example.edu"}, "bo"),
        ({"name": "<Zoë\0 Li>"}, "Zoë.Li"),
        ({}, "user"),
    ],
)
def test_an_invitation_admits_one_stranger(client, invitation, issuer, claims, username):
    describe(issuer, "new", **claims)
    address = begin(client, invitation)
    assert invitation.split("/")[2] not in address
    assert client.get(answer(address, sub="new")).url == "/courses/CALC/"
    user = get_user(client)
    assert (user.username, user.has_usable_password(), user.is_staff) == (username, False, False)
    assert user.memberships.get().role == "instructor"
    assert "has been used" in log_in(Client(), "later", invitation).text
    assert User.objects.count() == 3
    log_in(again := Client(), "new")
    assert get_user(again) == user


def test_an_invitation_that_expires_meanwhile_admits_nobody(client, invitation):
    back = answer(begin(client, invitation), sub="new")
    Invitation.objects.update(expires=timezone.now())
    assert (client.get(back).status_code, User.objects.count()) == (403, 2)


def test_a_reset_link_is_no_invitation(client, ada):
    key = invitations.start_reset(User.objects.create_superuser("root"), ada)[1]
    for page in ("reset", "join"):
        assert log_in(client, "new", f"/{page}/{key}/").status_code == 403
    assert User.objects.count() == 2


def test_a_known_user_is_asked_before_an_invitation_is_spent(client, invitation):
    assert "Join as ada" in log_in(client, "sub-ada", invitation).text
    assert Invitation.objects.count() == 1


def test_the_same_subject_at_another_provider_is_a_stranger(client, ada, settings):
    with running_provider() as other:
        configure(settings, other)
        assert log_in(client, "sub-ada").status_code == 403


def test_a_deactivated_user_is_refused(client, ada):
    User.objects.update(is_active=False)
    assert "deactivated" in log_in(client, "sub-ada").text
    assert "_auth_user_id" not in client.session


def test_a_wrong_foreign_or_used_state_is_refused(client, ada):
    back, other = answer(begin(client), sub="sub-ada"), Client()
    for browser, address in [
        (client, back.replace("state=", "state=x")),
        (other, back),
        (client, back.split("?")[0]),
    ]:
        assert browser.get(address).status_code == 400
        assert get_user(browser).is_anonymous
    assert client.get(back).url == "/"
    assert client.get(back).status_code == 400


def test_cancelling_and_a_wrong_code(client, ada):
    back = answer(begin(client), action="deny")
    assert "was cancelled" in client.get(back).text
    back = answer(begin(client), sub="sub-ada")
    assert "cannot be used" in client.get(back.replace("code=", "code=x")).text
    assert get_user(client).is_anonymous


def test_a_provider_that_is_down_leaves_passwords_working(client, ada, settings):
    with running_provider() as fleeting:
        configure(settings, fleeting)
        back = answer(begin(client), sub="sub-ada")
    for page in (client.get(back), client.post("/login/oidc/")):
        assert page.status_code == 502
        assert "is not answering" in page.text
    assert client.get("/login/").status_code == 200
    assert client.post("/login/", {"username": "ada", "password": PASSWORD}).url == "/"


def test_linking_and_unlinking(client, ada, issuer):
    client.force_login(bo := make_user("bo"))
    describe(issuer, "sub-bo", preferred_username="<b>bo")
    assert "another Testbank account" in log_in(client, "sub-ada", url="/login/oidc/link/").text
    assert get_user(client) == bo
    assert "&lt;b&gt;bo" in log_in(client, "sub-bo", url="/login/oidc/link/").text
    assert "Unlink that one first" in log_in(client, "second", url="/login/oidc/link/").text
    log_in(other := Client(), "sub-bo")
    assert get_user(other) == bo
    client.post("/login/oidc/unlink/")
    assert log_in(Client(), "sub-bo").status_code == 403
    assert [entry.message.split()[0] for entry in AuditEntry.objects.filter(actor=bo)] == [
        "Unlinked",
        "Linked",
    ]


def test_the_only_way_in_cannot_be_unlinked(client, ada):
    ada.set_unusable_password()
    ada.save()
    log_in(client, "sub-ada")
    assert "could not log in again" in client.post("/login/oidc/unlink/", follow=True).text
    assert identities.get_linked_name(ada) == "sub-ada"


def test_without_settings_there_is_nothing(client, db):
    assert "Continue with" not in client.get("/login/").text
    assert client.post("/login/oidc/").status_code == 404
    assert client.get("/login/oidc/callback/").status_code == 404


def test_the_settings_are_checked():
    assert build_openid_settings({})["OIDC_ISSUER"] == ""
    found = build_openid_settings(
        variables("https://id.example.edu:8443/staff/.well-known/openid-configuration")
    )
    assert found["OIDC_ISSUER"] == "https://id.example.edu:8443/staff"
    for issuer in ("", "id.example.edu", "http://id.example.edu", "https://", "https://a:b", "https://["):
        with pytest.raises(Invalid, match="TESTBANK_OIDC_ISSUER"):
            build_openid_settings(variables(issuer))
