"""Builds the imported mapping, and writes it as YAML."""

import json
import re
import textwrap
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any

from hardware.parts import Part, built_in_parts
from hardware.problems import Key, Problem, is_text
from mappings.addresses import PROTOCOLS
from mappings.maxima import MAX_NAME_LENGTH
from mappings.model.mapping import FORMAT_VERSION
from mappings.model.names import slug

Entry = dict[str, Any]

_WIDTH = 100
_SIMULATOR = {"type": "simulator"}
_PLAIN = re.compile(r"(?!(null|true|false|yes|no)$)[a-z/]([\w ./-]*\w)?|\d[\d.]*(mA|kHz|s|%)", re.I)
HEADINGS = {
    "inputs": "What the gateway listens to, where that is not the default.",
    "parts": "Chips that pixelgate has no profile for.",
    "supplies": "Strips on one supply share its current limit.",
    "strips": "A strip is one chain of LEDs on one output.",
    "segments": "A segment is a piece that is controlled as one. offset counts from 0.",
    "zones": "A zone is several segments that act as one.",
    "palettes": "Palettes that are not built in.",
    "scenes": "A scene sets looks, from the dashboard, OSC or Home Assistant.",
    "playlists": "A playlist recalls scenes one after another.",
}


@dataclass
class MappingBuilder:
    """A mapping under construction, with notes of what was guessed and not carried over."""

    origin: str
    taken: dict[str, Collection[str]] = field(default_factory=dict)
    """By section, the names in a mapping that this one is to join."""
    output_for: Callable[[str, Part], Entry] | None = None
    """Gives a strip its output, where the machine is known. Otherwise outputs are guessed."""
    sections: dict[str, Entry] = field(default_factory=lambda: {name: {} for name in HEADINGS})
    comments: dict[Key, str] = field(default_factory=dict)
    notes: dict[str, dict[str, dict[str, None]]] = field(
        default_factory=lambda: {"Guessed": {}, "Not carried over": {}}
    )

    def guess(self, note: str, *names: str) -> None:
        self._note("Guessed", note, names)

    def lose(self, note: str, *names: str) -> None:
        self._note("Not carried over", note, names)

    def _note(self, title: str, note: str, names: Iterable[str]) -> None:
        """Lists a note once. All the names that it is given with take the place of its "{}"."""
        self.notes[title].setdefault(note, {}).update(dict.fromkeys(names))

    def add(self, section: str, wanted: str, entry: Any, comment: str = "") -> str:
        """Adds an entry, and returns its name, which is unique even as a topic."""
        namespace = ("segments", "zones") if section in ("segments", "zones") else (section,)
        used = ((*self.sections[each], *self.taken.get(each, ())) for each in namespace)
        taken = set(map(slug, chain(*used)))
        stem = wanted[: MAX_NAME_LENGTH - 8].strip()
        names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
        name = next(each for each in names if slug(each) not in taken)
        self.sections[section][name] = entry
        self.comments[section, name] = comment
        return name

    def part_of(self, strip: str) -> Part:
        name = self.sections["strips"][strip]["part"]
        return built_in_parts().get(name) or Part.model_validate(self.sections["parts"][name])

    def drop_cause_of(self, problem: Problem) -> bool:
        """Drops the output, patch, scene or playlist that a problem is about, if it can."""
        match problem.key:
            case (str(section), str(name), *_) if name in self.taken.get(section, ()):
                return False
            case ("strips", str(name), "output" | "pixels", *_):
                strip = self.sections["strips"][name]
                gone, strip["output"] = strip["output"] != _SIMULATOR, _SIMULATOR
                what = f"{name} is simulated until you choose an output for it"
            case ("segments", str(name), str(protocol), *_) if protocol in PROTOCOLS:
                gone = self.sections["segments"][name].pop(protocol, None)
                what = f'The {protocol} patch of "{name}"'
            case ("scenes" | "playlists" as section, str(name), *_):
                gone, what = self.sections[section].pop(name, None), f'The {section[:-1]} "{name}"'
            case _:
                return False
        if gone:
            self.lose(f"{what}: {problem.cause}.")
        return bool(gone)

    def sentences(self, title: str) -> list[str]:
        notes = self.notes[title].items()
        return [note.replace("{}", ", ".join(names)) if names else note for note, names in notes]

    def report(self) -> Iterator[str]:
        for title, notes in self.notes.items():
            yield from ("", f"{title}:") if notes else ()
            for text in self.sentences(title):
                yield from textwrap.wrap(
                    f"- {text}", _WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False
                )

    def text(self) -> str:
        head = f"Imported from {self.origin}. `pixelgate check` prints the patch sheet."
        lines = [f"# {line}".rstrip() for line in (head, *self.report())]
        lines += "", f"version: {FORMAT_VERSION}"
        lines.append("name: pixelgate  # shown to consoles and Home Assistant")
        for section, entries in self.sections.items():
            if entries:
                lines += "", f"# {HEADINGS[section]}", *self._block((section,), entries)
        return "\n".join(lines) + "\n"

    def entry_lines(self, section: str) -> list[str]:
        """A section's entries, with no heading and no indent."""
        _, *lines = self._block((section,), self.sections[section])
        return [line.removeprefix("  ") for line in lines]

    def _block(self, key: Key, value: Any) -> Iterator[str]:
        indent = "  " * (len(key) - 1)
        label = f"{indent}{_flow(key[-1])}:"
        comment = f"  # {self.comments[key]}" if self.comments.get(key) else ""
        line = f"{label} {_flow(value)}"
        is_table = isinstance(value, list) and isinstance(value[0], dict | list)
        holds_more = isinstance(value, dict) and (
            len(key) < 3 or key[-1] == "segments" or value.keys() & {"map", "panels"}
        )
        if is_table:
            yield label + comment
            yield from (f"{indent}  - {_flow(item)}" for item in value)
        elif holds_more:
            yield label + comment
            for name, inner in value.items():
                yield from self._block((*key, name), inner)
        else:
            yield line + comment


def as_name(text: str) -> str:
    """The text without what a name, a comment or a terminal cannot hold."""
    kept = "".join(each if is_text(each) else " " for each in unicodedata.normalize("NFC", text))
    return " ".join(kept.split())[:MAX_NAME_LENGTH].strip()


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=False)
