from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from tests.api.answers import CALC, read_refusal


def test_every_kind_of_refusal_has_the_one_shape(api, client, settings):
    def files(count):
        return {"file": [SimpleUploadedFile(f"{n}.txt", b"x") for n in range(count)]}

    questions, imports = CALC + "questions/", CALC + "imports/"
    huge = {"text": "x" * (settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)}
    for response, status, code in (
        (api.post(imports, b"x", content_type="multipart/form-data"), 400, "parse_error"),
        (api.get(questions, HTTP_HOST="not a host"), 400, "bad_request"),
        (client.get(questions), 401, "not_authenticated"),
        (api.get("/api/v1/nothing/"), 404, "not_found"),
        (api.post(CALC + "questions"), 404, "not_found"),
        (api.get("/api/v1/jobs/1/"), 404, "not_found"),
        (api.put(questions), 405, "method_not_allowed"),
        (api.options(questions), 405, "method_not_allowed"),
        (api.post("/api/v1/schema/"), 405, "method_not_allowed"),
        (client.post("/api/v1/docs/"), 405, "method_not_allowed"),
        (api.get(questions, HTTP_ACCEPT="text/csv"), 406, "not_acceptable"),
        (api.post(questions, huge), 413, "too_large"),
        (api.post(imports, huge, "multipart"), 413, "too_large"),
        (api.post(imports, files(101), "multipart"), 413, "too_large"),
        (api.post(imports, {}, CONTENT_LENGTH=str(10**9)), 413, "too_large"),
        (api.post(questions, "text=x", content_type="text/plain"), 415, "unsupported_media_type"),
        (api.post(CALC + "images/", {"alt": "A dot"}), 415, "unsupported_media_type"),
    ):
        assert read_refusal(response, status)["code"] == code


def test_a_fault_has_the_shape_too_and_tells_nothing(api):
    def broken(*query):
        raise RuntimeError("a private detail")

    with connection.execute_wrapper(broken):
        response = api.get(CALC)
    assert read_refusal(response, 500)["code"] == "server_error"
    assert b"private" not in response.content
