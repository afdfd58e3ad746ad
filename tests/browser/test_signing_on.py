"""OpenID Connect in Chromium, which holds the trip to the provider to the content security policy."""

from playwright.sync_api import expect

from tests.support.openid_provider import running_provider, variables
from tests.support.servers import serve


def test_an_account_is_linked_and_then_needs_no_password(page, tmp_path):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def log_in_at_the_provider():
        page.locator("input[name=sub]").fill("a-subject")
        page.keyboard.press("Enter")

    # The provider's pages name a style sheet on the internet.
    page.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
    with running_provider() as issuer, serve(tmp_path, "--no-demo", env=variables(issuer)) as site:
        page.goto(f"{site.url}/password/")
        page.get_by_label("Username").fill(site.username)
        page.get_by_label("Password").fill(site.password)
        press("Log in")
        press("Link my account")
        log_in_at_the_provider()
        expect(page.get_by_text("This account is linked")).to_be_visible()
        page.context.clear_cookies()
        page.goto(f"{site.url}/tokens/")
        press("Continue with Example University")
        log_in_at_the_provider()
        expect(page.get_by_role("heading", name="API tokens")).to_be_visible()
