"""A page's Help link, and the cue in a box that scrolls."""

from playwright.sync_api import expect

ADD_A_LIST = """() => {
  const list = Object.assign(document.createElement("ul"), {id: "long", className: "index plain"});
  for (let n = 0; n < 60; n++) list.append(Object.assign(document.createElement("li"), {textContent: n}));
  document.querySelector("main").prepend(list);
}"""
CUE = "box => getComputedStyle(box, '::after').content"


def test_help_opens_beside_the_page(demo_site, page, visitor):
    visitor.log_in(demo_site, "/courses/DEMO/questions/new/")
    with page.expect_popup() as opened:
        visitor.follow("Help")
    expect(opened.value.get_by_role("heading", name="Write a question")).to_be_in_viewport()
    for path, heading in (("", "Help"), ("tutorial/", "Tutorial"), ("reference/printing/", "Print settings")):
        page.goto(f"{demo_site.url}/help/{path}")
        visitor.sees(heading)
    assert visitor.faults == []


def test_a_box_says_that_there_is_more_only_while_there_is(demo_site, page):
    page.goto(f"{demo_site.url}/help/")
    page.evaluate(ADD_A_LIST)
    box = page.locator("#long")
    expect(box).to_have_attribute("data-more", "below")
    assert "More below" in box.evaluate(CUE)
    box.evaluate("box => box.scrollTop = box.scrollHeight")
    expect(box).to_have_attribute("data-more", "above")
    assert box.evaluate(CUE) == "none"
    box.evaluate("box => [...box.children].slice(3).forEach((item) => (item.hidden = true))")
    expect(page.locator("#long[data-more]")).to_have_count(0)
