"""Repairing an import's preview in Chromium, without losing one's place."""

from playwright.sync_api import expect

PASTED = "\n\n".join(f"{n}. Which ferry sails at {n}?\na) The red one\nb) The blue one" for n in range(1, 7))


def test_questions_are_repaired_in_place(page, visitor, demo_site):
    visitor.log_in(demo_site)
    page.locator("main a[href^='/courses/']").first.click()
    visitor.follow("Import")
    visitor.fill("Or paste questions", PASTED)
    visitor.press("Preview the import")
    visitor.sees("Check the import")

    row = page.locator("#row-3")
    key = row.get_by_role("button", name="B", exact=True)
    key.scroll_into_view_if_needed()
    top = row.bounding_box()["y"]
    key.click()
    expect(key).to_have_attribute("aria-pressed", "true")
    expect(key).to_be_focused()
    assert abs(row.bounding_box()["y"] - top) < 2
    expect(row.locator(".notice")).to_have_count(0)

    page.locator("#row-4").get_by_role("button", name="Choices to parts").click()
    visitor.press("Do the same to 4 more like it")
    expect(page.get_by_role("button", name="Parts to choices")).to_have_count(5)
    visitor.check()
    visitor.press("Undo")
    expect(page.get_by_role("button", name="Parts to choices")).to_have_count(1)

    row.get_by_role("link", name="Edit").click()
    visitor.sees("Edit a question of the import")
    visitor.fill("Question", "Which ferry sails last?")
    expect(page.locator("#preview")).to_contain_text("sails last")
    visitor.press("Save to the preview")
    expect(row).to_contain_text("sails last")
    expect(row).to_be_in_viewport()
    visitor.press("Discard")
    assert visitor.faults == []
