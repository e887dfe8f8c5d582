"""The work of loading follows a file's size, and comes in pieces that let the show run."""

from unittest.mock import patch

import pytest

from mappings import loader
from mappings.compiling import geometry
from mappings.errors import MappingError
from mappings.reading import repairs
from mappings.reading.document import read_document
from mappings.reading.encoding import decode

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
