import pytest


@pytest.fixture
def web(client, curator):
    """A client logged in as the course's curator."""
    client.force_login(curator)
    return client
