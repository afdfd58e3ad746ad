"""Every kind of page, in Chromium, under the content security policy."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.servers import serve

WATCH = """document.addEventListener("securitypolicyviolation", (event) =>
    console.log(`Violation: ${event.effectiveDirective} ${event.blockedURI} on ${location.pathname}`))"""
LINKS = "links => links.filter(link => !link.download).map(link => link.href)"
FILES = re.compile(r"\.\w+$|/download/|/schema/")


def test_no_page_breaks_the_policy(page, tmp_path):
    violations, seen = [], set()
    page.add_init_script(WATCH)
    page.on("console", lambda line: line.text.startswith("Violation") and violations.append(line.text))
    with serve(tmp_path) as site:
        paper = site.assemble("DEMO", {"length": 4, "difficulty": 0.5})["id"]
        page.goto(site.url)
        page.get_by_label("Username").fill(site.username)
        page.get_by_label("Password").fill(site.password)
        page.get_by_role("button", name="Log in", exact=True).click()
        page.goto(f"{site.url}/papers/{paper}/print/")
        expect(page.locator(".sheets img").first).to_be_visible()
        page.goto(f"{site.url}/courses/DEMO/questions/new/")
        page.locator("textarea[name=text]").fill("Find $\\frac{1}{x}$.\n\n| a |\n| -: |\n| b |")
        expect(page.locator(".typeset mfrac").first).to_be_visible()

        page.goto(f"{site.url}/api/v1/docs/")
        expect(page.get_by_text("/api/v1/courses/").first).to_be_visible()

        waiting = ["/", "/api/v1/docs/", "/nothing-here/"]
        while waiting:
            path = waiting.pop()
            shape = re.sub(r"/\d+/", "/N/", path)
            if shape in seen or FILES.search(path):
                continue
            seen.add(shape)
            policy = page.goto(site.url + path).headers["content-security-policy"]
            assert "default-src 'none'" in policy, path
            assert "unsafe" not in policy, path
            links = page.eval_on_selector_all("a[href]:not(svg a)", LINKS)
            waiting += [urlsplit(link).path for link in links if link.startswith(site.url)]
        assert violations == []
        assert {
            "/jobs/",
            "/papers/N/",
            "/courses/DEMO/topics/N/",
            "/admin/testbank/question/N/change/",
        } <= seen

        with page.expect_console_message(lambda line: line.text.startswith("Violation: style-src")):
            page.evaluate("document.body.setAttribute('style', 'color: red')")
