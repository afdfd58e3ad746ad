from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.models import Import
from tests.api.answers import CALC, count_queries, finish_jobs, read_refusal

IMPORTS = CALC + "imports/"
GIFT = "$CATEGORY: Sums\n\n" + "\n\n".join(
    f"{text} {{={right} ~neither}}"
    for text, right in (("What is 1 + 1?", 2), ("Name a prime.", 7), ("Which shape is round?", "circle"))
)


def import_to_preview(api, body, **options):
    response = api.post(IMPORTS, body, **options)
    assert (response.status_code, response.json()["stage"]) == (202, "reading"), response.content
    finish_jobs()
    return response["Location"]


def test_pasted_questions_are_previewed_chosen_and_saved(api, course):
    address = import_to_preview(api, {"text": GIFT})
    found = api.get(address).json()
    assert (found["stage"], found["format"], found["counts"]["new_questions"]) == ("preview", "gift", 3)
    assert found["offers"] == [
        {"number": 1, "source": "Sums", "questions": 3, "name": "Sums", "wanted": True}
    ]
    rows = api.get(address + "rows/?warned=false&near_duplicate=false").json()["results"]
    assert [(row["number"], row["question"]["text"]) for row in rows][1] == (2, "Name a prime.")
    assert count_queries(api, address + "rows/?page_size=1") == count_queries(api, address + "rows/")
    choices = {"rows": [{"number": 2, "outcome": "left_out"}], "offers": [{"number": 1, "name": "Adding"}]}
    assert api.post(address + "choose/", choices).json()["counts"]["left_out"] == 1
    assert api.get(address + "rows/?outcome=new").json()["count"] == 2
    assert course.questions.count() == 12
    for _ in range(2):
        assert api.post(address + "confirm/").json()["stage"] == "saving"
    finish_jobs()
    assert api.get(IMPORTS).json()["results"][0]["stage"] == "saved"
    assert api.get(address).json()["counts"]["new_questions"] == 2
    assert course.questions.count() == 14
    assert course.topics.filter(name="Adding").exists()
    assert read_refusal(api.post(address + "choose/", choices), 409)["code"] == "not_ready"


def test_a_spreadsheet_is_read_again_with_other_columns(api):
    sheet = SimpleUploadedFile("sums.csv", b"question,answer,solution\nWhat is 2 + 2?,Count them,4\n")
    address = import_to_preview(api, {"file": [sheet]}, format="multipart")
    [file] = api.get(address).json()["files"]
    assert [column["role"] for column in file["columns"]] == ["text", "answer", "solution"]
    again = {"id": file["id"], "roles": ["text", "solution", "answer"]}
    assert list(read_refusal(api.post(address + "read/", {"files": [again | {"id": 0}]}))["fields"]) == [
        "files"
    ]
    assert api.post(address + "read/", {"files": [again]}).json()["counts"] == {}
    read_refusal(api.get(address + "rows/"), 409)
    finish_jobs()
    assert api.get(address + "rows/").json()["results"][0]["question"]["answer"] == "4"
    assert api.delete(address).status_code == 204
    assert not Import.objects.exists()


def test_a_choice_that_cannot_apply_is_named_and_none_is_kept(api):
    address = import_to_preview(api, {"text": GIFT})
    sound = {"number": 1, "outcome": "left_out"}
    for name, choices in (
        ("rows", {"rows": [sound, {"number": 2**62, "outcome": "new"}]}),
        ("rows", {"rows": [sound, {"number": 2, "outcome": "changed"}]}),
        ("offers", {"rows": [sound], "offers": [{"number": 0}]}),
    ):
        assert list(read_refusal(api.post(address + "choose/", choices))["fields"]) == [name]
    assert api.get(address).json()["counts"]["left_out"] == 0


def test_an_upload_that_cannot_be_read_says_why(api):
    assert "paste" in read_refusal(api.post(IMPORTS, {"text": " "}))["message"]
    address = import_to_preview(api, {"file": [SimpleUploadedFile("empty.csv", b"")]}, format="multipart")
    found = api.get(address).json()
    assert (found["stage"], found["job"]["state"]) == ("unread", "failed")
    assert "empty" in found["job"]["error"]
    read_refusal(api.post(address + "confirm/"))


def test_an_import_and_its_job_are_their_owners_alone(api, api_as, instructor):
    asked = api_as(instructor).post(IMPORTS, {"text": GIFT})
    address, job = asked["Location"], f"/api/v1/jobs/{asked.json()['job']['id']}/"
    for hidden in (address, address + "rows/", address + "images/a.png", job):
        read_refusal(api.get(hidden), 404)
    for hidden in (address + "choose/", address + "read/", address + "confirm/", job + "cancel/"):
        read_refusal(api.post(hidden), 404)
    read_refusal(api.delete(address), 404)
    assert api.get(IMPORTS).json()["count"] == api.get("/api/v1/jobs/").json()["count"] == 0
    assert api_as(instructor).post(job + "cancel/").json()["state"] == "cancelled"


def test_rows_are_repaired_and_the_repair_undone(api):
    address = import_to_preview(api, {"text": "1. Which is a metal?\na) Neon\nb) Tin\n\n2. Name a gas.\n"})
    row = api.get(address + "rows/?doubtful=true").json()["results"][0]
    assert row["excerpt"][1:] == ["a) Neon", "b) Tin"]
    key = {"edition": 0, "repair": "set_key", "row": 1, "choices": [2]}
    assert "from 1 to 2" in read_refusal(api.post(address + "repair/", key | {"choices": [3]}))["message"]
    assert api.post(address + "repair/", key).json()["last_repair"]["rows_like_it"] == 0
    assert read_refusal(api.post(address + "repair/", key), 409)["code"] == "edited_meanwhile"
    edit = {"edition": 1, "repair": "edit", "row": 1, "question": {"text": "Which is solid?", "points": 2}}
    assert api.post(address + "repair/", edit).json()["edition"] == 2
    edited = api.get(address + "rows/").json()["results"][0]["question"]
    assert (edited["text"], edited["points"], edited["choices"][1]["correct"]) == ("Which is solid?", 2, True)
    for edition in (2, 3):
        api.post(address + "repair/", {"edition": edition, "repair": "undo"})
    assert api.get(address + "rows/").json()["results"][0] == row


def test_a_guessed_code_page_is_named_and_changed(api):
    data = "1. Какая река длиннее всех остальных?\n*a) Лена\nb) Нева\n".encode("cp1251")
    address = import_to_preview(api, {"file": SimpleUploadedFile("rivers.txt", data)}, format="multipart")
    file = api.get(address).json()["files"][0]
    assert file["encoding"] == "cp1251"
    api.post(address + "read/", {"files": [{"id": file["id"], "encoding": "koi8-r"}]})
    finish_jobs()
    assert api.get(address).json()["files"][0]["encoding"] == "koi8-r"
    choice = api.get(address + "rows/").json()["results"][0]["question"]["choices"][0]
    assert choice["text"] == "Лена".encode("cp1251").decode("koi8-r")
