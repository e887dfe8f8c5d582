"""What each segment plays, as a row of numbers from which any moment's picture follows.

Looks and consoles' fixtures both write such rows. Whoever paints reads many of them at once.
"""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from effects.catalogue import FIRST_OWN_LEVEL, Catalogue
from effects.grid import DIRECTIONS, Direction, Field, Grid, Picture
from effects.inputs import NUMBERS, Inputs
from effects.space import Place
from gateway.show.looks.columns import LOOK_COLUMNS, RGBW_COLUMNS
from gateway.show.looks.fades import Times, still_to_go
from mappings.model.properties import Properties
from mappings.model.timing import Style
from mappings.plan import Index, Plan

PAINTED = 256
"""In place of an effect's level: the pixels that a client painted."""
WIPING = -1
"""In place of a batch's key: the rows that a wipe is crossing."""
_WAVES = ("bands", "flowing")
"""The families of effects that slant on a matrix, but should line up over parallel strips."""


def parameters_of(look: Properties) -> tuple[float, ...]:
    """The second and third colour and the numbers, end to end."""
    return *look.color2, *look.color3, *(getattr(look, name) for name in NUMBERS)


USUAL_PARAMETERS = parameters_of(Properties())


def program_of(effect: Any, palette: Any = 0, direction: Any = 0) -> Any:
    """One number for the levels of an effect and a palette, and a place in `DIRECTIONS`."""
    return effect + 512 * (palette + 256 * direction)


def _parts_of(program: int) -> tuple[int, int, Direction]:
    return program % 512, program // 512 % 256, DIRECTIONS[program // (512 * 256)]


ANIMATION = np.dtype(
    [
        ("revision", np.int64),
        ("program", np.int64),
        ("moves_until", float),
        # A look's columns and then its level, each as a `Fade`.
        ("target", float, LOOK_COLUMNS + 1),
        ("slope", float, LOOK_COLUMNS + 1),
        ("ends_at", float, LOOK_COLUMNS + 1),
        # The effect's time is `phase + now * pace`.
        ("phase", float),
        ("pace", float),
        # The picture that was shown before the effect changed fades out.
        ("swap_ends_at", float),
        ("swap_rate", float),
        # A flash or a strobe has one level for the first part of each period, and then the other.
        ("blink_from", float),
        ("blink_until", float),
        ("blink_period_s", float),
        ("blink_first_s", float),
        ("blink_levels", float, 2),
        # How far its `parameters_of` are from the usual ones, each as a `Fade`.
        ("has_parameters", bool),
        ("parameter_target", float, len(USUAL_PARAMETERS)),
        ("parameter_slope", float, len(USUAL_PARAMETERS)),
        ("parameter_ends_at", float, len(USUAL_PARAMETERS)),
    ]
)

Rows = NDArray[Any]


class Front(NamedTuple):
    """How far a row's animation has been wiped onto a segment. By default, all the way."""

    row: int
    style: Style = "fade"
    place: Place | None = None
    """The segment's, in the zone that the wipe crosses."""
    ends_at: float = 0
    rate: float = 0


class AnimationTable:
    """A row for each segment, which it keeps through reloads. A row of zeros is dark."""

    def __init__(self) -> None:
        self.table: Rows = np.zeros(16, ANIMATION)
        self.catalogue = Catalogue()
        self.time_zone: tzinfo | None = None
        self.texts: dict[int, str] = {}
        self.painted: dict[int, Picture] = {}
        self.outgoing: dict[int, Picture] = {}
        self.places: dict[int, Place] = {}
        """For the rows whose effect runs across a zone, or through the room."""
        self.fronts: dict[int, list[Front]] = {}
        """For a row that is being wiped on: all that its segment shows, ending in its own."""
        self.arrangement = 0
        """Counts the changes of `places` and of the catalogue, which outdate every batch."""
        self.in_step: set[str] = set()
        """The segments whose effect follows the wall clock, because other nodes play it too."""
        self.wall_offset_s = 0.0
        self.paced_at = 0.0
        """When a console last moved the speed of one of those."""
        self._rows: dict[str, int] = {}
        self._free: list[int] = []

    def configure(self, plan: Plan) -> bool:
        """Takes up a plan's effects and palettes. Returns whether they are other ones."""
        zone = plan.mapping.location.timezone
        self.time_zone = ZoneInfo(zone) if zone else None
        earlier, self.catalogue = self.catalogue, plan.catalogue
        if is_other := (earlier.effects, earlier.palettes) != (
            self.catalogue.effects,
            self.catalogue.palettes,
        ):
            self.arrangement += 1
            self.table["revision"] += 1
        return is_other

    def text_of(self, row: int) -> str:
        """With the time and the date filled in."""
        if "{" not in (text := self.texts.get(row, "")):
            return text
        now = datetime.now(self.time_zone)
        return text.replace("{time}", f"{now:%H:%M}").replace("{date}", f"{now:%Y-%m-%d}")

    def row_of(self, segment: str) -> int:
        if (row := self._rows.get(segment)) is None:
            row = self._rows[segment] = self._free.pop() if self._free else len(self._rows)
            if row == len(self.table):
                self.table = np.concatenate([self.table, np.zeros_like(self.table)])
        return row

    def rows_of(self, segments: Iterable[str]) -> Index:
        return np.array([self.row_of(name) for name in segments], np.intp)

    def rows_in_step(self) -> Index:
        return self.rows_of(name for name in self.in_step if name in self._rows)

    def place(self, row: int, place: Place | None) -> None:
        if place != self.places.get(row):
            self.arrangement += 1
            if place:
                self.places[row] = place
            else:
                del self.places[row]

    def move(self, segment: str, place: Place | None) -> None:
        """Places a segment, and has it painted again."""
        self.place(row := self.row_of(segment), place)
        self.table["revision"][row] += 1

    def copy(self, segment: str, to: str) -> None:
        """Has another row play the same."""
        old, new = self.row_of(segment), self.row_of(to)
        self.table[new] = self.table[old]
        self.texts[new] = self.texts.get(old, "")
        self.place(new, self.places.get(old))
        for pictures in (self.painted, self.outgoing):
            if old in pictures:
                pictures[new] = pictures[old]

    def forget(self, segment: str) -> None:
        if (row := self._rows.pop(segment, None)) is not None:
            self.table[row] = np.zeros((), ANIMATION)
            self.texts.pop(row, None)
            self.painted.pop(row, None)
            self.outgoing.pop(row, None)
            self.fronts.pop(row, None)
            self.place(row, None)
            self._free.append(row)

    def batch_keys(self, rows: Index, now: float) -> Index:
        keys: Index = 2 * self.table["program"][rows] + (self.table["swap_ends_at"][rows] > now)
        return keys

    def alike(
        self, rows: Index, now: float, *, with_wipes: bool = False
    ) -> Iterator[tuple[int, NDArray[np.bool_]]]:
        """Sorts rows into those that one batch can play: a key, and which rows have it."""
        keys = self.batch_keys(rows, now)
        if with_wipes and self.fronts:
            fronts = map(self.fronts.get, rows.tolist())
            keys[[bool(each and each[-1].ends_at > now) for each in fronts]] = WIPING
        for key in sorted(set(keys.tolist())):
            yield key, keys == key

    def alike_until(self, rows: Index, now: float) -> float:
        """When one of these rows next comes to rest, or is sorted differently by `alike`."""
        if self.fronts or not len(rows):
            return now if len(rows) else math.inf
        swaps = self.table["swap_ends_at"][rows]
        ends = np.minimum(self.table["moves_until"][rows], np.where(swaps > now, swaps, math.inf))
        return float(ends.min())


class EffectBatch:
    """Segments that play one effect, in one palette and direction, and are painted together."""

    def __init__(
        self,
        animations: AnimationTable,
        key: int,
        rows: Index,
        grid: Grid,
        columns: int = LOOK_COLUMNS,
    ) -> None:
        """Its pictures have at most that many `columns`."""
        self.grid = grid
        self._columns = columns
        self._animations = animations
        self._rows = rows
        program, is_swapping = divmod(key, 2)
        effect, palette, direction = _parts_of(program)
        self._effect = animations.catalogue.effect_at(effect)
        self._palette = animations.catalogue.palette_at(palette)
        self._usual = self._split(np.zeros((len(rows), len(USUAL_PARAMETERS))))
        self._painted = self._joined(animations.painted) if effect == PAINTED else None
        self._outgoing = self._joined(animations.outgoing) if is_swapping else None
        self.holds_pictures = self._painted is not None or self._outgoing is not None
        if animations.places and effect not in (0, PAINTED):
            self.grid = grid.placed(list(map(animations.places.get, rows.tolist())))
            if effect < FIRST_OWN_LEVEL:  # built-in effects take `y` for up, in a room too
                self.grid = self.grid.as_picture()
            if self._effect.family in _WAVES:
                self.grid = self.grid.straight()
        if direction != self.grid.direction:
            self.grid = self.grid.towards(direction)

    def play(self, now: Times) -> tuple[Picture, Field]:
        """The picture at full, with a row for each pixel or each segment, and the levels."""
        rows, grid = self._animations.table.take(self._rows), self.grid
        fades = rows["target"] - rows["slope"] * _left_s(rows["ends_at"], now)
        picture = self._painted
        if picture is None:
            color = fades[:, : self._columns].astype(np.float32)
            picture = self._effect.paint(grid, self._inputs(rows, color, now))
        if self._outgoing is not None:
            picture = grid.spread(picture) if len(picture) == len(rows) else picture
            picture = fitted(picture, self._columns)
            left = grid.spread(still_to_go(rows["swap_ends_at"], rows["swap_rate"], now))
            picture = picture + (self._outgoing - picture) * left[:, None]
        return picture, _blinking(rows, fades[:, -1], now)

    def _inputs(self, rows: Rows, color: Picture, now: Times) -> Inputs:
        parameters = self._usual
        if rows["has_parameters"].any():
            left_s = _left_s(rows["parameter_ends_at"], now)
            parameters = self._split(rows["parameter_target"] - rows["parameter_slope"] * left_s)
        has_text = "text" in self._effect.uses
        texts = list(map(self._animations.text_of, self._rows.tolist())) if has_text else ()
        return Inputs(rows["phase"] + now * rows["pace"], color, *parameters, self._palette, texts)

    def _split(self, offsets: Field) -> tuple[Picture, Picture, Field, Field, Field]:
        """The parameters as `Inputs` has them, from their distances to the usual ones."""
        both = (offsets + USUAL_PARAMETERS).clip(0, 1).astype(np.float32)
        color2, color3, numbers = np.split(both, [RGBW_COLUMNS, 2 * RGBW_COLUMNS], axis=1)
        size, intensity, value = numbers.T
        return (
            fitted(color2, self._columns),
            fitted(color3, self._columns),
            size,
            intensity,
            value,
        )

    def _joined(self, pictures: dict[int, Picture]) -> Picture:
        shares = zip(self._rows.tolist(), self.grid.split(self.grid.index), strict=True)
        # "clip" repeats a picture of one row, and lets one outlast its segment's size.
        taken = (pictures[row].take(at, axis=0, mode="clip") for row, at in shares)
        return np.concatenate([fitted(each, self._columns) for each in taken])


def fitted(picture: Picture, columns: int) -> Picture:
    if picture.shape[1] >= columns:
        return picture[:, :columns]
    wider = np.zeros((len(picture), columns), picture.dtype)
    wider[:, : picture.shape[1]] = picture
    return wider


def _left_s(ends_at: Field, now: Times) -> Field:
    """For a row of fades for each segment."""
    return np.asarray(np.maximum(ends_at.T - now, 0).T)


def _blinking(rows: Rows, levels: Field, now: Times) -> Field:
    blinks = rows["blink_until"] > now
    if not blinks.any():
        return levels
    period_s = np.where(blinks, rows["blink_period_s"], 1)
    is_first = (now - rows["blink_from"]) % period_s < rows["blink_first_s"]
    return np.where(blinks, np.where(is_first, *rows["blink_levels"].T), levels)
