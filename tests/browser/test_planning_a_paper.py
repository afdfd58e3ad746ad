"""Ticking units and filling in the table of specifications, by keyboard, in Chromium."""

from playwright.sync_api import expect


def test_the_table_follows_the_ticks_and_keeps_what_is_typed(page, visitor, demo_site):
    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    visitor.log_in(demo_site)
    page.get_by_role("link", name="New paper").click()
    page.wait_for_load_state()
    units, counts = page.locator("[data-group]"), page.locator("td.count input:visible")
    total = page.locator("#running-total")
    units.nth(2).focus()
    press("Tab", "Enter")  # its "Up to here"
    units.first.focus()
    press("Space")
    expect(counts).to_have_count(2)
    assert [unit.is_checked() for unit in units.all()[:4]] == [False, True, True, False]
    assert sum(int(cell.get_attribute("placeholder")) for cell in counts.all()) == 10

    counts.first.focus()
    press("3", "Enter", "9", "9")
    expect(page.locator("td.short")).to_contain_text("only")
    expect(page.locator("#survey")).to_contain_text("you ask for 99")
    expect(counts.last).to_be_focused()
    press("Backspace", "Backspace", "ArrowLeft", "Enter", "ArrowRight", "ArrowDown", "2")  # its first topic
    expect(total).to_contain_text("5 questions in all")
    expect(page.locator("td.short")).to_have_count(0)

    page.get_by_role("checkbox", name="Easy, medium or hard").check()
    hard = page.get_by_label("Whole paper, hard")
    hard.fill("7")
    expect(total).to_contain_text("7 questions in all")
    visitor.check()
    page.get_by_role("checkbox", name="Easy, medium or hard").uncheck()
    expect(total).to_contain_text("5 questions in all")
    visitor.press("Assemble paper")

    expect(page.get_by_role("list", name="Questions").locator("> li")).to_have_count(5)
    visitor.follow("Change settings")
    expect(counts.first).to_have_value("3")
    expect(page.locator(".topic td.count input:visible").first).to_have_value("2")
    expect(page.get_by_label("Number of questions")).to_have_value("")
    assert visitor.faults == []
