"""From a pasted text to usable questions in Chromium, and then to confirming their estimates."""

import json

from playwright.sync_api import expect

from tests.support.servers import serve

PASTED = "The sky is blue. {T}\n\n$CATEGORY: Chapter 1/Cells\n\nExplain what a cell wall does. {}\n"


def test_estimates_are_used_at_once_and_confirmed_later(page, visitor, tmp_path):
    def list_estimates():
        questions = json.loads(site.fetch("/api/v1/courses/BIO/questions/"))["results"]
        assert {question["status"] for question in questions} == {"ready"}
        return [(question["minutes"], question["estimated"]) for question in questions]

    with serve(tmp_path, "--no-demo") as site:
        visitor.log_in(site)
        visitor.fill("Course name", "Biology")
        visitor.fill("Course code", "BIO")
        visitor.press("Create course")
        visitor.follow("Import questions")
        visitor.fill("Or paste questions", PASTED)
        visitor.press("Preview the import")
        visitor.sees("Check the import")
        loose, at_once = page.get_by_label("Topic for Pasted text"), page.get_by_label("Use these questions")
        expect(loose).to_have_value("Pasted questions")
        at_once.uncheck()
        expect(loose).to_be_hidden()
        at_once.check()
        visitor.press("Confirm import")
        visitor.sees("Imported")
        estimates = list_estimates()
        assert [minutes for minutes, marks in estimates if "minutes" in marks] == [0.5, 5]

        visitor.follow("confirm or correct")
        expect(page.locator("#pending")).to_be_hidden()
        visitor.fill("Minutes", "7")
        visitor.check()
        visitor.press("Accept")
        expect(page.locator("#left")).to_have_text("1")
        assert (7, []) in list_estimates()
        visitor.press("Back")
        expect(page.locator("#left")).to_have_text("2")
        assert list_estimates() == estimates
    assert visitor.faults == []
