"""A released blueprint, bank and seed still give the same paper, and other commands the same JSON."""

import pytest

from tests.release.comparing import find_changes
from tests.release.records import RECORDS, list_releases, read_part
from tests.release.runs import run_command

RUNS = [
    pytest.param(release, run, id=f"{release}: {title}")
    for release in list_releases()
    for title, run in read_part(release, "runs").items()
]


@pytest.mark.parametrize(("release", "run"), RUNS)
def test_a_command_prints_what_the_release_printed(release, run):
    changes = list(find_changes(run["json"], run_command(run, RECORDS / release / "inputs")))
    assert not changes, "\n".join(changes)
