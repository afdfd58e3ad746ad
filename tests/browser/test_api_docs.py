"""The API's docs page, under the site's content security policy and with no internet."""

from playwright.sync_api import expect

from tests.support.servers import serve


def test_the_docs_page_needs_nothing_outside_and_can_call_the_api(page, tmp_path):
    errors, outside = [], []
    with serve(tmp_path, "--no-demo") as site:
        page.route(
            lambda url: not url.startswith(site.url + "/"),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        policy = page.goto(f"{site.url}/api/v1/docs/").headers["content-security-policy"]
        assert "script-src 'self'" in policy
        assert "unsafe" not in policy
        expect(page.get_by_role("heading", name="Testbank API")).to_be_visible()

        page.goto(f"{site.url}/login/?next=/api/v1/docs/")
        page.get_by_label("Username").fill(site.username)
        page.get_by_label("Password").fill(site.password)
        page.get_by_role("button", name="Log in").click()
        page.get_by_placeholder("Filter by tag").fill("courses")
        operation = page.locator("#operations-courses-courses_create")
        operation.locator(".opblock-summary-control").click()
        operation.get_by_role("button", name="Try it out").click()
        operation.locator("textarea").fill('{"code": "ALG", "name": "Algebra"}')
        operation.get_by_role("button", name="Execute").click()
        expect(operation.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
    assert (errors, outside) == ([], [])
