"""Fixtures for every test, and how the tests are shared among processes."""

import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.harness import SHARED

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# These hold few tests and long ones. Begun last, one would keep the other processes waiting.
LONGEST_FIRST = (
    "tests/system/",
    "tests/benchmarks/",
    "tests/printing/test_banks.py",
    "tests/permissions/",
    "tests/api/core/test_fuzzing.py",
    "tests/backups/",
    "tests/browser/",
    "tests/release/",
    "tests/assembly/",
    "tests/management/",
    "tests/printing/",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would hand files out by their number of tests
    gc.set_threshold(20_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Start no workers for tests in one file, or with `-s`, whose output they would hide."""
    paths = {Path(argument.partition("::")[0]) for argument in config.args}
    one_file = len(paths) == 1 and paths.pop().is_file()
    return 0 if one_file or config.option.capture == "no" else None


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    def turn(item):
        return next(n for n, start in enumerate((*LONGEST_FIRST, "")) if item.nodeid.startswith(start))

    if hasattr(config, "workerinput"):
        items.sort(key=turn)


def pytest_collection_finish():
    gc.freeze()  # all that is imported stays, so the collector need not walk through it again


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    from tests.support.database_reset import make_quick_reset

    with django_db_blocker.unblock():
        patch = make_quick_reset()
    with patch:
        yield


@pytest.fixture(scope="session")
def shared_or_none():
    """The folder of reference data, or None, for a test that can use the demo course instead."""
    return SHARED if (SHARED / "banks").is_dir() else None


@pytest.fixture(scope="session")
def shared(shared_or_none):
    """The folder of reference data. It is not in the repository, so even CI may skip for want of it."""
    return shared_or_none or pytest.skip(f"there is no reference data in {SHARED} (see CONTRIBUTING.md)")


@pytest.fixture
def course(transactional_db):
    """A course of twelve questions. It is committed, since a job's heartbeat has its own connection."""
    from tests.support.builders import make_course

    return make_course()


@pytest.fixture
def curator(course):
    from tests.support.builders import make_user

    return make_user("curator", course, "curator")


@pytest.fixture
def instructor(course):
    from tests.support.builders import make_user

    return make_user("instructor", course)


@pytest.fixture
def outsider(course):
    from tests.support.builders import make_user

    return make_user("outsider")
