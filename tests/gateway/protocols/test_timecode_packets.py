"""ArtTimeCode and MIDI timecode, from bytes."""

import pytest
from mido import Message

from gateway.protocols import MalformedError, artnet
from gateway.protocols.timecode import MidiParser
from tests.support.timecode import RATES, art_timecode, full_frame, quarter_frames

FIRST, SECOND = quarter_frames("01:02:03:04"), quarter_frames("01:02:03:06")


def parsed(*pieces):
    return list(MidiParser().feed(b"".join(pieces)))


def test_an_art_timecode_gives_its_time_its_rate_and_its_stream():
    packet = bytes.fromhex("4172742d4e657400 0097 000e 00 07 04 03 02 01 02")
    assert artnet.parse(packet) == ((1, 2, 3, 4, 2), 7)


@pytest.mark.parametrize(
    "packet",
    [
        art_timecode("01:02:03:04")[:-1],
        art_timecode("01:02:03:04")[:-1] + b"\4",
        art_timecode("24:00:00:00"),
        art_timecode("00:60:00:00"),
        art_timecode("00:00:60:00"),
        art_timecode("00:00:00:25"),
        art_timecode("00:01:00:01", "29.97"),
    ],
)
def test_an_art_timecode_that_is_short_or_names_no_frame_is_malformed(packet):
    with pytest.raises(MalformedError):
        artnet.parse(packet)


@pytest.mark.parametrize("rate", RATES)
def test_both_midi_messages_give_the_time_at_each_rate(rate):
    time, label = (23, 59, 58, 22, RATES.index(rate)), "23:59:58:22"
    found = parsed(full_frame(label, rate), *quarter_frames(label, rate))
    assert found == [(time, 0, True), (time, 1.75, False)]


def test_midi_may_come_byte_by_byte_with_clocks_inside_and_notes_between():
    others = Message("note_on").bin() + Message("sysex", data=bytes(300)).bin()
    parser, stream = MidiParser(), others.join([full_frame("00:00:01:00"), *FIRST])
    found = [each.time[:4] for byte in stream for each in parser.feed(bytes([byte, 0xF8, 0xFE]))]
    assert found == [(0, 0, 1, 0), (1, 2, 3, 4)]


@pytest.mark.parametrize("lost", range(8))
def test_a_set_with_a_gap_is_discarded_and_the_next_counts(lost):
    assert [each.time.frames for each in parsed(*FIRST[:lost], *FIRST[lost + 1 :], *SECOND)] == [6]


def test_a_set_in_reverse_or_repeated_has_not_moved_on():
    found = parsed(*SECOND[::-1], *FIRST[::-1], *SECOND, *SECOND)
    assert [(e.time.frames, e.frames_since) for e in found] == [(6, 0), (4, 0), (6, 1.75), (6, 0)]


def test_a_full_frame_that_is_cut_off_too_long_or_of_no_frame_is_skipped():
    whole = full_frame("01:02:03:04")
    assert not parsed(whole[:6], b"\x90", whole[6:], whole[:-1], b"\0\xf7", full_frame("0:0:0:27"))
