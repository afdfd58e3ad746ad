from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.invitations import DeadLink
from testbank.actions.accounts.members import add_member, change_role, remove_member, set_member
from testbank.actions.accounts.users import change_account
from testbank.actions.core.actors import OPERATOR
from testbank.errors import Invalid
from testbank.models import AuditEntry, Invitation, Paper
from tests.support import account_races
from tests.support.builders import PASSWORD, make_paper, make_user
from tests.support.servers import Installation, postgresql


@pytest.fixture
def admin(course):
    return change_account(OPERATOR, make_user("admin"), admin=True)


def test_the_last_active_curator_stays(course, curator, instructor, admin):
    change_account(admin, make_user("gone", course, "curator"), active=False)
    for actor in (curator, admin):
        with pytest.raises(Invalid, match="last curator"):
            change_role(actor, course, curator, "instructor")
        with pytest.raises(Invalid, match="last curator"):
            remove_member(actor, course, curator)
    change_role(curator, course, instructor, "curator")
    remove_member(curator, course, curator)
    assert [entry.message for entry in course.audit.filter(actor=curator)] == [
        "Left CALC.",
        "Changed instructor from instructor to curator in CALC.",
    ]


def test_someone_removed_gets_their_papers_back(course, curator, instructor):
    paper = make_paper(instructor, course)
    remove_member(curator, course, instructor)
    assert not Paper.objects.visible_to(instructor)
    assert not Paper.objects.visible_to(curator)
    with pytest.raises(Invalid, match="not in this course"):
        change_role(curator, course, instructor, "curator")
    add_member(curator, course, " Instructor ", "instructor")
    assert (list(Paper.objects.visible_to(instructor)), paper.items.count()) == ([paper], 4)


def test_only_a_whole_active_username_is_added(course, curator, outsider, admin):
    change_account(admin, make_user("gone"), active=False)
    for username in ("outside", "%", "", "a\0", "gone"):
        with pytest.raises(Invalid, match="No active account"):
            add_member(curator, course, username, "instructor")
    with pytest.raises(Invalid, match="already"):
        add_member(curator, course, "curator", "instructor")
    with pytest.raises(Invalid, match="role"):
        add_member(curator, course, "outsider", "owner")


def test_a_key_is_stored_nowhere(course, curator):
    invitation, key = invitations.create_invitation(curator, course, note="Ada")
    assert link_lookup.find_invitation(key) == invitation
    assert key not in f"{list(Invitation.objects.values())}{list(AuditEntry.objects.values())}"
    assert link_lookup.find_invitation(invitation.digest) is None


@pytest.mark.parametrize("end", ["used", "expired", "revoked", "demoted", "removed", "deactivated", "edited"])
def test_an_invitation_ends(course, curator, outsider, admin, end):
    maker = make_user("maker", course, "curator")
    invitation, key = invitations.create_invitation(maker, course)
    {
        "used": lambda: invitations.sign_up(key, "first", PASSWORD),
        "expired": lambda: Invitation.objects.update(expires=timezone.now() - timedelta(seconds=1)),
        "revoked": lambda: invitations.revoke_link(curator, invitation),
        "demoted": lambda: change_role(curator, course, maker, "instructor"),
        "removed": lambda: remove_member(curator, course, maker),
        "deactivated": lambda: change_account(admin, maker, active=False),
        "edited": lambda: maker.memberships.update(role="instructor"),
    }[end]()
    if end != "edited":  # the maker's return does not bring it back
        set_member(OPERATOR, course, change_account(OPERATOR, maker, active=True), "curator")
    with pytest.raises(DeadLink):
        invitations.sign_up(key, "second", PASSWORD)
    with pytest.raises(DeadLink):
        invitations.accept_invitation(outsider, key)
    assert not User.objects.filter(username="second").exists()


def test_accepting_raises_a_role_but_never_lowers_one(course, curator, instructor):
    key = invitations.create_invitation(curator, course)[1]
    for member in (curator, instructor):
        with pytest.raises(Invalid, match="already have"):
            invitations.accept_invitation(member, key)
    assert link_lookup.find_invitation(key)
    invitations.accept_invitation(instructor, invitations.create_invitation(curator, course, "curator")[1])
    assert course.get_role(instructor) == course.get_role(curator) == "curator"


def test_a_refused_account_leaves_the_link_working(course, curator):
    key = invitations.create_invitation(curator, course)[1]
    for username in ("CURATOR", "\uff43urator", "..", "a/b", "a b", "", "x" * 151):
        with pytest.raises(Invalid, match="username: "):
            invitations.sign_up(key, username, PASSWORD)
    with pytest.raises(Invalid, match="too short"):
        invitations.sign_up(key, "ada", "")
    assert not invitations.sign_up(key, "zoë", None).has_usable_password()


def test_the_two_kinds_of_link_do_not_stand_in_for_each_other(course, curator, admin):
    with pytest.raises(DeadLink):
        invitations.sign_up(invitations.start_reset(admin, curator)[1], "ada", PASSWORD)
    with pytest.raises(DeadLink):
        invitations.finish_reset(invitations.create_invitation(admin, None)[1], PASSWORD)


def test_a_curator_has_no_power_over_accounts(course, curator, instructor, admin):
    reset = invitations.start_reset(admin, instructor)[0]
    for attempt in (
        lambda: invitations.start_reset(curator, instructor),
        lambda: invitations.revoke_link(curator, reset),
        lambda: invitations.create_invitation(curator, None),
        lambda: change_account(curator, curator, admin=True),
        lambda: change_account(curator, instructor, active=False),
    ):
        with pytest.raises(PermissionDenied):
            attempt()


def test_a_password_link_ends(curator, admin):
    replaced, key = (invitations.start_reset(admin, curator)[1] for _ in range(2))
    assert link_lookup.find_reset(key)
    assert not link_lookup.find_reset(replaced)
    curator.set_password("remembered and changed")
    curator.save()
    assert not link_lookup.find_reset(key)
    other = change_account(admin, make_user("other"), admin=True)
    key = invitations.start_reset(other, curator)[1]
    change_account(admin, other, admin=False)
    change_account(admin, other, admin=True)
    assert not link_lookup.find_reset(key)


def test_the_last_active_admin_stays(admin, curator):
    change_account(admin, curator, admin=True, active=False)
    for change in ({"admin": False}, {"active": False}):
        with pytest.raises(Invalid, match="last site admin"):
            change_account(OPERATOR, admin, **change)
    change_account(admin, curator, active=True)
    with pytest.raises(Invalid, match="your own"):
        change_account(admin, admin, active=False)
    assert not change_account(admin, admin, admin=False).is_staff
    assert AuditEntry.objects.filter(actor=admin).count() == 4


def test_races_on_sqlite(transactional_db):
    account_races.run(2)


def test_races_on_postgresql(tmp_path):
    with postgresql() as url:
        script = (
            "from django.core.management import call_command; "
            "from tests.support import account_races, interleaved_actions; "
        )
        script += "call_command('migrate'); account_races.run(3); interleaved_actions.run(); "
        script += "print('one winner each')"
        done = Installation(tmp_path, {"DATABASE_URL": url}).manage("shell", "-c", script)
    assert "one winner each" in done.stdout
