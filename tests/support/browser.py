"""Helps to drive the dashboard in Chromium. The fixtures are in tests/end_to_end/conftest.py."""

import os
from pathlib import Path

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


_FAINT_TEXTS = """() => {
  const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  function luminance(colours) {
    for (const colour of colours) {
      pen.fillStyle = colour;
      pen.fillRect(0, 0, 1, 1);
    }
    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((level) => level / 255)
      .map((v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  }
  const faint = [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { data, parentNode } = texts.currentNode;
    if (!data.trim() || !parentNode.checkVisibility()) continue;
    const grounds = [];
    for (let node = parentNode; node; node = node.parentElement) {
      grounds.unshift(getComputedStyle(node).backgroundColor);
    }
    const both = [grounds, [...grounds, getComputedStyle(parentNode).color]].map(luminance);
    if ((Math.max(...both) + 0.05) / (Math.min(...both) + 0.05) < 4.5) faint.push(data);
  }
  return faint;
}"""


def _in_each_theme(page):
    for theme in "dark", "light":
        page.emulate_media(color_scheme=theme)
        yield theme


def faint_texts(page):
    """The visible texts whose contrast is below WCAG's 4.5, each with its theme."""
    return [(theme, text) for theme in _in_each_theme(page) for text in page.evaluate(_FAINT_TEXTS)]


def look_over(page, name):
    """Checks that every text is whole and readable. Keeps pictures in the folder $SCREENSHOTS."""
    assert cut_texts(page) == [], cut_texts(page)
    assert faint_texts(page) == [], faint_texts(page)
    if folder := os.environ.get("SCREENSHOTS"):
        for theme in _in_each_theme(page):
            page.screenshot(path=Path(folder, f"{name}-{theme}.png"))
