"""From a Moodle export to two shuffled PDFs that follow the instructor's own table, in few clicks."""

import re
from collections import Counter
from html import unescape
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.servers import serve

MOST_CLICKS = 12
WANTED = {1: 5, 2: 8, 3: 12}  # questions, by chapter


@pytest.fixture
def export(shared_or_none, tmp_path):
    """A psychology course's real export, or else one of its shape: twelve chapters, with no labels."""
    if shared_or_none:
        return shared_or_none / "exports/psychology.xml"
    file = tmp_path / "course.xml"
    file.write_text(f"<quiz>{''.join(map(write_chapter, range(1, 13)))}</quiz>")
    return file


def write_chapter(chapter):
    def write_question(type, text, points, answers=""):
        wording = f"<questiontext format='html'><text>{text}</text></questiontext>"
        return f"<question type='{type}'>{wording}<defaultgrade>{points}</defaultgrade>{answers}</question>"

    answers = "".join(
        f"<answer fraction='{100 * (choice == 'north')}'><text>{choice}</text></answer>"
        for choice in ("north", "south", "east", "west")
    )
    category = f"<category><text>$course$/top/Default for PSY101/Chapter {chapter} Maps</text></category>"
    choices = (
        write_question("multichoice", f"Where does path {chapter}x{n} go?", 1, answers) for n in range(15)
    )
    essays = (write_question("essay", f"Describe journey {chapter}x{n} in full.", 5) for n in range(3))
    return f"<question type='category'>{category}</question>{''.join((*choices, *essays))}"


def squeeze(text):
    """Keep only letters and digits, since a PDF breaks lines and draws gaps in its own way."""
    return re.sub(r"[\W_]", "", text)


def read_chapters(export):
    """Return each question's chapter, by its wording, without the help of Testbank's own reader."""
    chapters, chapter = {}, None
    for question in ElementTree.parse(export).getroot():
        if category := question.findtext("category/text"):
            chapter = int(re.search(r"Chapter (\d+)", category)[1])
        else:
            chapters[squeeze(unescape(re.sub("<.*?>", "", question.findtext("questiontext/text"))))] = chapter
    return chapters


def test_from_an_export_to_two_shuffled_papers(export, page, visitor, tmp_path):
    clicks = []

    def click(target):
        clicks.append(target)
        target.click()

    def type_in_turn(first, *numbers):
        """Click the first field, and go on by Tab."""
        click(first)
        for number in numbers:
            page.keyboard.type(str(number))
            page.keyboard.press("Tab")

    def download(name):
        with page.expect_download() as started:
            click(page.get_by_role("link", name=name))
        return " ".join(
            " ".join(sheet.extract_text() for sheet in PdfReader(started.value.path()).pages).split()
        )

    with serve(tmp_path, "--no-demo") as site:
        visitor.log_in(site)
        visitor.fill("Course name", "Psychology")
        visitor.fill("Course code", "PSY101")
        visitor.press("Create course")
        visitor.follow("Import questions")
        posted = []
        page.on("response", lambda answer: answer.request.method == "POST" and posted.append(answer))

        with page.expect_file_chooser() as chooser:
            click(page.get_by_label("Drop files here"))
        chooser.value.set_files(export)
        click(page.get_by_role("button", name="Preview the import"))
        click(page.get_by_role("button", name="Confirm import"))
        click(page.get_by_role("link", name="New paper"))

        page.wait_for_load_state()
        type_in_turn(
            page.get_by_role("textbox", name=re.compile("^Chapter 1 .*, questions")), *WANTED.values()
        )
        expect(page.locator("#running-total")).to_contain_text("25 questions in all")
        expect(page.locator(":focus")).to_have_attribute("placeholder", "0")  # chapter 4 follows, undisturbed
        type_in_turn(page.get_by_label("Time allowed"), 50, 100, "", 2)  # the third stop is a fold
        expect(page.locator("#survey")).to_contain_text("2 shuffled versions")
        expect(page.locator("#survey .warning")).to_have_count(0)
        expect(page.get_by_text("The formula cannot tell these questions apart")).to_be_visible()
        expect(page.get_by_text("made equally hard")).to_be_hidden()
        visitor.check()
        click(page.get_by_role("button", name="Assemble paper"))

        expect(page.get_by_text("25 questions · 100 points")).to_be_visible()
        click(page.get_by_role("link", name="Print preview"))
        first = download("Download version A")
        version = page.get_by_role("combobox", name=re.compile("^Version"))
        clicks += [version, "B"]  # one to open the list, and one to choose
        version.select_option("B")
        second = download("Download version B")
        # A form that is refused comes back as a page; one that is accepted leads to another.
        assert {answer.status for answer in posted if answer.request.is_navigation_request()} == {302}

    assert len(clicks) <= MOST_CLICKS
    chapters, orders = read_chapters(export), []
    for letter, text in zip("AB", (first, second), strict=True):
        squeezed = squeeze(text)
        orders.append(sorted((wording for wording in chapters if wording in squeezed), key=squeezed.index))
        assert Counter(chapters[wording] for wording in orders[-1]) == WANTED
        assert f"Version {letter}" in text
        assert "50 minutes" in text
        assert "100 points" in text
        each = [float(points) for points in re.findall(r"[(\[]([\d.]+) points?[)\]]", text)]
        assert (len(each), sum(each)) == (25, 100), text
    assert set(orders[0]) == set(orders[1])
    assert orders[0] != orders[1]
    assert visitor.faults == []
