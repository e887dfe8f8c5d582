"""Line numbers for problems that are found after a mapping has been loaded."""

from hardware.problems import Problem
from mappings.reading.lines import with_lines

TEXT = b"version: 1\nclips:\n  intro: intro.fseq\n"


def test_a_problem_gets_the_line_of_its_key():
    problems = [Problem("no file", "Add it.", ("clips", "intro")), Problem("no key", "Mend it.")]
    assert [each.line for each in with_lines(problems, TEXT)] == [3, None]


def test_the_text_is_not_parsed_unless_a_problem_has_a_key(monkeypatch):
    parsed = []
    monkeypatch.setattr("mappings.reading.lines.read_document", parsed.append)
    problems = [Problem("no key", "Mend it.")]
    assert (with_lines([], TEXT), with_lines(problems, TEXT), parsed) == ([], problems, [])
