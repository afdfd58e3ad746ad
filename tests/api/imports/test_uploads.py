from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from testbank.models import Import
from tests.api.answers import CALC, finish, queries_for, refused

IMPORTS = CALC + "imports/"
GIFT = "$CATEGORY: Sums\n\n" + "\n\n".join(
    f"{text} {{={right} ~neither}}"
    for text, right in (("What is 1 + 1?", 2), ("Name a prime.", 7), ("Which shape is round?", "circle"))
)


def read(api, body, **options):
    response = api.post(IMPORTS, body, **options)
    assert (response.status_code, response.json()["stage"]) == (202, "reading"), response.content
    finish()
    return response["Location"]


def test_pasted_questions_are_previewed_chosen_and_saved(api, course):
    address = read(api, {"text": GIFT})
    found = api.get(address).json()
    assert (found["stage"], found["format"], found["counts"]["new_questions"]) == ("preview", "gift", 3)
    assert found["offers"] == [
        {"number": 1, "source": "Sums", "questions": 3, "name": "Sums", "wanted": True}
    ]
    rows = api.get(address + "rows/?warned=false&near_duplicate=false").json()["results"]
    assert [(row["number"], row["question"]["text"]) for row in rows][1] == (2, "Name a prime.")
    assert queries_for(api, address + "rows/?page_size=1") == queries_for(api, address + "rows/")
    choices = {"rows": [{"number": 2, "outcome": "left_out"}], "offers": [{"number": 1, "name": "Adding"}]}
    assert api.post(address + "choose/", choices).json()["counts"]["left_out"] == 1
    assert api.get(address + "rows/?outcome=new").json()["count"] == 2
    assert course.questions.count() == 12
    for _ in range(2):
        assert api.post(address + "confirm/").json()["stage"] == "saving"
    finish()
    assert api.get(IMPORTS).json()["results"][0]["stage"] == "saved"
    assert api.get(address).json()["counts"]["new_questions"] == 2
    assert course.questions.count() == 14
    assert course.topics.filter(name="Adding").exists()
    assert refused(api.post(address + "choose/", choices), 409)["code"] == "not_ready"


def test_a_spreadsheet_is_read_again_with_other_columns(api):
    sheet = SimpleUploadedFile("sums.csv", b"question,answer,solution\nWhat is 2 + 2?,Count them,4\n")
    address = read(api, {"file": [sheet]}, format="multipart")
    [file] = api.get(address).json()["files"]
    assert [column["role"] for column in file["columns"]] == ["text", "answer", "solution"]
    again = {"id": file["id"], "roles": ["text", "solution", "answer"]}
    assert list(refused(api.post(address + "read/", {"files": [again | {"id": 0}]}))["fields"]) == ["files"]
    assert api.post(address + "read/", {"files": [again]}).json()["counts"] == {}
    refused(api.get(address + "rows/"), 409)
    finish()
    assert api.get(address + "rows/").json()["results"][0]["question"]["answer"] == "4"
    assert api.delete(address).status_code == 204
    assert not Import.objects.exists()


def test_a_choice_that_cannot_apply_is_named_and_none_is_kept(api):
    address = read(api, {"text": GIFT})
    sound = {"number": 1, "outcome": "left_out"}
    for name, choices in (
        ("rows", {"rows": [sound, {"number": 2**62, "outcome": "new"}]}),
        ("rows", {"rows": [sound, {"number": 2, "outcome": "changed"}]}),
        ("offers", {"rows": [sound], "offers": [{"number": 0}]}),
    ):
        assert list(refused(api.post(address + "choose/", choices))["fields"]) == [name]
    assert api.get(address).json()["counts"]["left_out"] == 0


def test_an_upload_that_cannot_be_read_says_why(api):
    assert "paste" in refused(api.post(IMPORTS, {"text": " "}))["message"]
    address = read(api, {"file": [SimpleUploadedFile("empty.csv", b"")]}, format="multipart")
    found = api.get(address).json()
    assert (found["stage"], found["job"]["state"]) == ("unread", "failed")
    assert "empty" in found["job"]["error"]
    refused(api.post(address + "confirm/"))


def test_an_import_and_its_job_are_their_owners_alone(api, api_as, instructor):
    asked = api_as(instructor).post(IMPORTS, {"text": GIFT})
    address, job = asked["Location"], f"/api/v1/jobs/{asked.json()['job']['id']}/"
    for hidden in (address, address + "rows/", address + "images/a.png", job):
        refused(api.get(hidden), 404)
    for hidden in (address + "choose/", address + "read/", address + "confirm/", job + "cancel/"):
        refused(api.post(hidden), 404)
    refused(api.delete(address), 404)
    assert api.get(IMPORTS).json()["count"] == api.get("/api/v1/jobs/").json()["count"] == 0
    assert api_as(instructor).post(job + "cancel/").json()["state"] == "cancelled"


def test_a_site_admin_stops_a_job_without_reading_it(api, api_as, outsider):
    ids = [api.post(IMPORTS, {"text": GIFT}).json()["job"]["id"] for _ in range(2)]
    refused(api.get("/api/v1/site-jobs/"), 403)
    outsider.is_superuser = True
    outsider.save()
    admin = api_as(outsider)
    stopped = admin.post(f"/api/v1/site-jobs/{ids[0]}/cancel/").json()
    assert (stopped["state"], stopped["owner"]) == ("cancelled", "curator")
    assert not stopped.keys() & {"message", "error"}
    waiting = api.get("/api/v1/jobs/?state=queued&course=CALC&kind=read_import").json()["results"]
    assert [job["id"] for job in waiting] == ids[1:]
    for client, rows in ((api, "/api/v1/jobs/"), (api, IMPORTS), (admin, "/api/v1/site-jobs/")):
        assert queries_for(client, rows + "?page_size=1") == queries_for(client, rows)


def test_a_picture_is_stored_and_shown_to_members(api, api_as, outsider):
    def upload(data, alt="A red [dot]/spot"):
        return api.post(
            CALC + "images/", {"file": SimpleUploadedFile("a.png", data), "alt": alt}, "multipart"
        )

    Image.new("RGB", (4, 4), "red").save(png := BytesIO(), "PNG")
    made = upload(png.getvalue()).json()
    assert made["markdown"] == f"![A red (dot)/spot](images/{made['name']})"
    shown = api.get(CALC + "images/" + made["name"], HTTP_ACCEPT="image/png")
    assert (shown["Content-Type"], Image.open(BytesIO(shown.content)).size) == ("image/png", (4, 4))
    assert shown["Content-Security-Policy"].startswith("sandbox")
    refused(api_as(outsider).get(CALC + "images/" + made["name"]), 404)
    refused(upload(b"not a picture"))
    assert list(refused(upload(png.getvalue(), ""))["fields"]) == ["alt"]
