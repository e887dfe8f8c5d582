import fnmatch
import struct
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.protocols import MalformedError
from gateway.protocols.osc import Message, build, parse, unix_time
from gateway.protocols.osc_framing import Deframer
from gateway.protocols.osc_patterns import AddressIndex, StepCounter, TooMuchWorkError
from tests.support.packets import Rgba, length_prefixed, osc, osc_bundle, slip

quickly = settings(derandomize=True, deadline=None, database=None, max_examples=200)

# The second example message of the OSC 1.0 specification.
FOO = (
    b"/foo\0\0\0\0,iisff\0\0\0\0\x03\xe8\xff\xff\xff\xffhello\0\0\0\x3f\x9d\xf3\xb6\x40\xb5\xb2\x2d"
)


def nested(depth):
    return osc_bundle(nested(depth - 1)) if depth else osc("/a")


def test_the_specifications_example_is_read_and_written():
    values = (1000, -1, "hello", pytest.approx(1.234), pytest.approx(5.678))
    assert parse(FOO) == [Message("/foo", values)]
    assert build("/foo", [1000, -1, "hello", 1.234, 5.678]) == FOO


@pytest.mark.parametrize(
    ("packet", "values"),
    [
        (b"/a\0\0", ()),
        (b"/a\0\0,IN\0", ()),
        (b"/a\0", ()),
        (b"/a\0\0\0\0\0\0", ()),
        (b"/a\0\0,s\0\0fire\0", ("fire",)),
        (b"/a\0\0,iX\0\0\0\0\7????", (7,)),
        (osc_bundle(b"", osc("/a", 7), b""), (7,)),
        (osc("/a", True, False), (True, False)),
        (osc("/a", Rgba(255, 136, 0, 255)), ("#ff8800",)),
        (osc("/a", b"\1\2\3", 7), (b"\1\2\3", 7)),
        (b"/a\0\0,Si\0fire\0\0\0\0\0\0\0\7", ("fire", 7)),
        (b"/a\0\0,[ii]\0\0\0\0\0\0\1\0\0\0\2", (1, 2)),
        (b"/a\0\0,hd\0" + struct.pack("!qd", 1, 0.5), (1, 0.5)),
    ],
)
def test_each_senders_argument_types_are_read(packet, values):
    assert parse(packet) == [Message("/a", values)]


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        (b"", "neither"),
        (osc_bundle() + struct.pack("!i", -4), "does not fit"),
        (osc_bundle(osc("/a"))[:-1], "does not fit"),
        (b"#bundle\0", "no time tag"),
        (nested(9), "nested"),
        (osc_bundle(*[osc("/a")] * 1025), "elements"),
        (osc("/a", 1.0)[:-2], "ends before"),
        (b"/a\0\0,b\0\0\xff\xff\xff\xfc", "does not fit"),
        (b"/\xff\0\0", "UTF-8"),
        (b"/a\0\0,X\0\0", "unknown type"),
        (b"/a\0\0i\0\0\0", "comma"),
        (b"/abc", "no end"),
        (osc("/" + "a" * 256), "address is longer"),
        (osc("/a", *[True] * 4097), "arguments"),
        (osc("/a", bytes(65_536)), "longer than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_packet_is_refused_with_its_cause(packet, cause):
    with pytest.raises(MalformedError, match=cause):
        parse(packet)


def test_packets_at_the_limits_are_read():
    assert len(parse(nested(8))) == 1
    assert len(parse(osc_bundle(*[osc("/a")] * 1024))) == 1024


def test_a_time_tag_is_read_across_the_end_of_the_ntp_era():
    rollover = 2_085_978_496  # 7 February 2036, 06:28:16 UTC, by RFC 4330
    assert unix_time(5 << 32, near=rollover - 1) == rollover + 5
    assert unix_time((2**32 - 5) << 32, near=rollover + 1) == rollover - 5


@quickly
@given(
    st.lists(st.tuples(st.integers(0, 139), st.integers(0, 255)), max_size=4), st.integers(0, 140)
)
def test_a_damaged_packet_is_read_or_refused(edits, length):
    packet = bytearray(osc_bundle(FOO, osc_bundle(osc("/b", b"blob", Rgba(1, 2, 3), True), at=9)))
    for at, byte in edits:
        packet[at % len(packet)] = byte
    with suppress(MalformedError):
        assert all(message.address[0] == "/" for message in parse(bytes(packet[:length])))


@quickly
@given(st.text("ifsSbrcmhdtTFNI[]", max_size=6), st.binary(min_size=16, max_size=48))
def test_any_arguments_are_read_or_refused(tags, data):
    type_tags = f",{tags}".encode()
    with suppress(MalformedError):
        (message,) = parse(b"/a\0\0" + type_tags + bytes(4 - len(type_tags) % 4) + data)
        assert len(message.values) == sum(tag not in "NI[]" for tag in tags)


@quickly
@given(
    st.lists(st.lists(st.sampled_from(b"\0a\xc0\xdb\xdc\xdd")).map(lambda b: b"/" + bytes(b))),
    st.sampled_from([length_prefixed, slip, lambda packet: slip(packet)[1:]]),
    st.integers(1, 40),
)
def test_a_stream_gives_its_packets_however_it_is_cut(packets, frame, step):
    stream, deframer = b"".join(map(frame, packets)), Deframer()
    pieces = (stream[at : at + step] for at in range(0, len(stream), step))
    assert [packet for piece in pieces for packet in deframer.feed(piece)] == packets


@pytest.mark.parametrize("step", [1, 7, 99])
def test_messages_with_no_framing_are_cut_by_their_own_layout(step):
    packets = [osc("/a", 0.5), osc("/scene/b"), osc("/c", "fire")]
    stream, deframer = b"".join(packets), Deframer()
    pieces = (stream[at : at + step] for at in range(0, len(stream), step))
    assert [packet for piece in pieces for packet in deframer.feed(piece)] == packets


@pytest.mark.parametrize("frame", [bytes, lambda packet: slip(packet)[1:]])
def test_a_value_that_holds_slips_end_is_read_with_and_without_slip(frame):
    packet = osc("/a", 0.375)  # 3e c0 00 00
    assert list(Deframer().feed(frame(packet) * 2)) == [packet] * 2


@quickly
@given(st.binary())
def test_any_stream_is_cut_or_refused(stream):
    with suppress(MalformedError):
        assert sum(map(len, Deframer().feed(stream))) <= len(stream)


@pytest.mark.parametrize("stream", [b"\0\1\0\1", b"/" * 140_000, b"/\xdba\xc0"], ids=len)
def test_a_stream_with_an_endless_or_broken_frame_is_refused(stream):
    with pytest.raises(MalformedError):
        list(Deframer().feed(stream))


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("/s/*/on", "left right bar1 bar-"),
        ("/s/{right,left}/on", "left right"),
        ("/s/bar[0-9]/on", "bar1"),
        ("/s/bar[!0-9]/on", "bar-"),
        ("/s/bar[a-]/on", "bar-"),
        ("/s/?ef?/o*", "left"),
        ("/*/on", ""),
        ("/s/*", ""),
    ],
)
def test_patterns_match_as_the_specification_says(pattern, matches):
    tree = AddressIndex(f"/s/{name}/on" for name in ("left", "right", "bar1", "bar-"))
    assert tree.match(pattern, StepCounter()) == [f"/s/{name}/on" for name in matches.split()]


@quickly
@given(
    st.lists(st.sampled_from(["a", "b", "*", "?", "[ab]", "[!a]", "[b-c]"]), max_size=6).map(
        "".join
    ),
    st.lists(st.text("abc左", max_size=6), unique=True),
)
def test_patterns_agree_with_fnmatch(pattern, names):
    matches = AddressIndex(f"/{name}" for name in names).match(f"/{pattern}", StepCounter())
    assert matches == [f"/{name}" for name in names if fnmatch.fnmatchcase(name, pattern)]


@quickly
@given(st.text("a/*?[]{},!-\n"))
def test_any_pattern_is_matched_or_refused(pattern):
    with suppress(MalformedError):
        assert set(AddressIndex(["/a", "/a/aa"]).match(f"/{pattern}", StepCounter())) <= {
            "/a",
            "/a/aa",
        }


def test_many_stars_take_little_work_and_all_work_is_bounded():
    pattern, work = "/" + "*a" * 30 + "b", StepCounter()
    assert AddressIndex(["/" + "a" * 64]).match(pattern, work) == []
    assert work.steps < 64 * len(pattern)
    many, work = AddressIndex(f"/{'a' * 60}{number}" for number in range(1000)), StepCounter()
    assert many.match(pattern, work) == []
    with pytest.raises(TooMuchWorkError):
        [many.match(pattern, work) for _ in range(100)]
