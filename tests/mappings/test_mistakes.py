"""Several mistakes at once: each gets its line, none hides another, and none is made up."""

import pytest

from mappings.errors import MappingError
from mappings.loader import load

STRIP = "strips:\n  cove:\n    part: APA102\n    pixels: 100\n    output: {type: spi}\n"
SEGMENT = "segments:\n  left:\n    strip: cove\n"
"""After the version, these two fill lines 2 to 6 and 7 to 9."""

CASES = {
    "a misspelt key with a bad value": (
        STRIP.replace("pixels: 100", "pixles: lots") + SEGMENT,
        [(5, 'Did you mean "pixels"?'), (5, "Write a whole number.")],
    ),
    "a mistake inside a misspelt section": (
        STRIP.replace("strips", "strip").replace("100", "0") + SEGMENT,
        [(2, 'Did you mean "strips"?'), (5, "Make it at least 1.")],
    ),
    "a misspelt key in a list of one without brackets": (
        STRIP + SEGMENT + "inputs: {osc: {feedback: {hst: desk, port: 0}}}",
        [(10, 'Did you mean "host"?'), (10, "Make it at least 1.")],
    ),
    "another program's word": (
        STRIP + SEGMENT + "    length: 20\n  right: {strip: cove, offset: 20}",
        [(10, 'Did you mean "count"?')],
    ),
    "a key that is indented too little": (
        STRIP + "  max_current: 4\n" + SEGMENT + "  sacn: {universe: 1}",
        [(7, 'Indent it under "cove".'), (7, "with its unit"), (11, 'Indent it under "left".')],
    ),
    "a section that is indented": (
        STRIP + "  segments:\n    left: {strip: cave}",
        [(7, "Remove its indentation."), (8, 'Did you mean "cove"?')],
    ),
    "a strip with no name": (
        "strips:\n  part: APA102\n  pixels: 3\n" + SEGMENT,
        [(3, "Put a name above it"), (4, "Put a name above it")],
    ),
    "a segment that is named like a key": (
        STRIP + "segments:\n  matrix: {strip: cove, count: 0}",
        [(8, "segments.matrix.count")],
    ),
    "keys in the wrong section": (
        STRIP + "    reverse: true\n" + SEGMENT + "    gamma: 2\ninputs: {web: false}",
        [(7, "under segments.NAME."), (11, "under strips.NAME."), (12, "at the top level")],
    ),
    "a key of another output": (
        STRIP.replace("spi", "spi, gpio: 18") + SEGMENT,
        [(6, "choose the type that takes it")],
    ),
    "a list for a section": (
        "strips:\n  - part: APA102\n" + SEGMENT + "scenes: {a: {segments: {lft: {on: true}}}}",
        [(2, "with no dashes"), (7, 'Did you mean "left"?')],
    ),
    "a value for a block, and a block for a list": (
        STRIP + SEGMENT + "    sacn: one\n    osc: {address: /a}\ninputs: {osc: 9000}",
        [(10, "like {universe: …}"), (11, "Make it a list"), (12, "like {port: …}")],
    ),
    "no strips": (
        SEGMENT + "inputs: {osc: {port: 8080}}",
        [(1, "strips is missing"), (5, "both listen on port 8080")],
    ),
    "a broken output": (
        STRIP.replace("spi", "spy").replace("APA102", "APA103") + SEGMENT + "    count: 101",
        [(4, 'Did you mean "APA102"?'), (6, 'Did you mean "spi"?'), (10, "Lower count to 100.")],
    ),
    "two mistakes in one segment's size": (
        STRIP + SEGMENT + "    count: a\n    offset: b\n  right: {strip: cave}",
        [(10, "whole number"), (11, "whole number"), (12, 'Did you mean "cove"?')],
    ),
    "one broken binding of several": (
        STRIP + SEGMENT + "    osc:\n    - {address: a, set: red}\n    - {address: /b, scene: x}\n"
        "inputs: {osc: true}",
        [(11, "no OSC address"), (12, 'no scene "x" yet')],
    ),
    "a broken part that is named in another case": (
        STRIP.replace("APA102", "MINE") + SEGMENT + "parts: {mine: {order: RGB}}",
        [(10, "either clocked or single-wire")],
    ),
    "no space after a colon": (
        STRIP.replace("pixels: ", "pixels:") + SEGMENT,
        [(5, 'a space after "pixels:"')],
    ),
    "no space after a colon between braces": (
        STRIP + SEGMENT + "inputs: {mqtt: {password:hunter2}}",
        [(10, 'a space after "password:"'), (10, 'unknown key "password" in')],
    ),
    "a line that is indented too far": (
        STRIP.replace("pixels", " pixels") + SEGMENT,
        [(5, "Line it up")],
    ),
    "two bare colours on a line": (
        STRIP + SEGMENT + "scenes: {a: {segments: {left: {color: #ff0000}}}, "
        "b: {segments: {left: {color: #00ff00, brightness: 40}}}}  # color: #0000ff",
        [(10, 'Write "#ff0000".'), (10, 'Write "#00ff00".'), (10, "like 40%")],
    ),
    "a segment that takes the whole strip": (
        STRIP + SEGMENT + "  right: {strip: cove, offset: 60}",
        [(10, 'Give "left" a count of 60')],
    ),
}


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=CASES)
def test_exactly_the_real_mistakes_are_reported(tmp_path, text, expected):
    (path := tmp_path / "foyer.yaml").write_text(f"version: 1\n{text}")
    with pytest.raises(MappingError) as caught:
        load(path)
    messages = str(caught.value).splitlines()
    assert len(messages) == len(expected), messages
    for message, (line, words) in zip(messages, expected, strict=True):
        assert message.startswith(f"{path}:{line}: ")
        assert words in message
