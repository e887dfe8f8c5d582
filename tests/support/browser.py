"""Helps to drive the dashboard in Chromium. The fixtures are in tests/end_to_end/conftest.py."""

try:
    from playwright.sync_api import expect, sync_playwright
except ImportError:
    expect = sync_playwright = None

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
MARKUP = "<img src=x onerror=alert(1)>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


_CUT_TEXTS = """() => {
  const cut = [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (!text.data.trim() || !text.parentNode.checkVisibility()) continue;
    range.selectNode(text);
    const { left, right, width } = range.getBoundingClientRect();
    for (let node = text.parentNode; width && node; node = node.parentElement) {
      const clips = getComputedStyle(node).overflowX !== "visible";
      if (!clips && !node.matches("html, .card, .alert, button, td")) continue;
      const box = node.getBoundingClientRect();
      if (left < box.left - 1 || right > box.right + 1) cut.push(text.data);
    }
  }
  const page = document.documentElement;
  return page.scrollWidth > page.clientWidth ? [...cut, "the page itself"] : cut;
}"""


def cut_texts(page):
    """The visible texts that reach out of their box at a side, or out of the screen."""
    return page.evaluate(_CUT_TEXTS)
