"""Reading the API's answers in tests."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from testbank.models import Job
from tests.support.builders import work

CALC = "/api/v1/courses/CALC/"


def refused(response, status=400):
    assert response.status_code == status, response.content
    error = response.json()["error"]
    assert set(error) == {"code", "message", "fields"}
    assert error["message"]
    return error


def finish():
    for job in Job.objects.filter(state=Job.State.QUEUED):
        work(job)


def queries_for(api, address):
    """For a list of several rows."""
    api.get(address)  # a token's first use is written down
    with CaptureQueriesContext(connection) as queries:
        assert api.get(address).json()["count"] > 1
    return len(queries)
