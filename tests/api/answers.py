"""Reading the API's answers in tests."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from testbank.models import Job, Paper
from tests.support.builders import work

CALC = "/api/v1/courses/CALC/"


def read_refusal(response, status=400):
    """Return a refusal's error, having checked its status and shape."""
    assert response.status_code == status, response.content
    error = response.json()["error"]
    assert set(error) == {"code", "message", "fields"}
    assert error["message"]
    return error


def finish_jobs():
    """Run every queued job."""
    for job in Job.objects.filter(state=Job.State.QUEUED):
        work(job)


def finish_paper(api, accepted):
    """Run the job of the paper in a 202 answer, and return the paper as it then stands."""
    assert accepted.status_code == 202, accepted.json()
    work(Paper.objects.get(pk=accepted.json()["id"]).job)
    return api.get(accepted["Location"]).json()


def build_paper_url(paper):
    """Return a paper's address in the API."""
    return f"/api/v1/papers/{paper.pk}/"


def count_queries(api, address):
    """Count the queries that a list of several rows takes."""
    api.get(address)  # a token's first use is written down
    with CaptureQueriesContext(connection) as queries:
        assert api.get(address).json()["count"] > 1
    return len(queries)
