"""The work of loading follows a file's size, and comes in pieces that let the show run."""

import tracemalloc
from unittest.mock import patch

import pytest

from gateway.output.strip_outputs import StripOutputs
from hardware.errors import HardwareError
from hardware.outputs.dmx import slots
from mappings import loader
from mappings.compiling import geometry
from mappings.describing.sheet import patch_sheet
from mappings.errors import MappingError
from mappings.reading import repairs
from mappings.reading.document import read_document
from mappings.reading.encoding import decode
from tests.support.cli import mapping_file, pixelgate, strip

STRIP = "version: 1\nstrips:\n  s: {part: APA102, pixels: 100000, output: {type: simulator}}\n"


def problems_of(tmp_path, text):
    path = tmp_path / "mapping.yaml"
    path.write_text(STRIP + text)
    with pytest.raises(MappingError) as caught:
        loader.load(path)
    return caught.value.problems


def broken_segments(count):
    return "segments:\n" + "".join(f"  a{i}: {{strip: s, count: x}}\n" for i in range(count))


def test_errors_are_listed_one_entry_at_a_time(tmp_path):
    with patch.object(loader, "_explained", wraps=loader._explained) as listing:
        problems = problems_of(tmp_path, broken_segments(100))
    assert [problem.line for problem in problems] == list(range(5, 105))
    assert max(call.args[0].error_count() for call in listing.call_args_list) == 1


def test_an_echo_is_not_compared_with_every_broken_entry(tmp_path):
    scene = "scenes:\n  all:\n    segments:\n" + "".join(f"      a{i}:\n" for i in range(100))
    with patch.object(repairs, "_folded", wraps=repairs._folded) as folded:
        assert len(problems_of(tmp_path, broken_segments(100) + scene)) == 100
    assert folded.call_count < 500


def test_no_table_is_made_for_a_bound_segment_whose_spans_overlap(tmp_path):
    spans = ", ".join(["{strip: s}"] * 20)
    text = f"inputs: {{osc: true}}\nsegments:\n  a:\n    spans: [{spans}]\n"
    with patch.object(geometry.np, "arange", wraps=geometry.np.arange) as arange:
        problems = problems_of(tmp_path, text + "    osc: [{address: /a, pixels: 1-5}]")
    assert all("overlaps" in problem.cause for problem in problems)
    assert arange.call_count == 0


def test_of_many_merged_blocks_the_first_wins_and_own_keys_beat_all():
    blocks = ", ".join(f"{{k{i}: {i}, same: {i}, own: {i}}}" for i in range(200))
    data = read_document(f"own: mine\n<<: [{blocks}]\n<<: {{same: late}}").data
    assert data == {"same": "0", "own": "mine"} | {f"k{i}": str(i) for i in range(200)}


def test_a_long_run_of_carriage_returns_is_read():
    assert decode(b"a" + b"\r" * 500_000 + b"b\r\r\n")[0] == "a" + "\n" * 500_000 + "b\n"


def test_a_control_character_far_into_a_file_gets_its_line(tmp_path):
    (problem,) = problems_of(tmp_path, "# é, a comment\n" * 2000 + "name: \x07\n")
    assert (problem.line, problem.cause) == (2004, "this line holds a control character")


def million_pixels(tmp_path, segments):
    text = "{part: APA102, pixels: 100000, output: {type: simulator}}"
    strips = "".join(f"  s{i}: {text}\n" for i in range(10))
    (path := tmp_path / "mapping.yaml").write_text(
        f"version: 1\nstrips:\n{strips}segments:\n{segments}"
    )
    return path


def test_half_a_million_blocks_load_with_a_warning_and_a_short_sheet(tmp_path):
    patch = "sacn: {universe: 1, universe_size: 6}"
    path = million_pixels(
        tmp_path, "".join(f"  a{i}: {{strip: s{i}, {patch}}}\n" for i in range(10))
    )
    tracemalloc.start()
    try:
        sheet = patch_sheet(loader.load(path))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 80 << 20  # the tables of slots and LEDs take 40 MB
    assert [(each.line, each.cure) for each in sheet.warnings] == [(14, "Raise universe_size.")]
    assert [block.universe for block in sheet.segments[0].patches[0].blocks] == [1, 50_000]


def test_a_very_long_patch_is_printed_as_one_row_and_whole_as_csv(tmp_path):
    path = million_pixels(tmp_path, "  a: {strip: s0, sacn: {universe: 1, universe_size: 24}}")
    assert " 1-12500 " in pixelgate("check", path).stdout
    assert len(pixelgate("check", path, "--csv").stdout.splitlines()) == 1 + 12_500


def test_a_patch_that_no_first_universe_can_fit_is_told_to_raise_universe_size(tmp_path):
    text = "segments:\n  a:\n    strip: s\n    artnet:\n      universe: 0\n      universe_size: 6"
    [problem] = problems_of(tmp_path, text)
    assert problem.line == 9
    assert problem.cure == "It needs 50000 universes, so raise universe_size from 6."


def tiny_output_universes(tmp_path, **last):
    """Half a million, on ten controllers."""
    outputs = [{"type": "sacn", "host": f"127.0.0.{2 + n}", "universe": 1} for n in range(10)]
    outputs[-1] |= last
    strips = {
        f"s{n}": strip(pixels=100_000, output=each | {"universe_size": 6})
        for n, each in enumerate(outputs)
    }
    return mapping_file(tmp_path, strips=strips)


def test_half_a_million_output_universes_load_with_no_work_for_each(tmp_path):
    with patch.object(slots, "Window", wraps=slots.Window) as made:
        plan = loader.load(tiny_output_universes(tmp_path))
    assert made.call_count < 200
    last = plan.strips["s9"]
    assert last.output.place_of(last).endswith("to universe 50000 address 6")


def test_an_overlap_in_the_last_of_50_000_output_universes_is_found(tmp_path):
    path = tiny_output_universes(tmp_path, host="127.0.0.2", universe=50_000)
    with pytest.raises(MappingError, match="which has slots 1 to 6 of universe 50000"):
        loader.load(path)


def test_output_universes_that_would_not_fit_in_memory_are_not_opened(tmp_path, monkeypatch):
    monkeypatch.setattr("gateway.output.memory.free_bytes", lambda: 800 << 20)
    strips = list(loader.load(tiny_output_universes(tmp_path)).strips.values())
    with pytest.raises(HardwareError, match=r"500000 between.*800 MiB are free. Raise universe_"):
        StripOutputs().open(strips)
