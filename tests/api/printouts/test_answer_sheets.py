import io
import re
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from testbank.actions.printouts.print_settings import change_print_settings
from testbank.models import AuditEntry, PaperShare, Roster
from testbank.printing.pdf import class_set
from tests.printing.samples import EVERY_TYPE
from tests.support.builders import make_paper
from tests.support.print_builders import choice_question, paper_of
from tests.support.sheet_images import measure_ink, read_codes, render_pages

IDS = {"Zoë #x $y$": "0012345678", "Short": "s907", "Long": "12345678901", "Twin A": "a55", "Twin B": "b55"}


@pytest.fixture
def paper(curator, course):
    contents = [choice_question(0), *(EVERY_TYPE[kind] for kind in ("true_false", "matching", "essay"))]
    return paper_of(curator, course, contents)


def add_roster(paper):
    students = [{"row": row, "name": name, "ids": [id]} for row, (name, id) in enumerate(IDS.items(), 2)]
    Roster.objects.create(paper=paper, name="class.csv", data=b"", students=students)


def read_pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def test_each_circle_has_one_purpose(api, paper):
    url = f"/api/v1/papers/{paper.pk}/"
    assert api.patch(f"{url}print-settings/", {"id_length": 3}).json()["id_length"] == 3
    assert list(api.patch(f"{url}print-settings/", {"id_length": 17}).json()["error"]["fields"]) == [
        "id_length"
    ]
    circles = api.get(f"{url}answer-sheet.json?form=1&version=A").json()["circles"]
    values = {}
    for circle in circles:
        [purpose] = circle.keys() - {"page", "x", "y", "radius", "value", "row"}
        assert type(circle[purpose]) is int
        values.setdefault(purpose, {}).setdefault(circle.get("row", circle[purpose]), []).append(
            circle["value"]
        )
    assert values["digit"] == {place: list("0123456789") for place in (1, 2, 3)}
    assert sorted(values["question"].values()) == [list("ABCD"), list("TF")]
    assert list(values["part_of"].values()) == [list("ABCD")] * 3
    assert list(values["points_for"].values()) == [[*"01234", "0.5"]]
    [image] = render_pages(api.get(f"{url}answer-sheet.pdf").content)
    assert all(measure_ink(image, SimpleNamespace(**circle), 0.95, 1.05) > 0.5 for circle in circles)


def test_forms_and_versions_alternate_and_start_on_a_front(api, curator, course):
    paper = make_paper(curator, course, forms=2)
    change_print_settings(curator, paper, {"versions": 2})
    url = f"/api/v1/papers/{paper.pk}/class-set.pdf?copies=5"
    pages = read_pages(api.get(url).content)
    starts = [index for index, page in enumerate(pages) if "Page 1 of" in page]
    assert all(index % 2 == 0 for index in starts)
    assert [("Answer sheet" in pages[index]) for index in starts] == [False, True] * 5
    editions = ["".join(re.search(r"Form (\d) · Version (\w)", pages[index]).groups()) for index in starts]
    assert editions[::2] == editions[1::2] == ["1A", "2B", "1B", "2A", "1A"]
    assert all(pages[index + 1] == "" for index, page in enumerate(pages) if "Answer sheet" in page)
    assert read_pages(api.get(f"{url}&double_sided=false").content) == list(filter(None, pages))


def test_names_are_printed_and_ids_filled_in_where_they_fit(api, paper):
    add_roster(paper)
    url = f"/api/v1/papers/{paper.pk}/"
    pdf = api.get(f"{url}class-set.pdf?names=true&copies=6&double_sided=false").content
    pages = read_pages(pdf)
    assert all(sum(name in page for page in pages) == 2 for name in IDS)
    circles = [SimpleNamespace(**one) for one in api.get(f"{url}answer-sheet.json").json()["circles"]]
    sheets = [image for image in render_pages(pdf) if len(read_codes(image)) == 4]
    filled = [
        "".join(one.value for one in circles if measure_ink(image, one, 0, 0.9) > 0.9) for image in sheets
    ]
    assert filled == ["0012345678", "907", "", "", "", ""]
    assert AuditEntry.objects.filter(paper=paper, kind="download").count() == 1


def test_only_markers_get_the_names(api_as, paper, instructor, course):
    add_roster(paper)
    PaperShare.objects.create(paper=paper, member=course.memberships.get(user=instructor))
    colleague, url = api_as(instructor), f"/api/v1/papers/{paper.pk}/class-set.pdf?copies=5"
    assert list(colleague.get(f"{url}&names=true").json()["error"]["fields"]) == ["names"]
    assert "Twin" not in "".join(read_pages(colleague.get(url).content))


def test_a_wrong_number_of_copies_is_named(api, paper, monkeypatch):
    add_roster(paper)
    url = f"/api/v1/papers/{paper.pk}/class-set.pdf"
    for query in ("", "copies=0", "copies=1201", "copies=many", "copies=4&names=true"):
        assert list(api.get(f"{url}?{query}").json()["error"]["fields"]) == ["copies"]
    monkeypatch.setattr(class_set, "MAX_PAGES", 10)
    assert "12 pages; the limit" in api.get(f"{url}?copies=3").json()["error"]["message"]
