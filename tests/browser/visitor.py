"""A person at a browser, and the checks that every page must pass."""

import re
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect
from pypdf import PdfReader

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}
REPORT_VIOLATIONS = """document.addEventListener("securitypolicyviolation", (event) =>
    console.error(`Violation: ${event.effectiveDirective} ${event.blockedURI}`))"""
SETTLE = """async () => {
  await document.fonts.ready;
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  document.getAnimations().forEach((animation) => animation.finish());
}"""
FAULTS = """async () => {
  const found = await axe.run({resultTypes: ["violations"], preload: false});
  const faults = found.violations
    .filter(({impact}) => impact === "serious" || impact === "critical")
    .map(({id, nodes}) => `${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
  const {scrollWidth, clientWidth} = document.documentElement;
  return scrollWidth > clientWidth ? [...faults, `overflow: ${scrollWidth} px wide`] : faults;
}"""


class Visitor:
    def __init__(self, page):
        self.page, self.faults, self.checked = page, [], set()
        page.set_viewport_size(DESKTOP)
        page.add_init_script(REPORT_VIOLATIONS)
        page.on("console", self._heard)
        page.on("pageerror", lambda error: self._note(error.message))

    def log_in(self, site, path="/"):
        self.page.goto(site.url + path)
        self.fill("Username", site.username)
        self.fill("Password", site.password)
        self.press("Log in")

    def fill(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()

    def unfold(self, summary):
        self.page.locator("summary", has_text=summary).first.click()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).first.click()
        return download.value.path()

    def read_pdf(self, name):
        sheets = PdfReader(self.download(name)).pages
        return " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())

    def sees(self, heading):
        """Wait for the page with this heading, and check it."""
        expect(self.page.get_by_role("heading", name=heading).first).to_be_visible()
        self.check()

    def check(self):
        """Note any serious finding of axe-core and any sideways overflow, at both widths.

        The phone is in dark mode, so that both sets of colours are checked in two passes.
        """
        page = self.page
        page.wait_for_load_state()
        if not page.evaluate("'axe' in window"):
            page.evaluate(AXE_SCRIPT)
        for size, scheme in ((PHONE, "dark"), (DESKTOP, "light")):
            page.set_viewport_size(size)
            page.emulate_media(color_scheme=scheme)
            self._check_at(size["width"])
        self.checked.add(shape(page.url))

    def _check_at(self, width):
        self.page.evaluate(SETTLE)
        for fault in self.page.evaluate(FAULTS):
            self._note(f"at {width} px, {fault}")

    def forgive(self, words):
        """Expect a fault that the test caused on purpose."""
        assert any(words in fault for fault in self.faults), self.faults
        self.faults[:] = [fault for fault in self.faults if words not in fault]

    def _heard(self, message):
        if message.type == "error":
            self._note(message.text)

    def _note(self, fault):
        self.faults.append(f"{urlsplit(self.page.url).path} {fault}")


def shape(address):
    """Return an address's path with its course code and ids blanked, which names its kind of page."""
    return re.sub(r"/courses/[^/]+/", "/courses/CODE/", re.sub(r"/\d+/", "/N/", urlsplit(address).path))
