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
