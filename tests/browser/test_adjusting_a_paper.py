"""Adjusting a paper in Chromium, without the page reloading or losing the reader's place."""

import pytest
from playwright.sync_api import expect


def test_changes_keep_the_scroll_position_and_the_focus(page, visitor, demo_site):

    def button(name):
        return page.get_by_role("button", name=name, exact=True)

    def press(name, then):
        """By keyboard. The same control is to be focused afterwards, at the same height."""
        button(name).focus()
        height = button(name).bounding_box()["y"]
        page.keyboard.press("Enter")
        expect(page.locator("#standing")).to_contain_text(then)
        assert page.locator(":focus").bounding_box()["y"] == pytest.approx(height, abs=2)

    visitor.log_in(demo_site)
    page.get_by_role("link", name="New paper").click()
    # These units have no passage, whose questions would move as one.
    button("Up to here: Limits and continuity").click()
    button("Assemble paper").click()
    ids = page.locator(".entry .meta a")
    expect(ids).to_have_count(10)
    first = ids.all_inner_texts()
    loads = []
    page.on("load", loads.append)

    press("Pin question 6", "Pinned question 6")
    expect(button("Pinned: unpin question 6")).to_be_focused()
    press("Move question 6 up", "Moved question 6")
    expect(button("Move question 5 up")).to_be_focused()
    assert page.evaluate("scrollY") > 0

    page.evaluate("[...document.querySelectorAll('[id^=pin]')].slice(0, 3).forEach((pin) => pin.click())")
    expect(page.locator(".pinned")).to_have_count(4)

    page.get_by_role("link", name="Swap question 7").click()
    page.get_by_role("region", name="Replacements for question 7").get_by_role("button").first.click()
    expect(button("Undo: Swapped question 7")).to_be_visible()
    expect(page.locator(".entry").nth(6)).to_be_focused()
    assert ids.nth(6).inner_text() not in first

    page.locator(".more summary").nth(7).click()
    button("Remove from the paper").click()
    expect(page.locator("#broken")).to_contain_text("The paper has 9 questions")
    expect(page.locator("#announcement")).to_contain_text("Breaks 1 rule")
    visitor.check()
    button("Undo: Removed question 8").click()
    expect(button("Undo: Swapped question 7")).to_be_focused()
    expect(page.locator("#broken")).to_have_count(0)
    assert loads == []

    button("Keep the pinned ones and redo the rest").click()
    expect(page.locator("#standing")).to_contain_text("anew")
    assert ids.nth(4).inner_text() == first[5]

    assert visitor.faults == []
