import pytest
from hypothesis import HealthCheck, settings

from tests.needs import SHARED, require

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    require(SHARED.is_dir(), "the reference data in ../shared is absent")
    return SHARED


@pytest.fixture
def course(transactional_db):
    """Transactional, because a job's heartbeat uses a connection of its own."""
    from tests.builders import make_course

    return make_course()


@pytest.fixture
def curator(course):
    from tests.builders import make_user

    return make_user("curator", course, "curator")


@pytest.fixture
def instructor(course):
    from tests.builders import make_user

    return make_user("instructor", course)


@pytest.fixture
def outsider(course):
    from tests.builders import make_user

    return make_user("outsider")
