from playwright.sync_api import expect

from tests.support.servers import serve

SYLLABUS = "Week 20: Series\n- Ratio test\n- Root test\n- Power series\nWeek 21: Vectors\n- Dot product"


def test_a_syllabus_is_pasted_and_rearranged_by_keyboard(visitor, page, tmp_path):
    with serve(tmp_path) as site:
        visitor.log_in(site, "/courses/DEMO/topics/")
        visitor.fill("Topic names", SYLLABUS)
        visitor.press("Add topics")
        visitor.sees("Check the outline")
        visitor.press("Save units and topics")
        visitor.sees("Week 21: Vectors")
        visitor.follow("Units and order")
        visitor.sees("Units and order")

        page.get_by_role("button", name="Move Power series up").focus()
        for _ in range(2):  # the focus stays on the button, though the page is loaded again
            expect(page.get_by_role("button", name="Move Power series up")).to_be_focused()
            with page.expect_navigation():
                page.keyboard.press("Enter")
        page.get_by_role("checkbox", name="Dot product").check()
        page.get_by_label("Narrow the list of topics").fill("root test")
        visitor.press("Move topics")
        series = page.locator(".arrange > li", has_text="Week 20: Series").locator("ol label")
        expect(series).to_have_text(["Power series", "Ratio test", "Dot product", "Root test"])
    assert visitor.faults == []
