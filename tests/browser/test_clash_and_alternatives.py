"""Naming questions, meeting a clash, fixing it and picking an alternative, in Chromium."""

from playwright.sync_api import expect


def test_from_a_clash_to_a_picked_alternative(page, visitor, demo_site):
    visitor.log_in(demo_site)
    page.get_by_role("link", name="New paper").click()
    page.get_by_label("Search in key topics").fill("chain")
    page.locator("#id_key_topics").get_by_role("checkbox", name="chain rule").check()
    page.get_by_text("Rules, weights and method").click()
    page.get_by_label("Number of questions").fill("10")  # left blank, it would shrink to fit the time
    page.get_by_label("Time allowed").fill("5")
    page.get_by_label("Show me alternatives").select_option("3")

    page.get_by_text("Particular questions").click()
    page.get_by_label("Include: search").fill("tangent")
    page.locator("#id_include [data-found] input").first.click()
    wanted = page.locator("#id_include [data-chosen] input").get_attribute("value")
    page.get_by_role("button", name="Add a group to keep apart").click()
    page.get_by_label("Keep apart: search").fill("limit")
    for _ in range(2):
        page.locator("#id_enemies [data-found] input").first.click()
    expect(page.locator("#survey")).to_contain_text("1 group kept apart")
    expect(page.locator("#survey")).to_contain_text("1 question included")
    visitor.check()
    visitor.press("Assemble paper")

    visitor.sees("No paper can meet these settings")
    page.get_by_role("button", name="minutes").click()
    visitor.sees("Pick the paper that suits you")
    ids = page.get_by_role("list", name="Questions").locator(".meta a")
    first = ids.all_inner_texts()
    page.get_by_role("button", name="Pick alternative 2").click()
    expect(page.get_by_text("You picked alternative 2")).to_be_visible()
    picked = ids.all_inner_texts()
    assert visitor.download("Download paper").read_bytes().startswith(b"%PDF")

    assert set(picked) != set(first)
    assert wanted in picked
    assert visitor.faults == []
