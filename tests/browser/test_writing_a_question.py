"""Writing, changing and restoring a question in Chromium."""

from playwright.sync_api import expect

SEND_PICTURE = """async (text, kind) => {
  const canvas = new OffscreenCanvas(60, 40);
  canvas.getContext("2d").fillRect(5, 5, 50, 30);
  const data = new DataTransfer();
  data.items.add(new File([await canvas.convertToBlob()], "plot.png", {type: "image/png"}));
  const options = {bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data};
  text.dispatchEvent(kind === "paste" ? new ClipboardEvent(kind, options) : new DragEvent(kind, options));
}"""


def test_a_question_is_written_changed_and_restored(page, visitor, demo_site):
    def field(name):
        return page.get_by_label(name, exact=True)

    def press(name):
        page.get_by_role("button", name=name, exact=True).press("Enter")

    visitor.log_in(demo_site)
    page.locator("main a[href^='/courses/']").first.click()
    page.get_by_role("link", name="Questions", exact=True).click()
    page.get_by_role("link", name="New question").click()
    field("Question").fill("Which is even?")
    field("Choice A").fill("odd one")
    field("Choice B").fill("even one")
    field("Choice A: right answer").check()
    field("Choice B: right answer").check()
    press("Choice B: move up")
    for kind, name in (("paste", "Choice B"), ("drop", "Solution")):
        field(name).evaluate(SEND_PICTURE, kind)
        field("Alt text").fill("A box")
        press("Insert")
        expect(page.get_by_role("dialog")).to_be_hidden()
    field("Type").select_option("numerical")
    expect(field("Choice A")).to_be_hidden()
    field("Type").select_option("multiple_choice")
    expect(page.locator("#preview .answer")).to_have_text("A. even one")
    field("Topics").fill("chain")
    field("Topics").press("Enter")
    field("Bloom level").select_option("2")
    field("Steps to solve").fill("1")
    visitor.check()
    press("Save question")
    expect(page.get_by_role("heading", name="Ready")).to_be_visible()
    expect(page.locator("article .choices img")).to_have_js_property("naturalWidth", 60)
    expect(page.locator("article .solution img")).to_have_attribute("alt", "A box")

    page.get_by_role("link", name="Edit", exact=True).click()
    field("Type").select_option("cloze")
    field("Question").evaluate("text => text.setSelectionRange(9, 13)")
    press("Add a gap")
    expect(field("Question")).to_have_value("Which is [[1]]?")
    press("Save question")
    expect(page.locator("#history ins", has_text="[[1]] even")).to_be_visible()
    visitor.check()
    press("Restore version 1")
    expect(page.locator("article .answer")).to_have_text("A. even one")

    page.get_by_role("link", name="Copy").click()
    press("Save and add another")
    expect(field("Question")).to_have_value("")
    expect(page.locator(".chosen-topics")).to_contain_text("hain rule")

    visitor.follow("Questions")
    visitor.follow("Duplicates")
    expect(page.get_by_role("button", name="These are different").first).to_be_visible()
    visitor.check()
    assert visitor.faults == []
