"""Retake the manual's pictures by following the tutorial in Chromium.

Run `python -m scripts.take_pictures` after a change to the pages, then look at docs/images.
It needs the test tools, Chromium and pdftoppm.
"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.browser.visitor import Visitor
from tests.support.needs import ROOT
from tests.support.servers import serve

TUTORIAL, IMAGES = ROOT / "docs" / "tutorial.md", ROOT / "docs" / "images"
PATIENCE_MS = 60_000
STUDENTS = 40


def main() -> None:
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not (chromium and shutil.which("pdftoppm")):
        sys.exit("Install Chromium and pdftoppm (poppler-utils) first.")
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory() as folder, serve(folder) as site, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(PATIENCE_MS)
        visitor = Visitor(page)
        visitor.log_in(site)
        print_the_demo_exam(visitor)
        change_the_layout(visitor)
        import_the_sample_questions(visitor)
        label_the_questions(visitor)
        upload_simulated_marks(visitor, Path(folder) / "marks.csv")


def print_the_demo_exam(visitor: Visitor) -> None:
    visitor.follow("Differential calculus")
    visitor.follow("New paper")
    visitor.page.wait_for_load_state()
    visitor.page.get_by_role("button", name="Up to here").nth(3).click()
    visitor.fill("Time allowed, in minutes", "50")
    visitor.fill("Out of", "100")
    assemble_paper(visitor, "Midterm")
    save_screen(visitor.page, "paper-page", height=900)
    save_first_page(visitor.download("Download paper"), "printed-paper", height=670)


def change_the_layout(visitor: Visitor) -> None:
    page = visitor.page
    page.get_by_label("Order by").select_option("type")
    visitor.press("Order")
    expect(page.get_by_role("button", name="Undo")).to_be_visible()
    page.get_by_role("link", name="Print preview").click()
    visitor.fill("Shuffled versions", "2")
    visitor.fill("Institution", "Department of Mathematics")
    visitor.fill("Instructions", "Answer every question. Calculators are **not** allowed.")
    page.get_by_label("A table for the marks").check()
    visitor.press("Save and preview")
    expect(page.get_by_text("2 shuffled versions")).to_be_visible()
    save_first_page(visitor.download("(PDF)"), "sample-page")


def import_the_sample_questions(visitor: Visitor) -> None:
    (sample,) = re.findall(r"```text\n(.*?)```", TUTORIAL.read_text(), re.DOTALL)
    visitor.follow("Testbank")
    visitor.fill("Course name", "Biology")
    visitor.fill("Course code", "BIO-101")
    visitor.press("Create course")
    visitor.follow("Import questions")
    visitor.fill("Or paste questions", textwrap.dedent(sample))
    visitor.press("Preview the import")
    visitor.page.get_by_label("Use these questions at once").uncheck()
    visitor.press("Confirm import")
    expect(visitor.page.get_by_role("heading", name="Imported")).to_be_visible()


def label_the_questions(visitor: Visitor) -> None:
    page = visitor.page
    visitor.follow("Topics")
    page.locator("#add textarea").fill("Cells\nGenetics")
    visitor.press("Add topics")
    expect(page.locator(".node")).to_have_count(2)
    visitor.follow("Questions")
    visitor.follow("Label")
    for left in (4, 3, 2, 1):
        expect(page.locator("#left")).to_have_text(str(left))
        expect(page.locator("#text")).not_to_be_empty()
        expect(page.locator("#pending")).to_be_hidden()
        topic = "Cells" if "cell" in page.locator("#text").inner_text() else "Genetics"
        page.locator("#options").get_by_role("button", name=topic).first.click()
        if left == 4:
            save_screen(page, "labelling", height=770)
        visitor.press("Accept")
    expect(page.get_by_role("heading", name="That is the end of the queue")).to_be_visible()


def upload_simulated_marks(visitor: Visitor, file: Path) -> None:
    page = visitor.page
    visitor.follow("New paper")
    assemble_paper(visitor, "Week 3 quiz")
    visitor.unfold("Finalise this paper")
    visitor.press("Finalise")
    visitor.follow("Upload marks")
    rows = [visitor.download("Template as CSV").read_text("utf-8-sig").strip()]
    draw = random.Random(0)
    for student in range(STUDENTS):
        ability = student / STUDENTS
        marks = [int(ability + draw.gauss(0, 0.2) > difficulty) for difficulty in (0.15, 0.3, 0.5, 0.65)]
        rows.append(",".join(map(str, [f"Student {student + 1}", *marks])))
    file.write_text("\n".join(rows))
    page.get_by_label("File of marks").set_input_files(file)
    visitor.press("Upload marks")
    expect(page.get_by_text(f"Read the marks of {STUDENTS} students")).to_be_visible()
    page.reload()  # clears that message
    save_screen(page, "results", height=960)


def assemble_paper(visitor: Visitor, title: str) -> None:
    visitor.fill("Title", title)
    visitor.press("Assemble paper")
    expect(visitor.page.get_by_role("link", name="Download paper")).to_be_visible()


def save_screen(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": 1280, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")


def save_first_page(pdf: Path, name: str, height: int = 0) -> None:
    """Save a PDF's first page as a picture: its top `height` pixels, or all of it."""
    options = ["-png", "-singlefile", "-r", "110", "-H", str(height)]
    subprocess.run(["pdftoppm", *options, pdf, IMAGES / name], check=True)


if __name__ == "__main__":
    main()
