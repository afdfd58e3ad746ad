"""Checks that only one of several clashing changes to accounts, made at the same moment, succeeds."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection

from testbank.actions.accounts import invitations
from testbank.actions.accounts.members import remove_member, set_member
from testbank.actions.accounts.users import change_account
from testbank.actions.bank.courses import create_course
from testbank.actions.core.actors import OPERATOR
from testbank.errors import Invalid
from tests.support.builders import PASSWORD


def count_winners(*attempts):
    """Start the actions together, each on its own connection, and return how many were not refused."""
    start = Barrier(len(attempts))

    def attempt(action):
        try:
            connection.ensure_connection()
            start.wait()
            action()
            return True
        except (Invalid, PermissionDenied):
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(len(attempts)) as pool:
        return sum(pool.map(attempt, attempts))


def run(rounds):
    """Check each race this many times, on whichever database is configured."""
    for n in range(rounds):
        ada, bo, cy = (User.objects.create(username=f"{name}{n}") for name in ("ada", "bo", "cy"))
        course = create_course(ada, f"C{n}", "Course")
        key = invitations.create_invitation(ada, course)[1]
        newcomers = [partial(invitations.sign_up, key, f"new{n}-{i}", None) for i in range(4)]
        assert count_winners(*newcomers, partial(invitations.accept_invitation, cy, key)) == 1
        assert course.memberships.count() == 2
        assert not User.objects.filter(username__startswith="new", memberships=None).exists()

        keys = [invitations.create_invitation(ada, course)[1] for _ in range(2)]
        assert count_winners(*(partial(invitations.sign_up, key, f"twin{n}", None) for key in keys)) == 1
        assert course.invitations.count() == 1

        set_member(ada, course, bo, "curator")
        assert count_winners(*(partial(remove_member, user, course, user) for user in (ada, bo))) == 1
        assert course.memberships.filter(role="curator").count() == 1

        User.objects.update(is_superuser=False)
        admins = [change_account(OPERATOR, user, admin=True) for user in (ada, bo)]
        key = invitations.start_reset(admins[0], cy)[1]
        assert count_winners(*[partial(invitations.finish_reset, key, PASSWORD)] * 3) == 1
        assert count_winners(*(partial(change_account, user, user, admin=False) for user in admins)) == 1
        assert User.objects.filter(is_superuser=True).count() == 1
