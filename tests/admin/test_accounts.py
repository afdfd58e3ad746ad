import pytest
from django.contrib.auth.models import User


@pytest.fixture
def root(client, course):
    client.force_login(User.objects.create_superuser("root"))
    return client


def test_an_administrator_cannot_become_someone_else_here(root, curator):
    page = f"/admin/auth/user/{curator.pk}/"
    assert curator.password not in root.get(page + "change/").text
    assert (
        root.post(page + "password/", {"password1": "x7!long-word", "password2": "x7!long-word"}).status_code
        == 403
    )
    for listing in ("authtoken/tokenproxy", "socialaccount/socialaccount", "account/emailaddress"):
        assert root.get(f"/admin/{listing}/").status_code == 404


def test_site_admins_are_not_made_here(root, curator):
    sent = {"username": "curator", "first_name": "Renamed", "is_superuser": "on"}
    assert root.post(f"/admin/auth/user/{curator.pk}/change/", sent).status_code == 302
    curator.refresh_from_db()
    assert (curator.first_name, curator.is_superuser, curator.is_active) == ("Renamed", False, True)


def test_the_last_curator_stays(root, course, curator):
    membership = course.memberships.get(user=curator)
    answer = root.post(f"/admin/testbank/membership/{membership.pk}/delete/", {"post": "yes"}, follow=True)
    assert "curator" in str(next(iter(answer.context["messages"])))
    assert course.memberships.filter(user=curator).exists()
