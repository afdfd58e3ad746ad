"""Ticking questions across pages and searches in Chromium, and making a paper of them."""

from playwright.sync_api import expect


def test_ticks_become_a_paper_in_their_order(page, visitor, demo_site):
    def tick(place):
        box = page.locator("[name=selected]").nth(place)
        box.check()
        return box.get_attribute("data-id")

    visitor.log_in(demo_site)
    page.locator("main a[href^='/courses/']").first.click()
    visitor.follow("Questions")
    first, second = tick(5), tick(1)
    visitor.follow("Next")
    page.wait_for_url("**page=2")
    third = tick(3)
    expect(page.get_by_text("3 ticked", exact=True)).to_be_visible()
    visitor.unfold("ticked on this page")
    visitor.check()
    page.go_back()
    expect(page.get_by_text("3 ticked", exact=True)).to_be_visible()
    expect(page.locator("[name=selected]:checked")).to_have_count(2)

    visitor.fill("Search", "nothing has these words")
    visitor.press("Search")
    visitor.sees("No question matches")
    visitor.press("Review and order")
    visitor.sees("Ticked questions")
    visitor.fill("Title", "Week 3 quiz")
    visitor.press(f"Move up {third}")
    expect(page.get_by_label(f"Position of {third}", exact=True)).to_have_value("2")
    visitor.fill(f"Position of {first}", "3")
    page.keyboard.press("Enter")
    expect(page.get_by_label(f"Position of {third}", exact=True)).to_have_value("1")
    visitor.press("Make a paper of these")
    expect(page.get_by_role("heading", name="Week 3 quiz")).to_be_visible()
    expect(page.locator("#paper .meta a[href*='/questions/']")).to_have_text([third, second, first])
    assert visitor.faults == []
