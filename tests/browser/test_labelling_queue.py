"""From unlabelled drafts to ready questions in Chromium, by keyboard and then in bulk."""

import json

from playwright.sync_api import expect

from tests.support.servers import serve

TOPICS = "id,name,prerequisites\nlimits,Limits,\nseries,Series,\nvectors,Vectors,\n"
QUESTIONS = "id,text\n" + "".join(f"q{n},Find the limit of sequence {n}.\n" for n in range(6))


def test_drafts_become_ready(page, visitor, tmp_path):
    def press(*keys):
        """Gives the id of the question that was on show."""
        name = page.locator("#name").inner_text()
        for key in keys:
            page.keyboard.press(key)
        return name

    def stored(name):
        found = json.loads(site.fetch(f"/api/v1/courses/CALC/questions/{name}/"))
        return found["status"], found["topics"], found["bloom"], found["steps"]

    (tmp_path / "topics.csv").write_text(TOPICS)
    (tmp_path / "questions.csv").write_text(QUESTIONS)
    left, marks = page.locator("#left"), page.locator("[data-suggested]:visible")
    with serve(tmp_path, "--no-demo") as site:
        site.manage("import_course", "CALC", tmp_path)
        visitor.log_in(site, "/courses/CALC/questions/")
        page.get_by_role("link", name="Label", exact=True).click()

        expect(marks).to_have_count(3)
        visitor.check()
        accepted = press("Enter")
        expect(left).to_have_text("5")
        assert stored(accepted) == ("ready", ["limits"], 3, 2)

        press("/", *"vec", "Enter", "Shift+Digit1", "n", "+", "+", "-")
        expect(marks).to_have_count(0)
        corrected = press("Enter")
        expect(left).to_have_text("4")
        assert stored(corrected) == ("ready", ["vectors", "limits"], 4, 3)

        press("z")
        expect(left).to_have_text("5")
        assert stored(corrected) == ("draft", [], None, None)
        assert press("s") == corrected

        page.route("**/labelling/*/", lambda route: route.abort())
        unsaved = press("c", "Enter")
        expect(page.locator("#name")).to_have_text(unsaved)
        expect(page.get_by_role("alert")).to_contain_text(f"{unsaved} was not saved")
        page.unroute("**/labelling/*/")
        visitor.forgive("ERR_FAILED")
        press("Enter")
        expect(left).to_have_text("4")
        assert stored(unsaved)[2] == 6

        page.goto(f"{site.url}/courses/CALC/labelling/suggestions/?sure=0")
        update, accept = (page.get_by_role("button", name=name) for name in ("Update the", "Accept all 4"))
        expect(update.or_(accept).first).to_be_visible()
        if update.is_visible():  # unless the worker has caught up by itself
            update.click()
        accept.click()
        expect(page.get_by_role("heading", name="No question lacks labels")).to_be_visible()
        assert stored(corrected)[:2] == ("ready", ["limits"])
    assert visitor.faults == []
