"""Timecode's arithmetic against the `timecode` package, and its keys in a mapping."""

import json
import random

import pytest

from mappings.errors import MappingError
from mappings.loader import load
from mappings.model.timecode import FrameRate, TimecodeInput, parse_label
from tests.support.cli import pixelgate
from tests.support.timecode import FPS, RATES, label_of

RIG = """version: 1
strips: {s: {part: APA102, pixels: 9, output: spi}}
segments: {a: {strip: s}}
scenes: {blue: {segments: {a: {color: blue}}}}
"""
ARTNET = "inputs: {timecode: {artnet: true}}\n"


@pytest.fixture
def written(tmp_path):
    def write(text):
        (path := tmp_path / "show.yaml").write_text(RIG + text)
        return path

    return write


@pytest.mark.parametrize("name", RATES)
def test_labels_and_seconds_agree_with_the_timecode_package_over_a_day(name):
    rate, fps = FrameRate(RATES.index(name)), FPS[name]
    about_minutes = (round(minute * 60 * fps) + n for minute in range(1, 22) for n in range(-4, 4))
    for frame in *about_minutes, *random.Random(1).sample(range(int(86_399 * fps)), 500):
        label = label_of(frame, name)
        assert rate.seconds_at(parse_label(label)) == pytest.approx(frame / fps, abs=1e-9)
        assert str(rate.label_at(frame / fps)) == str(rate.label_at((frame + 0.9) / fps)) == label


@pytest.mark.parametrize(
    ("rate", "lacking", "following"),
    [
        (FrameRate.DROP_FRAME, "00:01:00:00", "00:01:00;02"),
        (FrameRate.DROP_FRAME, "00:01:00:01", "00:01:00;02"),
        (FrameRate.EBU, "00:00:59:27", "00:01:00:00"),
        (FrameRate.FILM, "00:00:10:24", "00:00:11:00"),
    ],
)
def test_a_label_that_the_rate_lacks_counts_as_the_next(rate, lacking, following):
    assert not rate.has(parse_label(lacking))
    assert str(rate.label_at(rate.seconds_at(parse_label(lacking)))) == following


@pytest.mark.parametrize(
    ("offset", "seconds"),
    [("80ms", 0.08), (-1.5, -1.5), ("-2 frames", -0.08), ("+3f", 0.12), ("-01:00:00:05", -3600.2)],
)
def test_an_offset_is_a_time_or_frames_or_a_label(offset, seconds):
    assert TimecodeInput(offset=offset).offset.seconds_at(FrameRate.EBU) == pytest.approx(seconds)


def test_check_lists_the_cues_in_order_whether_or_not_their_times_are_quoted(written):
    cues = "cues:\n- {at: 1:00:20:00, do: {master: 50%}}\n- at: 01:00:10;05\n  scene: blue\n"
    result = pixelgate("check", path := written(ARTNET + cues))
    assert "01:00:10;05 scene blue 01:00:20:00 master 50%" in " ".join(result.stdout.split())
    assert "warning" not in result.output
    listed = json.loads(pixelgate("check", path, "--json").stdout)["cues"]
    assert listed[0] == {"at": "01:00:10;05", "does": "scene blue"}


@pytest.mark.parametrize(
    ("cue", "words"),
    [
        ("at: '00:10', scene: blue", 'Write hours, minutes, seconds and frames, like "01'),
        ("at: '01:00:10.5', scene: blue", "a part of a second"),
        ("at: '01:00:10,500', scene: blue", "a part of a second"),
        ("at: 10s, scene: blue", "is no timecode"),
        ("at: '01:00:10:30', scene: blue", "Keep its frames from 00 to 29"),
        ("at: '24:00:00:00', scene: blue", "Keep its hours from 00 to 23"),
        ("at: '01:01:00;01', scene: blue", 'Write "01:01:00;02"'),
        ("at: '01:00:00:00'", "must do one thing"),
        ("at: '01:00:00:00', do: {blackout: toggle}", "Write true or false"),
        ("at: '01:00:00:00', do: {look: {segment: b, on: true}}", '"b"'),
    ],
)
def test_a_mistake_in_a_cue_is_explained_at_its_line(written, cue, words):
    with pytest.raises(MappingError) as refusal:
        load(written(f"{ARTNET}cues:\n- {{{cue}}}\n"))
    assert "show.yaml:7: " in str(refusal.value)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cues: [{at: '01:00:00:00', scene: blue}]", "no timecode can arrive"),
        ("inputs: {timecode: {freewheel: 1s}}", "no timecode can arrive"),
        ("clips: {c: {file: c.fseq, timecode: '01:00:00:00'}}", "no timecode can arrive"),
        (ARTNET + "cues: [{at: '01:00:00:00', scene: bleu}]", '"blue"'),
        (
            ARTNET + "cues: [{at: '0:0:1;0', scene: blue}, {at: '0:1:0:0', scene: blue}]",
            'Write "00:01:00;02"',
        ),
    ],
)
def test_what_may_never_happen_is_a_warning(written, text, words):
    (warning,) = load(written(text)).warnings
    assert words in warning.describe("show.yaml")


@pytest.mark.parametrize(
    ("text", "frames"), [("1:00:10", 0), ("01:00:10.05", 5), ("01:00:10,05", 5), ("1.0.10.5", 5)]
)
def test_frames_may_follow_any_mark_or_be_left_out(text, frames):
    assert parse_label(text)[:4] == (1, 0, 10, frames)
