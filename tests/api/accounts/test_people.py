from testbank.actions.accounts.users import change_account
from testbank.actions.core.actors import OPERATOR
from tests.support.builders import make_user

MEMBERS, INVITATIONS = "/api/v1/courses/CALC/members/", "/api/v1/courses/CALC/invitations/"


def test_members(api, api_as, outsider):
    added = api.post(MEMBERS, {"username": "outsider"})
    assert (added.status_code, added.json()["role"]) == (201, "instructor")
    theirs = api_as(outsider)
    assert [row["username"] for row in theirs.get(MEMBERS).json()["results"]] == ["curator", "outsider"]
    assert theirs.patch(f"{MEMBERS}outsider/", {"role": "curator"}).status_code == 403
    assert theirs.delete(f"{MEMBERS}curator/").status_code == 403
    assert "last curator" in api.delete(f"{MEMBERS}curator/").json()["error"]["message"]
    assert api.patch(f"{MEMBERS}outsider/", {"username": "other"}).status_code == 400
    assert api.patch(f"{MEMBERS}outsider/", {"role": "curator"}).json()["role"] == "curator"
    assert api.patch(f"{MEMBERS}outsider/", {}).json()["role"] == "curator"
    assert theirs.delete(f"{MEMBERS}outsider/").status_code == 204
    assert theirs.get(MEMBERS).status_code == 404


def test_invitations(api, api_as, instructor, outsider):
    first, second = (api.post(INVITATIONS, {"role": "curator", "note": "Ada"}).json() for _ in range(2))
    listed = api.get(INVITATIONS).json()["results"]
    assert [(row["note"], "link" in row) for row in listed] == [("Ada", False)] * 2
    assert api_as(instructor).get(INVITATIONS).status_code == 403
    assert api_as(instructor).post(INVITATIONS, {}).status_code == 403
    assert api_as(instructor).get("/api/v1/invitations/").json()["count"] == 0
    assert api.delete(f"/api/v1/invitations/{first['id']}/").status_code == 204
    answers = [
        api_as(outsider).post("/api/v1/invitations/accept/", {"key": made["link"].split("/")[-2]})
        for made in (first, second, second)
    ]
    assert [answer.status_code for answer in answers] == [400, 200, 400]
    assert (answers[1].json()["course"], answers[1].json()["role"]) == ("CALC", "curator")


def test_accounts(api, api_as, client):
    site, one = api_as(change_account(OPERATOR, make_user("admin"), admin=True)), "/api/v1/accounts/curator/"
    refused = [api.get("/api/v1/accounts/"), api.get("/api/v1/accounts/nobody/"), api.post(f"{one}reset/")]
    refused += [api.patch(one, {"admin": True}), api.post("/api/v1/invitations/", {})]
    assert {answer.status_code for answer in refused} == {403}
    assert [row["username"] for row in site.get("/api/v1/accounts/?q=CUR").json()["results"]] == ["curator"]
    for route in (f"{one}reset/", "/api/v1/invitations/"):
        made = site.post(route, {}).json()
        assert client.get(made["link"]).status_code == 200
        assert site.get("/api/v1/invitations/").json()["count"] == ("join" in made["link"])
        site.delete(f"/api/v1/invitations/{made['id']}/")
        assert client.get(made["link"]).status_code == 404
    assert site.patch(one, {"active": False}).json()["active"] is False
    assert api.get(MEMBERS).status_code == 401
    assert site.patch("/api/v1/accounts/admin/", {"admin": False}).status_code == 400
    assert site.patch(one, {"active": True, "admin": True}).json()["admin"] is True
    assert site.patch("/api/v1/accounts/admin/", {"admin": False}).json()["admin"] is False
