"""Students' data, and sheets that were printed but not yet scanned, outlive a backup and a restore."""

import json

from benchmarks.scans.filling import bind_pdf
from tests.backups.sites import contents, site_in
from tests.support.sat_exams import fill_printed_sheet, finalise_exam, read_printed_paper, upload_file
from tests.support.servers import serve, wait_for

ANN, BEN = "0012345678", "0087654321"


def scan_page(site, paper, page):
    job = upload_file(site, paper + "scans/", bind_pdf([page]))["job"]
    wait_for(lambda: json.loads(site.fetch(f"/api/v1/jobs/{job}/"))["state"] == "done", "the scan")


def test_grading_goes_on_after_a_restore_on_another_site(tmp_path):
    old, new = site_in(tmp_path / "old"), site_in(tmp_path / "new")
    with serve(old.folder, "--no-demo") as site:
        paper = finalise_exam(site)
        answers = {
            n: "B" for n, (_, letters) in enumerate(read_printed_paper(site, paper, 2, "B"), 1) if letters
        }
        early, late = (fill_printed_sheet(site, paper, 2, "B", id, answers, 3) for id in (ANN, BEN))
        scan_page(site, paper, early)
        upload_file(site, paper + "roster/", f"Name,ID\nAnn,{ANN}\nBen,{BEN}\n".encode(), "class.csv")
        [page] = json.loads(site.fetch(paper + "scan-pages/"))["results"]
        routes = ("sheets/", "grades.csv", "roster/", f"scan-pages/{page['id']}/image.jpg")
        before = [site.fetch(paper + route) for route in routes]
    old.manage("backup", tmp_path / "backup.zip")
    new.manage("restore", tmp_path / "backup.zip")
    [roster] = contents(old)["testbank_roster"]
    assert contents(new)["testbank_roster"] == [roster]

    with serve(new.folder, "--no-demo") as site:
        assert [site.fetch(paper + route) for route in routes] == before
        scan_page(site, paper, late)
        ann, ben = json.loads(site.fetch(paper + "sheets/"))["results"]
    assert (ben["name"], ben["final"], ben["points"]) == ("Ben", True, ann["points"])
    assert ben["answers"] == {str(number): letter for number, letter in answers.items()}
