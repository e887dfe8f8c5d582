import pytest

from mappings.compiling.channels import channel_layout
from mappings.errors import MappingError
from mappings.loader import load

RIG = """\
version: 1
strips: {s: {part: APA102, pixels: 20, output: {type: simulator}}}
segments:
  step: {strip: s, count: 5, repeat: 2, sacn: {universe: 1, mode: rgbw}}
  rail: {strip: s, offset: 10, mirror: true, sacn: {universe: 2, mode: fixture}}
scenes: {amber: {segments: {rail: {on: true}}}}
"""
CLIP = "clips: {winter: winter.fseq}\n"


def loaded(tmp_path, text):
    (path := tmp_path / "m.yaml").write_text(RIG + text)
    return load(path)


def test_channels_are_pixels_end_to_end_in_the_order_named(tmp_path):
    plan = loaded(tmp_path, "")
    assert channel_layout(plan).channels == 55
    assert channel_layout(plan, ["rail", "step2", "step"]).places == {
        "rail": (0, 5, "rgb"),
        "step2": (15, 5, "rgbw"),
        "step1": (35, 5, "rgbw"),
    }


def test_short_forms_mean_what_they_say(tmp_path):
    plan = loaded(tmp_path, CLIP + "playlists: {p: {steps: [winter, {scene: amber, for: 5min}]}}")
    first, second = plan.mapping.playlists["p"].steps
    assert (first.play, second.duration) == ("winter", 300)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "clips: {winter: {loop: true}}\nplaylists: {p: {steps: [winter]}}",
            "winter.file is missing",
        ),
        ("clips: {winter: {file: w, segments: [rial]}}", 'Did you mean "rail"'),
        ("clips: {winter: {file: w, channel: 0}}", "at least 1"),
        ('clips: {winter: {file: "a\\0b"}}', "is no file's name"),
        (CLIP + "playlists: {winter: {steps: [winter]}}", 'both played as "winter"'),
        (CLIP + "playlists: {p: {steps: [p]}}", "plays a playlist"),
        (CLIP + "playlists: {p: {steps: [amber]}}", "Write scene: amber"),
        (CLIP + "playlists: {p: {steps: [{scene: amber}, winter]}}", "how long it lasts"),
        (CLIP + "playlists: {p: {steps: [{scene: saved}, winter]}}", "how long it lasts"),
        (CLIP + "playlists: {p: {steps: [{scene: amber, play: winter}]}}", "Make two steps"),
        (CLIP + "playlists: {p: {steps: [{for: 1s}]}}", "shows nothing"),
        (CLIP + "playlists: {p: {steps: [{play: winter, for: 0}]}}", "more than 0"),
        (CLIP + "playlists: {p: {steps: [{play: winter, for: soon}]}}", "cannot be read"),
        (CLIP + "playlists: {p: [winter]}", "{steps: …}"),
        (CLIP + "playlists: {p: {steps: {play: winter, for: -1}}}", "Make it"),
        (CLIP + "playlists: {p: {steps: ['']}}", "0 characters"),
        ("clips: {winter: ''}", "is no file's name"),
        (CLIP + "playlists: {p: {steps: []}}", "at least 1"),
        (CLIP + "playlists: {p: {steps: [{paly: winter}]}}", 'Did you mean "play"'),
    ],
)
def test_each_mistake_is_reported_once_with_its_line(tmp_path, text, said):
    with pytest.raises(MappingError) as refusal:
        loaded(tmp_path, text)
    (problem,) = refusal.value.problems
    assert said in str(refusal.value)
    assert problem.line in (7, 8)
