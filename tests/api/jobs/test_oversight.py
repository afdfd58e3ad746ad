from tests.api.answers import CALC, count_queries, read_refusal

IMPORTS = CALC + "imports/"


def test_a_site_admin_stops_a_job_without_reading_it(api, api_as, outsider):
    ids = [api.post(IMPORTS, {"text": "1. Why?"}).json()["job"]["id"] for _ in range(2)]
    read_refusal(api.get("/api/v1/site-jobs/"), 403)
    outsider.is_superuser = True
    outsider.save()
    admin = api_as(outsider)
    stopped = admin.post(f"/api/v1/site-jobs/{ids[0]}/cancel/").json()
    assert (stopped["state"], stopped["owner"]) == ("cancelled", "curator")
    assert not stopped.keys() & {"message", "error"}
    waiting = api.get("/api/v1/jobs/?state=queued&course=CALC&kind=read_import").json()["results"]
    assert [job["id"] for job in waiting] == ids[1:]
    for client, rows in ((api, "/api/v1/jobs/"), (api, IMPORTS), (admin, "/api/v1/site-jobs/")):
        assert count_queries(client, rows + "?page_size=1") == count_queries(client, rows)
