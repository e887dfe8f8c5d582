"""The `effect` mode: segments and zones that a console plays as fixtures of 22 channels."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from effects.grid import DIRECTIONS, Field
from gateway.show.looks.animations import (
    ANIMATION,
    USUAL_PARAMETERS,
    AnimationTable,
    Rows,
    program_of,
)
from gateway.show.looks.columns import RGBW_COLUMNS
from gateway.show.looks.console_modes import Slots, set_dimmer_and_strobe, set_pace
from gateway.show.looks.fades import pace_of
from gateway.show.looks.look import Look
from gateway.show.targets import Targets
from mappings.addresses import Protocol
from mappings.compiling.patching import FOOTPRINTS
from mappings.describing.charts import DIRECTION_BAND, HALF
from mappings.plan import Index, Patch, Plan, Segment
from mappings.plan.segments import EffectStream

_RGBW, _COLOUR_2, _COLOUR_3 = slice(3, 7), slice(7, 10), slice(10, 13)
_EFFECT, _PALETTE, _SPEED, _SIZE, _INTENSITY, _DIRECTION, _VALUE, _RESTART, _MIX = range(13, 22)
_CENTRED = np.interp(np.arange(256), [0, HALF, 255], [0, 0.5, 1])
"""From a level to a number, so that a fader at half gives a look's default."""

_FIXTURE = np.dtype(
    [
        ("channels", np.uint8, FOOTPRINTS["effect"].header),
        ("effect", np.intp),
        ("animation", ANIMATION),
    ]
)
_EFFECT_FACTS = np.dtype([("level", np.intp), ("moves", bool), ("has_text", bool)])


def effect_patches(segment: Segment) -> dict[str, Patch]:
    """A segment's patches in the `effect` mode, by the names of their rows."""
    return {
        row_name(segment.name, stream): patch
        for patch in segment.all_patches
        if isinstance(stream := patch.stream, EffectStream)
    }


def row_name(segment: str, stream: EffectStream) -> str:
    return f"{segment}, {stream.protocol} effect" + (f" of {stream.zone!r}" if stream.zone else "")


class EffectFixtures:
    """Reads all the fixtures at once, and gives each member of each a row of an animation table.

    A fixture has one clock, which runs whoever owns its members. So they stay one picture.
    """

    def __init__(self) -> None:
        self.animations = AnimationTable()
        self.mixes = np.zeros(0, np.float32)
        """By row, the effect's share where live data lies under it."""
        self._numbers: dict[tuple[Protocol, str], int] = {}
        self._fixtures: Rows = np.zeros(0, _FIXTURE)
        self._slots: Index = np.zeros(0, np.intp)
        self._is_read = False
        self._effects: Rows = np.zeros(0, _EFFECT_FACTS)
        self._palettes: Index = np.zeros(0, np.intp)
        """This and `_effects` say what each level chooses."""
        self._row_names: list[str] = []
        self._members_of: dict[str, list[int]] = {}
        """By segment, its places in the three arrays below."""
        self._rows: Index = np.zeros(0, np.intp)
        self._fixture_of: Index = np.zeros(0, np.intp)
        self._shows_clock = np.zeros(0, bool)

    def configure(self, plan: Plan, targets: Targets, looks: Mapping[str, Look]) -> None:
        """Takes up a plan. A fixture that stays runs on, even at another address."""
        members = {
            name: (segment.name, patch)
            for segment in plan.segments.values()
            for name, patch in effect_patches(segment).items()
        }
        for name in set(self._row_names) - members.keys():
            self.animations.forget(name)
        self._row_names, self._members_of = list(members), {}
        keys = [(patch.protocol, patch.zone or segment) for segment, patch in members.values()]
        self._renumber(dict(zip(keys, (patch for _, patch in members.values()), strict=True)))
        if not members:
            return
        self._take_catalogue(plan)
        self._fixture_of = np.array([self._numbers[key] for key in keys], np.intp)
        self._rows = self.animations.rows_of(members)
        self._shows_clock = np.zeros(len(members), bool)
        for at, (segment, patch) in enumerate(members.values()):
            self._members_of.setdefault(segment, []).append(at)
            self.animations.place(int(self._rows[at]), targets.place(segment, patch.zone))
        self.mixes = np.zeros(len(self.animations.table), np.float32)
        self.take_texts(self._members_of, looks)
        self._publish(np.ones(len(members), bool))

    def read(self, levels: Slots, now: float) -> bool:
        """Takes the channels as they are now. Returns whether any has changed."""
        channels, fixtures = levels.take(self._slots), self._fixtures
        changed = (channels != fixtures["channels"]).any(axis=1) | (not self._is_read)
        if not changed.any():
            return False
        self._is_read = True
        fixtures[changed] = self._followed(fixtures[changed], channels[changed], now)
        self._publish(changed[self._fixture_of])
        return True

    def take_texts(self, segments: Iterable[str], looks: Mapping[str, Look]) -> list[str]:
        """Takes these segments' texts from their looks. Returns those that have a new one."""
        texts, found = self.animations.texts, []
        for name in segments if self._members_of else ():
            if members := self._members_of.get(name):
                rows, text = self._rows[members].tolist(), looks[name].text
                self._shows_clock[members] = "{" in text
                if any(texts.get(row, "") != text for row in rows):
                    texts.update(dict.fromkeys(rows, text))
                    found.append(name)
        if found:
            self._publish(np.concatenate([self._members_of[name] for name in found]))
        return found

    def _renumber(self, patches: dict[tuple[Protocol, str], Patch]) -> None:
        numbers, fixtures = self._numbers, self._fixtures
        self._numbers = {key: number for number, key in enumerate(patches)}
        self._fixtures = np.zeros(len(patches), _FIXTURE)
        kept = [key for key in patches if key in numbers]
        self._fixtures[[self._numbers[key] for key in kept]] = fixtures[[numbers[k] for k in kept]]
        self._slots = np.array([patch.header for patch in patches.values()], np.intp)
        self._is_read = False

    def _take_catalogue(self, plan: Plan) -> None:
        self.animations.configure(plan)
        effects = map(plan.catalogue.effect_at, range(256))
        facts = [(e.level, e.level and not e.is_still, "text" in e.uses) for e in effects]
        self._effects = np.array(facts, _EFFECT_FACTS)
        self._palettes = np.array([plan.catalogue.palette_at(at).level for at in range(256)])

    def _followed(self, fixtures: Rows, channels: Slots, now: float) -> Rows:
        """The fixtures, once their channels have gone to these levels."""
        own, effects = fixtures["animation"], self._effects[channels[:, _EFFECT]]
        direction = (channels[:, _DIRECTION] // DIRECTION_BAND).astype(np.intp)
        program = program_of(effects["level"], self._palettes[channels[:, _PALETTE]], direction)
        own["program"] = np.where(effects["level"], program, 0)
        own["target"][:, :RGBW_COLUMNS] = channels[:, _RGBW] / 255
        own["has_parameters"] = True
        own["parameter_target"] = _parameters(channels) - USUAL_PARAMETERS

        speed = channels[:, _SPEED]
        runs = (speed > 0) & (direction != DIRECTIONS.index("still"))
        set_pace(own, np.where(runs, pace_of(_CENTRED[speed]), 0), now)
        coarse, fine, strobe = channels[:, :3].T.astype(np.intp)
        set_dimmer_and_strobe(own, coarse << 8 | fine, strobe, runs & effects["moves"], now)

        restarts = (channels[:, _RESTART] >= HALF) & (fixtures["channels"][:, _RESTART] < HALF)
        begins = restarts | (effects["level"] != fixtures["effect"])
        own["phase"][begins] = -now * own["pace"][begins]
        own["blink_from"][restarts] = now
        fixtures["channels"], fixtures["effect"] = channels, effects["level"]
        return fixtures

    def _publish(self, members: Index | NDArray[np.bool_]) -> None:
        table, rows = self.animations.table, self._rows[members]
        fixtures = self._fixtures[self._fixture_of[members]]
        own = fixtures["animation"]
        own["revision"] = table["revision"][rows] + 1
        has_clock = self._shows_clock[members] & self._effects["has_text"][fixtures["effect"]]
        own["moves_until"][has_clock & (own["target"][:, -1] > 0)] = np.inf
        table[rows], self.mixes[rows] = own, fixtures["channels"][:, _MIX] / 255


def _parameters(channels: Slots) -> Field:
    """As `parameters_of` has them. The second and third colour have no white."""
    white = np.zeros(len(channels))
    colours = channels[:, _COLOUR_2] / 255, white, channels[:, _COLOUR_3] / 255, white
    numbers = _CENTRED[channels[:, [_SIZE, _INTENSITY]]], channels[:, _VALUE] / 255
    return np.column_stack([*colours, *numbers])
