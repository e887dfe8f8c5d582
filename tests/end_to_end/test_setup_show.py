"""Changing the hours, a playlist, a palette and a binding on a phone, by touch and by keyboard."""

import json
import re

import pytest
from pythonosc.osc_message_builder import build_msg

from mappings.model.days import parse_days
from mappings.model.times import parse_time
from tests.support.browser import expect
from tests.support.editing import CONTROL, editable
from tests.support.ports import free_port
from tests.support.setup_page import Phone, start_over

BAR = {
    "strips": {"bar": {"part": "WS2812B", "pixels": 4}},
    "segments": {"counter": {"strip": "bar"}},
    "scenes": {
        name: {"segments": {"counter": {"color": colour}}}
        for name, colour in {"lunch": "white", "evening": "red", "late": "blue"}.items()
    },
}
SHOW = """
palettes:
  brand: [red, warm white]  # as on the sign
  dusk: {0: "#200040", 60%: orange, 1: "#ffe0a0"}

playlists:
  party:
    steps:
      - {scene: evening, for: 5min}  # warm up
      - {scene: late, for: 1min 30s}
    loop: yes

# Opening hours
schedule:
  # The kitchen
  - {at: 11:30, until: 2:30pm, days: weekdays, scene: lunch, style: wipe}
  - {at: '21:00', until: '01:00', days: [fri, sat], play: party}

controls:
  osc:
    - {address: /door, do: [{scene: late}, {master: 50%}]}
"""


class Owner(Phone):
    """A phone whose gateway runs a hand-written show, and that follows the file's text."""

    def __init__(self, visit, running, address, show=SHOW, without=None, **options):
        kept = {key: value for key, value in running.mapping.items() if key != without}
        sections = (f"{key}: {json.dumps(value)}\n" for key, value in kept.items())
        self.running, self.text = running, "".join(sections) + show
        running.path.write_text(self.text)
        start_over(running)
        super().__init__(visit, running, f"setup/{address}", **options)
        self._screen = self.view

    def has_changed(self, *pairs):
        """Checks that the file differs by exactly these replacements."""
        for old, new in pairs:
            assert old in self.text
            self.text = self.text.replace(old, new)
        assert self.running.path.read_text() == self.text
        expect(self._screen.locator("form.setup-form")).to_have_count(0)

    def row(self, name=None):
        """Looks for fields in one row of a list, or with no name on the whole screen again."""
        self.view = self._screen.get_by_role("group", name=name) if name else self._screen

    def set_time(self, label, time):
        field = self.view.get_by_label(label, exact=True)
        if not self.keyboard:
            field.fill(time)
            return
        hour, minute = map(int, time.split(":"))
        self.reach(field)
        self.page.keyboard.type(f"{hour % 12 or 12:02}{minute:02}{'P' if hour >= 12 else 'A'}")
        expect(field).to_have_value(time)


@pytest.fixture(scope="module")
def bar(shared_gateway, tmp_path_factory):
    web = editable(tmp_path_factory.mktemp("tokens"), play=["party"])
    return shared_gateway({"web": web, "inputs": {"osc": {}}, **BAR})


@pytest.mark.parametrize("keyboard", [False, True], ids=["touch", "keyboard"])
def test_the_hours_change_and_the_week_follows(revisit, bar, keyboard):
    owner = Owner(revisit, bar, "hours", keyboard=keyboard)
    week = owner.view.get_by_role("region", name="The coming week")
    expect(week.get_by_text("11:30\u201314:30")).to_have_count(5)
    owner.shot("hours")
    owner.press("11:30 to 14:30")
    owner.set_time("Ends at", "15:00")
    owner.tick("Saturday")
    owner.choose("Place in the list", "2")
    expect(owner.view).to_contain_text("It also has style")
    owner.shot("hours-form")
    owner.press("Save")
    expect(owner.dialog).to_be_visible()
    owner.shot("hours-changes")
    owner.agree()
    old = re.search(r"  # The kitchen\n.*\n", SHOW)[0]
    new = old.replace("2:30pm", '"15:00"').replace("weekdays", "mon..sat")
    owner.has_changed((old, ""), ("play: party}\n", f"play: party}}\n{new}"))
    expect(week.get_by_text("11:30\u201315:00")).to_have_count(6)
    week.scroll_into_view_if_needed()
    owner.shot("week")

    owner.press("Add a time")
    owner.choose("What happens", "Scene evening")
    owner.choose("Starts", "Sunset")
    owner.choose("Starts early or late", "30 min before")
    owner.fill("Latitude", "52.5")
    owner.fill("Longitude", "13.4")
    owner.shot("hours-sun")
    owner.save()
    owner.has_changed(
        ("wipe}\n", "wipe}\n  - {at: sunset - 30min, scene: evening}\n"),
        ("50%}]}\n", "50%}]}\n\nlocation:\n  latitude: 52.5\n  longitude: 13.4\n"),
    )
    expect(week.get_by_text("Scene evening")).to_have_count(7)

    owner.press("11:30 to 15:00")
    owner.save("Remove")
    owner.has_changed((new, ""))
    owner.press("Place and time zone")
    owner.shot("place")


def test_a_playlist_is_reordered_and_renamed_wherever_it_is_used(revisit, bar):
    owner = Owner(revisit, bar, "playlists", keyboard=True)
    owner.press("party")
    owner.press("Remove")
    expect(owner.dialog).to_contain_text("entry 2 of the schedule")
    owner.press("Back")
    owner.fill("Name", "friday")
    owner.shot("playlist")
    owner.press("Move step 1 down")
    expect(owner.view.get_by_role("button", name="Move step 2 down")).to_be_focused()
    owner.press("Add a step")
    owner.row("step 3")
    owner.choose("Shows", "Scene lunch")
    owner.fill("For", 20)
    owner.row()
    owner.tick("Shuffle")
    owner.fill("Player", "inside")
    owner.shot("playlist-end")
    owner.save()
    first = "      - {scene: evening, for: 5min}  # warm up\n"
    added = (
        "      - {scene: lunch, for: 20min}\n    loop: yes\n    shuffle: true\n    player: inside\n"
    )
    owner.has_changed(
        (first, ""),
        ("    loop: yes\n", first + added),
        ("party:", "friday:"),
        ("play: party", "play: friday"),
    )
    owner.shot("playlists")
    assert bar.post("/api/play", {"name": "friday"}, headers=CONTROL).status == 204
    assert list(bar.get("/api/status", headers=CONTROL).json()["players"]) == ["inside"]
    bar.post("/api/stop", {}, headers=CONTROL)


def test_a_palette_shows_its_gradient_as_it_changes(revisit, bar):
    owner = Owner(revisit, bar, "palettes", keyboard=True)
    owner.press("brand")
    owner.press("Add a colour")
    owner.row("colour 3")
    owner.fill("Colour", "#00ff00")
    owner.row()
    owner.press("Remove colour 1")
    warm_to_green = re.compile(r"rgb\(255, \d+, \d+\) 0%, rgb\(0, 255, 0\) 100%")
    expect(owner.view.locator(".gradient")).to_have_css("background-image", warm_to_green)
    owner.save()
    owner.has_changed(("[red, warm white]", '[warm white, "#00ff00"]'))
    expect(owner.view.locator(".gradient").first).to_have_css("background-image", warm_to_green)
    owner.shot("palettes")

    owner.press("dusk")
    owner.row("colour 2")
    owner.fill("Place", 25)
    owner.row()
    owner.press("Move colour 3 up")
    owner.press("Move colour 2 down")
    owner.shot("palette")
    owner.save()
    owner.has_changed(("60%: orange", "25%: orange"))


def test_a_new_binding_dims_its_segment_and_commands_from_the_text_are_kept(revisit, bar):
    owner = Owner(revisit, bar, "bindings", keyboard=True)
    owner.press("/door")
    owner.fill("OSC address", "/gate")
    owner.save()
    owner.has_changed(("/door", "/gate"))
    owner.press("Add an OSC address")
    owner.fill("OSC address", "/1/fader1")
    owner.choose("It controls", "counter")
    owner.choose("What it does", "Brightness")
    owner.fill("Lowest value", 0)
    owner.fill("Highest value", 200)
    owner.shot("binding")
    owner.save()
    binding = "osc: [{address: /1/fader1, set: brightness, range: [0, 200]}]"
    owner.has_changed(('{"strip": "bar"}', f'{{"strip": "bar", {binding}}}'))
    owner.shot("bindings")
    bar.send("osc", build_msg("/1/fader1", 50.0).dgram)

    def brightness():
        status = bar.get("/api/status", headers=CONTROL).json()
        return status["segments"]["counter"]["look"]["brightness"]

    bar.wait_until(lambda: brightness() == 0.25, "the fader to dim it")


def test_new_entries_make_their_sections_and_a_first_topic_asks_for_the_broker(revisit, bar):
    owner = Owner(revisit, bar, "playlists", show="")
    owner.press("Add a playlist")
    owner.fill("Name", "calm")
    owner.choose("Shows", "Scene late")
    owner.save()
    owner.open("setup/palettes")
    owner.press("Add a palette")
    owner.fill("Name", "ours")
    owner.save()
    owner.open("setup/bindings")
    owner.press("Add an MQTT topic")
    owner.fill("MQTT topic", "house/calm")
    owner.choose("What it does", "Playlist calm")
    owner.fill("MQTT broker", broker := f"127.0.0.1:{free_port()}")
    owner.shot("topic")
    owner.save()
    text = bar.path.read_text()
    assert broker in text
    assert text.endswith(
        "playlists:\n  calm:\n    steps:\n      - {scene: late}\n"
        'palettes:\n  ours: ["#ff8800", "#0044ff"]\n'
        "controls:\n  mqtt:\n    - {topic: house/calm, play: calm}\n"
    )


def test_opening_a_form_changes_nothing_and_an_alias_leads_to_the_text(revisit, bar):
    shared = SHOW.replace("days: weekdays", "days: &open weekdays").replace("[fri, sat]", "*open")
    owner = Owner(revisit, bar, "hours", show=shared)
    for address in "hours/0", "hours/1", "playlists/party", "palettes/dusk", "bindings/osc%200":
        owner.open(f"setup/{address}")
        owner.press("Save")
        owner.has_changed()
    owner.open("setup/hours/1")
    owner.tick("Sunday")
    owner.press("Save")
    expect(owner.dialog).to_contain_text("alias")
    owner.shot("alias")
    assert bar.path.read_text() == owner.text
    line = owner.text[: owner.text.index("*open")].count("\n") + 1
    owner.press(f"Open the text at line {line}")
    expect(owner.view.locator(".cm-lineNumbers .cm-activeLineGutter")).to_have_text(str(line))


def test_a_form_never_saves_over_an_entry_that_has_taken_its_place(revisit, bar):
    owner = Owner(revisit, bar, "hours/0")
    owner.tick("Sunday")
    theirs = owner.text.replace("schedule:\n", "schedule:\n  - {at: noon, scene: late}\n")
    bar.path.write_text(theirs)
    owner.press("Save")
    expect(owner.dialog).to_be_visible()
    owner.page.keyboard.press("Escape")
    expect(owner.dialog).to_have_count(0)
    owner.press("Save")
    expect(owner.dialog).to_contain_text("This has been changed elsewhere")
    assert bar.path.read_text() == theirs


def test_short_forms_are_read_as_the_gateway_reads_them_and_grow_when_they_must(revisit, bar):
    show = "palettes:\n  flag: red, white\nplaylists:\n  one:\n    steps: {scene: late, for: 1h}\n"
    owner = Owner(revisit, bar, "palettes/flag", show=show, without="inputs")
    owner.press("Move colour 2 up")
    owner.save()
    owner.has_changed(("red, white", "[white, red]"))
    owner.open("setup/playlists/one")
    owner.press("Add a step")
    owner.row("step 2")
    owner.choose("Shows", "Scene lunch")
    owner.row()
    owner.save()
    owner.has_changed(("{scene: late, for: 1h}", "[{scene: late, for: 1h}, {scene: lunch}]"))

    owner.open("setup/bindings")
    owner.press("Add an OSC address")
    owner.fill("OSC address", "/dim")
    owner.choose("What it does", "Master brightness")
    owner.press("Save")
    expect(owner.dialog).to_contain_text("This switches OSC on")
    owner.press("Cancel")

    def read(reader, values):
        module = "import(document.querySelector('[src$=\"main.js\"]').src.replace('main', path))"
        script = f"async ([path, values]) => values.map((await {module}).{reader})"
        return owner.page.evaluate(script, ["views/setup/written", values])

    days = ["Fri-Mon", "tu & thurs", "weekend, wed", ["mon to wed", "Sundays"], "every day"]
    assert read("readDays", days) == [sorted(parse_days(each)) for each in days]
    times = ["12am", "12:15 PM", "7h05", "6.30 p.m.", "noon", "Dusk", "sunset+15min"]
    shown = [f"{each['since']} {each['rest']}" for each in read("readTime", times)]
    assert [parse_time(each.removeprefix("clock")) for each in shown] == list(
        map(parse_time, times)
    )
