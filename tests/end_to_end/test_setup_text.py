"""The mapping's text, edited on a phone."""

import pytest

from tests.support.browser import expect
from tests.support.editing import editable
from tests.support.setup_page import Phone, start_over

SHOW = """\
# The café 🎄
name: Café

strips:
  cove: {part: WS2812B, pixels: 30, output: simulator}
segments:
  left 🎄: {strip: cove, count: 10}
  right:
    strip: cove
    offset: 10

effects:
  swell:
    let: {crest: "wave(p - t)"}
    level: crest

scenes:
  evening:
    fade: 2s
    segments:
      right: {effect: swell}
"""
PAINTED = """canvas => [...canvas.getContext("2d").getImageData(0, 0, canvas.width, 1).data]
  .filter((_, at) => at % 4 === 0)"""


@pytest.fixture(scope="module")
def shared(shared_gateway, tmp_path_factory):
    return shared_gateway({"web": editable(tmp_path_factory.mktemp("tokens")), "strips": {}})


@pytest.fixture
def running(shared):
    """With a file as Notepad saves it."""
    locked = "".join(f"{k}: {shared.mapping[k]}\n" for k in ("version", "state_dir", "web"))
    shared.path.write_text(SHOW + locked, "utf-8-sig", newline="\r\n")
    return start_over(shared)


class Writer(Phone):
    def __init__(self, visit, running, **options):
        super().__init__(visit, running, "setup/text", **options)
        self.keys = self.page.keyboard
        self.text = self.view.get_by_role("textbox", name="The mapping's text")
        self.verdict = self.view.get_by_role("status")
        self.options = self.view.locator(".cm-completionLabel")
        expect(self.verdict).to_have_text("No mistakes")

    def to_end_of(self, line):
        """Of `SHOW`, if no line has been added above it."""
        self.reach(self.view.locator(".text-body"))
        self.keys.press("Control+Home")
        for _ in range(SHOW.splitlines().index(line)):
            self.keys.press("Alt+l")  # selects the line, with its end
            self.keys.press("ArrowRight")
        self.keys.press("Alt+l")
        self.keys.press("ArrowRight")
        self.keys.press("ArrowLeft")

    def erase(self, text):
        for _ in text:
            self.keys.press("Backspace")

    def accept(self, label):
        expect(self.options.first).to_have_text(label)
        self.page.wait_for_timeout(100)  # CodeMirror ignores a choice in a list's first moment
        if self.keyboard:
            self.keys.press("Enter")
        else:
            self.options.first.tap()


@pytest.mark.parametrize("keyboard", [False, True], ids=["touch", "keyboard"])
def test_a_formula_is_completed_checked_previewed_and_saved(visit, running, keyboard):
    before = running.path.read_bytes()
    writer = Writer(visit, running, keyboard=keyboard)
    writer.shot("text")
    writer.to_end_of("    level: crest")
    writer.erase("crest")
    writer.keys.type("stepp(0.5, p)")
    expect(writer.verdict).to_have_text("1 mistake")
    expect(writer.view.get_by_role("button", name="Line 15:")).to_contain_text('mean "step"?')
    expect(writer.view.locator(".cm-lintRange-error").last).to_contain_text("stepp(0.5, p)")
    writer.shot("text-mistake")
    writer.press("Save")
    writer.press("Open the text at line 15")
    expect(writer.text).to_be_focused()

    writer.erase("stepp(0.5, p)")
    writer.keys.type("ste")
    expect(writer.view.get_by_role("option").first).to_contain_text("0 below edge")
    writer.accept("step")
    writer.keys.type("(0.5, p)")
    expect(writer.verdict).to_have_text("No mistakes")
    preview = writer.view.get_by_role("img", name="Preview of swell")
    expect(preview).to_have_attribute("data-stale", "false")
    assert preview.locator("canvas").first.evaluate(PAINTED) == [0] * 24 + [255] * 24

    writer.keys.type("\ndesc")
    expect(writer.view.get_by_role("option").first).to_contain_text("What the dashboard says")
    writer.shot("text-completion")
    writer.accept("description")
    writer.keys.type("Half")
    writer.save()
    expect(writer.view).not_to_contain_text("Not saved")
    new = b"level: step(0.5, p)\r\n    description: Half\r\n"
    assert running.path.read_bytes() == before.replace(b"level: crest\r\n", new)


def test_what_is_offered_fits_the_place(visit, running):
    writer = Writer(visit, running)
    offered = """async typed => {
      const { complete } = await import("./dashboard/views/setup/text/completion.js");
      const { EditorView } = await import("./dashboard/vendor/codemirror.js");
      const shown = document.querySelector(".text-body").shadowRoot.querySelector(".cm-editor");
      const { state: old } = EditorView.findFromDOM(shown);
      const { state } = old.update({ changes: { from: 0, to: old.doc.length, insert: typed } });
      const line = typed.split("\\n").at(-1);
      const matchBefore = ({ source }) => {
        const found = line.match(new RegExp(`(?:${source})$`));
        return found && { text: found[0] };
      };
      const found = await complete({ state, pos: typed.length, explicit: true, matchBefore });
      return found?.options.map((each) => each.apply ?? each.label) ?? [];
    }"""
    for typed, wanted, unwanted in [
        ("sch", "schedule: ", "strips: "),
        ("strips:\n  bar:\n    pi", "pixels: ", "offset: "),
        ("strips:\n  bar:\n    pixels: 3\n    # a note\n\n    ", "part: ", "pixels: "),
        ("strips:\n  bar: {part: ", "WS2815", "pixels: "),
        ("strips:\n  bar: {output: {type: ", "pio", "WS2815"),
        ("strips:\n  bar: {output: {type: spi}, ", "max_current: ", "device: "),
        ("segments:\n  new:\n    strip: ", "cove", "right"),
        ("segments:\n  new:\n    reverse: ", "true", "cove"),
        ("zones:\n  all: [right, l", "left 🎄", "cove"),
        ("scenes:\n  'a.b: c':\n    segments:\n      ", "right: ", "cove: "),
        (
            "scenes:\n  x:\n    segments:\n      right: {color: rgb(1, 2, 3), effect: ",
            "swell",
            "red",
        ),
        ("schedule:\n- at: 10:00\n  scene: ", "evening", "swell"),
        ("schedule:\n  - {at: 10:00, scene: evening}\n  - ", "at: ", "evening"),
        ("effects:\n  swell:\n    color: >\n      1 - ", "crest", "red"),
        ("effects:\n  short: 2 * ", "noise", "crest"),
    ]:
        labels = writer.page.evaluate(offered, SHOW + typed)
        assert wanted in labels, typed
        assert unwanted not in labels, typed
    assert writer.page.evaluate(offered, SHOW + "# sch") == []


def test_the_preview_moves(visit, running):
    writer = Writer(visit, running)
    writer.page.emulate_media(reduced_motion="no-preference")
    writer.to_end_of("    level: crest")
    strip = writer.view.get_by_role("img", name="Preview of swell").locator("canvas").first
    for _ in range(2):
        writer.page.wait_for_function(
            f"([canvas, old]) => `${{({PAINTED})(canvas)}}` !== `${{old}}`",
            arg=[strip.element_handle(), strip.evaluate(PAINTED)],
        )
    writer.shot("text-preview")


def test_the_tools_stand_in_for_a_keyboards_keys(visit, running):
    writer = Writer(visit, running)
    assert writer.text.evaluate("text => getComputedStyle(text).fontSize") == "16px"
    writer.to_end_of("    offset: 10")
    line = writer.view.locator(".cm-line", has_text="offset")
    for tool, indent in ("Indent less", 2), ("Indent more", 4), ("Indent more", 6), ("Undo", 4):
        writer.press(tool)
        assert line.text_content() == " " * indent + "offset: 10"
        expect(writer.text).to_be_focused()
    writer.keys.press("Enter")
    writer.press("Suggest")
    expect(writer.options.get_by_text("count", exact=True)).to_be_visible()
    writer.press("Find")
    expect(writer.view.get_by_role("textbox", name="Find")).to_be_focused()
    writer.shot("text-find")


def test_unsaved_text_outlasts_a_slip_and_joins_a_change_made_elsewhere(visit, running):
    def over_ssh(old, new):
        running.path.write_bytes(running.path.read_bytes().replace(old, new))

    before = running.path.read_bytes()
    writer = Writer(visit, running)
    writer.to_end_of("    fade: 2s")
    writer.keys.type("  # slowly")
    writer.press("Back")
    writer.page.reload()
    writer.press("Edit the text")
    expect(writer.text).to_contain_text("2s  # slowly")
    writer.press("Discard")
    expect(writer.text).not_to_contain_text("slowly")
    writer.press("Undo")

    writer.press("Save")
    expect(writer.dialog).to_contain_text("Save these changes?")
    over_ssh(b"pixels: 30", b"pixels: 40")
    writer.press("Save and run")
    expect(writer.dialog).to_contain_text("was changed elsewhere")
    writer.press("Back")
    expect(writer.text).to_contain_text("pixels: 40")

    over_ssh(b"fade: 2s", b"fade: 5s")
    writer.press("Save")
    expect(writer.view).to_contain_text("Line 19: these lines were also changed elsewhere")
    expect(writer.text).to_contain_text("fade: 2s  # slowly=======    fade: 5s")
    writer.shot("text-conflict")
    for key in "Shift+Control+K", "ArrowDown", *["Shift+Control+K"] * 3:
        writer.keys.press(key)
    writer.save()
    both = before.replace(b"pixels: 30", b"pixels: 40").replace(b"2s\r", b"2s  # slowly\r")
    assert running.path.read_bytes() == both


def test_codemirror_is_fetched_only_for_the_text_where_a_broken_file_is_mended(visit, running):
    sound = running.path.read_bytes()
    running.path.write_bytes(sound.replace(b"strip: cove\r", b"strip: cove: x\r"))
    phone = Phone(visit, running)
    fetched = "performance.getEntriesByType('resource').some(e => e.name.includes('codemirror'))"
    expect(phone.view).to_contain_text("Edit the text")
    assert not phone.page.evaluate(fetched)
    phone.press("Zones")
    phone.press("Mend it in the text")
    expect(phone.view.get_by_role("textbox")).to_be_focused()
    assert phone.page.evaluate(fetched)
    for _ in ": x":
        phone.page.keyboard.press("Backspace")
    phone.page.keyboard.press("Control+s")
    phone.agree()
    assert running.path.read_bytes() == sound
