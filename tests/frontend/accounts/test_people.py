import re

import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from rest_framework.authtoken.models import Token

from testbank.actions.accounts import api_tokens, invitations
from testbank.actions.accounts.users import change_account
from testbank.actions.core.actors import OPERATOR
from testbank.models import Invitation
from tests.support.builders import PASSWORD, make_user

PEOPLE = "/courses/CALC/people/"
NEW = {"password": "quite another phrase", "again": "quite another phrase"}


def browser_of(user):
    client = Client()
    client.force_login(user)
    return client


def link_in(page):
    assert "no-store" in page["Cache-Control"]
    return re.search(r'id="link" value="http://testserver([^"]+)"', page.text)[1]


@pytest.fixture
def admin(course):
    return change_account(OPERATOR, make_user("admin"), admin=True)


def test_a_newcomer_joins_by_a_link_shown_once(web, course):
    link = link_in(web.post(PEOPLE, {"do": "invite", "role": "curator", "note": "Private remark"}))
    assert "Private remark" in web.get(PEOPLE).text
    assert link not in web.get(PEOPLE).text
    assert "already in this course" in web.get(link).text
    visitor = Client()
    assert "Join Calculus" in visitor.get(link).text
    assert "Private remark" not in visitor.get(link).text
    for wrong, said in [
        ({"again": "x"}, "differ"),
        ({"password": "password", "again": "password"}, "too common"),
        ({"username": "Curator"}, "is taken"),
    ]:
        page = visitor.post(link, {"username": "ada", "name": "Ada L"} | NEW | wrong)
        assert said in page.text
        assert 'value="Ada L"' in page.text
    assert visitor.post(link, {"username": "ada"} | NEW).url == "/courses/CALC/"
    assert course.get_role(get_user(visitor)) == "curator"
    assert Client().post(link, {"username": "bo"} | NEW).status_code == 404
    assert "Private remark" not in web.get(PEOPLE).text


def test_someone_with_an_account_logs_in_and_joins(client, course, curator, outsider):
    link = f"/join/{invitations.create_invitation(curator, course)[1]}/"
    assert f'href="/login/?next={link}"' in client.get(link).text
    page = client.post("/login/", {"username": "outsider", "password": PASSWORD, "next": link}, follow=True)
    assert "Join as outsider" in page.text
    assert course.get_role(outsider) is None
    client.post(link)
    assert course.get_role(outsider) == "instructor"


def test_adding_changing_removing_and_revoking(web, course, curator, outsider):
    assert "outsider" not in web.get(PEOPLE).text
    page = web.post(PEOPLE, {"do": "add", "username": "outsid", "role": "instructor"})
    assert "No active account" in page.text
    assert 'value="outsid"' in page.text
    web.post(PEOPLE, {"do": "add", "username": "outsider", "role": "instructor"})
    own, theirs = (f"{PEOPLE}{user.memberships.get().pk}/" for user in (curator, outsider))
    assert "last curator" in web.post(f"{own}remove/", follow=True).text
    assert "last curator" in web.post(f"{own}role/", {"role": "instructor"}, follow=True).text
    web.post(f"{theirs}role/", {"role": "curator"})
    assert course.get_role(outsider) == "curator"
    web.post(f"{theirs}remove/")
    assert course.get_role(outsider) is None
    web.post(f"/invitations/{invitations.create_invitation(curator, course)[0].pk}/revoke/")
    assert not Invitation.objects.exists()


def test_an_instructor_may_only_look_and_leave(course, curator, instructor):
    web, invitation = (
        browser_of(instructor),
        invitations.create_invitation(curator, course, note="Private remark")[0],
    )
    own, theirs = (f"{PEOPLE}{user.memberships.get().pk}/" for user in (instructor, curator))
    assert "Private remark" not in web.get(PEOPLE).text
    for url in (PEOPLE, f"{own}role/", f"{theirs}remove/", "/courses/CALC/rename/", "/accounts/"):
        assert web.post(url, {"do": "invite", "role": "curator", "name": "x"}).status_code == 403
    assert web.post(f"/invitations/{invitation.pk}/revoke/").status_code == 404
    assert web.post(f"{own}remove/").url == "/"
    assert web.get(PEOPLE).status_code == 404


def test_renaming_a_course(web):
    assert "one line" in web.post("/courses/CALC/rename/", {"name": "a\tb"}).text
    assert "Analysis" in web.post("/courses/CALC/rename/", {"name": "Analysis"}, follow=True).text


def test_a_reset_ends_sessions_and_a_lock_out(web, curator, instructor, admin):
    assert web.post(f"/accounts/{instructor.pk}/", {"do": "reset"}).status_code == 403
    visitor = Client()
    for _ in range(5):
        visitor.post("/login/", {"username": "curator", "password": "wrong"})
    assert visitor.post("/login/", {"username": "curator", "password": PASSWORD}).status_code == 429
    link = link_in(browser_of(admin).post(f"/accounts/{curator.pk}/", {"do": "reset"}))
    assert visitor.get(link).status_code == web.get("/").status_code == 200
    assert "too short" in visitor.post(link, {"password": "x", "again": "x"}).text
    assert visitor.post(link, NEW).url == "/"
    assert get_user(visitor) == curator
    assert web.get("/").url.startswith("/login/")
    assert Client().post("/login/", {"username": "curator", "password": NEW["password"]}).url == "/"
    assert Client().post(link, NEW).status_code == 404


@pytest.mark.parametrize("revoke", [True, False])
def test_a_reset_offers_to_revoke_api_tokens(client, admin, curator, revoke):
    link = f"/reset/{invitations.start_reset(admin, admin)[1]}/"
    others = api_tokens.create_token(curator, "Script")[1]
    assert "Revoke my API tokens" not in client.get(link).text
    keys = [api_tokens.create_token(admin, "Script")[1], Token.objects.create(user=admin).key]
    assert "Revoke my API tokens" in client.get(link).text
    page = client.post(link, NEW | ({"revoke_tokens": "on"} if revoke else {}), follow=True)
    assert ("tokens are revoked" if revoke else "tokens still work") in page.text
    assert [api_tokens.use_token(key) is None for key in keys] == [revoke, revoke]
    assert api_tokens.use_token(others)


def test_a_session_does_not_come_back_with_its_account(web, curator, admin):
    site = browser_of(admin)
    site.post(f"/accounts/{curator.pk}/", {"do": "deactivate"})
    assert "no active curator" in site.get(PEOPLE).text
    assert Client().post("/login/", {"username": "curator", "password": PASSWORD}).status_code == 200
    site.post(f"/accounts/{curator.pk}/", {"do": "reactivate"})
    assert web.get("/").url.startswith("/login/")
    assert web.post("/login/", {"username": "curator", "password": PASSWORD}).url == "/"


def test_an_admin_searches_invites_and_hands_over(curator, admin):
    site = browser_of(admin)
    link = link_in(site.post("/accounts/"))
    assert Client().post(link, {"username": "ada", "name": "Ada Byron"} | NEW).url == "/"
    found = site.get("/accounts/", {"q": "byr\0 AD"}).context["page"]
    assert [(user.username, user.courses, user.is_superuser) for user in found] == [("ada", 0, False)]
    assert "last site admin" in site.post(f"/accounts/{admin.pk}/", {"do": "unmake-admin"}).text
    site.post(f"/accounts/{curator.pk}/", {"do": "make-admin"})
    assert site.post(f"/accounts/{admin.pk}/", {"do": "unmake-admin"}).url == "/"
    assert site.get("/accounts/").status_code == 403


def test_text_stays_text_and_queries_do_not_grow(course, admin):
    site, costs = browser_of(admin), []
    for size in (1, 5):
        for n in range(size):
            make_user(f"user{size}-{n}", course)
            invitations.create_invitation(admin, None, note="<script>x")
            key = invitations.create_invitation(admin, course, note="<script>x")[1]
        User.objects.update(first_name="<script>x")
        with CaptureQueriesContext(connection) as queries:
            for url in (PEOPLE, "/accounts/", f"/accounts/{admin.pk}/", f"/join/{key}/"):
                text = site.get(url).text
                assert "&lt;script&gt;x" in text
                assert "<script>" not in text
        costs.append(len(queries))
    assert costs[0] == costs[1]
