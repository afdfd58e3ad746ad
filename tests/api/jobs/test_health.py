import pytest
from django.db import OperationalError, connection

from tests.api.answers import read_refusal


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL is asked on another connection")
def test_health_follows_the_database(client, db):
    def down(*query):
        raise OperationalError("gone")

    with connection.execute_wrapper(down):
        assert read_refusal(client.get("/healthz"), 503)["code"] == "unavailable"
    no_worker = {"status": "degraded", "database": "ok", "broker": "ok", "worker": "down"}
    assert client.get("/healthz").json() == no_worker
