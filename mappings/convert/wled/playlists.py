"""Converts WLED's playlists to playlists of scenes."""

from dataclasses import dataclass, field

from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import Fields
from mappings.convert.wled.presets import Preset
from mappings.model.clips import MAX_PLAYLIST_STEPS

_MOST_ENTRIES = 100
_USUAL_S = 10
_LONGEST_S = 24 * 3600
_BACK_TO_BEFORE = 255
"""As the end preset, whichever one was showing before the playlist."""


@dataclass
class _Step:
    scene: str
    seconds: float
    """0 is for ever."""
    fade_s: float | None = None

    def entry(self) -> Entry:
        times = {"for": self.seconds or None, "fade": self.fade_s}
        return {"scene": self.scene} | {
            key: f"{each:g}s" for key, each in times.items() if each is not None
        }


@dataclass
class _Run:
    steps: list[_Step] = field(default_factory=list)
    loops: bool = False
    restarts: bool = False
    """Whether it ends by calling the outermost playlist, which then loops as a whole."""

    @property
    def is_endless(self) -> bool:
        return self.loops or bool(self.steps and not self.steps[-1].seconds)


def add_playlists(presets: list[Preset], scenes: dict[int, str], builder: MappingBuilder) -> None:
    playlists = {each.number: each for each in presets if each.is_playlist}
    for preset in playlists.values():
        unrolling = _Unrolling(preset, playlists, scenes, builder)
        if not (run := unrolling.run(preset)).steps:
            builder.lose("The playlist {}, none of whose presets became a scene.", preset.title)
            continue
        entry: Entry = {"loop": run.loops} | ({"shuffle": True} if unrolling.shuffles else {})
        entry["steps"] = [each.entry() for each in run.steps]
        builder.add("playlists", preset.name, entry, f"preset {preset.number}")


@dataclass
class _Unrolling:
    """Writes out one playlist's repeats, and the playlists that it calls, as one row of steps."""

    outermost: Preset
    playlists: dict[int, Preset]
    scenes: dict[int, str]
    builder: MappingBuilder
    _runs: dict[int, _Run] = field(default_factory=dict)

    @property
    def shuffles(self) -> bool:
        """Whether ours can. It would mix in an ending, an endless step or another playlist's."""
        playlist = self.outermost.fields["playlist"]
        numbers = [each.byte() for each in playlist["ps"].items()]
        has_ending = (playlist["repeat"].number() or 0) > 0 and playlist["end"].byte()
        has_stop = any(_seconds(playlist["dur"], place) == 0 for place in range(len(numbers)))
        has_inner = not self.playlists.keys().isdisjoint(numbers)
        return _is_shuffled(playlist) and not (has_ending or has_stop or has_inner)

    def run(self, preset: Preset) -> _Run:
        if preset.number not in self._runs:
            # This is what a playlist finds that comes back to itself.
            self._runs[preset.number] = _Run(loops=True, restarts=preset is self.outermost)
            self._runs[preset.number] = self._repeated(preset.fields["playlist"])
        return self._runs[preset.number]

    def _repeated(self, playlist: Fields) -> _Run:
        run, repeats = self._once(playlist), int(playlist["repeat"].number() or 0)
        if _is_shuffled(playlist) and not self.shuffles:
            self._lose("Shuffling, in {}. The steps keep their order.")
        if run.is_endless or not run.steps:
            return run
        if repeats <= 0:
            return _Run(run.steps, loops=True)
        if repeats * len(run.steps) >= MAX_PLAYLIST_STEPS:
            self._lose(f"The end of {{}}, after more than {MAX_PLAYLIST_STEPS} steps. It loops.")
            return _Run(run.steps, loops=True)
        run.steps *= repeats
        if (end := playlist["end"].byte()) == _BACK_TO_BEFORE:
            self._lose("Going back to the earlier preset, at the end of {}.")
        elif end:
            self._append(run, end, 0, None)
        return run

    def _once(self, playlist: Fields) -> _Run:
        run = _Run()
        for place, entry in enumerate(playlist["ps"].items()[:_MOST_ENTRIES]):
            seconds, fade_s = (_seconds(playlist[key], place) for key in ("dur", "transition"))
            self._append(run, entry.byte(), _USUAL_S if seconds is None else seconds, fade_s)
            if run.is_endless:
                break
        return run

    def _append(self, run: _Run, number: int, seconds: float, fade_s: float | None) -> None:
        if number in self.playlists and len(self._runs) < _MOST_ENTRIES:
            inner = self.run(self.playlists[number])
            steps = run.steps + inner.steps
            run.restarts = inner.restarts
            run.loops = inner.restarts or (inner.loops and not (run.steps and inner.steps))
            if inner.loops != run.loops or len(steps) > MAX_PLAYLIST_STEPS:
                self._lose("The repeats of a playlist that follows on within {}.")
            run.steps = steps[:MAX_PLAYLIST_STEPS]
        elif number in self.scenes:
            run.steps.append(_Step(self.scenes[number], seconds, fade_s))
        else:
            self._lose("Steps of {} whose preset is missing, or became no scene.")

    def _lose(self, note: str) -> None:
        self.builder.lose(note, self.outermost.title)


def _is_shuffled(playlist: Fields) -> bool:
    return playlist["r"].flag() or (playlist["repeat"].number() or 0) < 0


def _seconds(tenths: Fields, place: int) -> float | None:
    """A step's time. One number serves every step, and a short list's last serves the rest."""
    listed = tenths.items() or [tenths]
    number = listed[min(place, len(listed) - 1)].number()
    return None if number is None else min(max(number, 0) / 10, _LONGEST_S)
