import pytest

from tests.support.browser import expect, sync_playwright
from tests.support.programs import missing, need
from tests.support.waiting import PATIENCE_S

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    if not sync_playwright:
        missing("playwright is not installed")
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=need("chromium"), args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Opens a page. An exception in it, or a breach of its policy, fails the test.

    Each page has a browser profile of its own, unless it is opened as a tab `beside` another.
    """
    profiles, errors = [], []

    def note(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def visit(url, beside=None, **device):
        if not beside:
            profiles.append(browser.new_context(reduced_motion="reduce", **device))
        page = (beside.context if beside else profiles[-1]).new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", note)
        page.goto(url)
        return page

    yield visit
    for profile in profiles:
        profile.close()
    assert not errors
