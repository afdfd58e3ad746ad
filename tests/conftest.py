import gc

import pytest
from hypothesis import HealthCheck, settings

from tests.support.needs import SHARED, require

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# These hold few tests and long ones. Begun last, one would keep the other processes waiting.
LONGEST_FIRST = (
    "tests/system/",
    "tests/printing/test_banks.py",
    "tests/permissions/",
    "tests/api/core/test_fuzzing.py",
    "tests/backups/",
    "tests/browser/",
    "tests/assembly/",
    "tests/management/",
    "tests/printing/",
)


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would hand files out by their number of tests
    gc.set_threshold(20_000)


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
def shared():
    require(SHARED.is_dir(), "the reference data in ../shared is absent")
    return SHARED


@pytest.fixture
def course(transactional_db):
    """Transactional, because a job's heartbeat uses a connection of its own."""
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
