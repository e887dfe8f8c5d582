from contextlib import ExitStack, closing, contextmanager

import pytest

from tests.support.gateway import Gateway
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
    from tests.support.browser import expect, sync_playwright  # slow, and most tests need none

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
    with _visits(browser) as visit:
        yield visit


@pytest.fixture(scope="module")
def revisit(browser):
    """Like `visit`, but a module's tests share one page for each address."""
    pages = {}
    with _visits(browser) as visit:

        def revisit(url, **device):
            if url in pages:
                pages[url].goto(f"{url.split('#')[0]}#patch")
                pages[url].locator("#patch-view").wait_for()
            else:
                pages[url] = visit(url, **device)
            return pages[url]

        yield revisit


@pytest.fixture(scope="module")
def shared_gateway(tmp_path_factory):
    """Like `gateway`, for a module's tests to share."""
    with ExitStack() as stack:
        started = []

        def start(mapping, **options):
            running = Gateway(tmp_path_factory.mktemp("gateway"), mapping, **options)
            started.append(stack.enter_context(closing(running)))
            running.start()
            return running

        yield start
    for running in started:
        assert "Traceback" not in running.log(), running.log()


@contextmanager
def _visits(browser):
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
