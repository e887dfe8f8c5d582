"""Reads the modes that need more than a copy of their slots, for many segments at once."""

import numpy as np
from numpy.typing import NDArray

from effects import ON_A_FADER
from effects.grid import Field, Picture
from gateway.show.looks.animations import AnimationTable, Rows
from gateway.show.looks.columns import ALL_COLUMNS, BLUE, COOL, GREEN, RED, RGBW_COLUMNS, WARM
from gateway.show.looks.fades import pace_of
from mappings.model.segments import Mode
from mappings.plan import Index

Slots = NDArray[np.uint8]

COLOURS: dict[str, str] = {
    **dict.fromkeys(("rgb", "rgb16", "drgb", "solid"), "RGB"),
    **dict.fromkeys(("rgbw", "drgbw"), "RGBW"),
    "w": "W",
    "cw": "CW",
    "rgbcw": "RGBCW",
}
"""The colours of a pixel's slots, by mode. Beside a cool white, W is the warm one."""
_COLUMN_OF = {"R": RED, "G": GREEN, "B": BLUE, "W": WARM, "C": COOL}

_BAND = 10
"""The strobe's first band is open, and each band of the effect slot is one effect."""
_SLOWEST_STROBE_HZ, _FASTEST_STROBE_HZ = 1.0, 20.0
_LONGEST_STROBE_FLASH_S = 0.05
_FADER_AT_REST_S = 0.3


def read_pixels(mode: Mode, header: Slots, slots: Slots) -> Picture:
    """The picture of a mode's slots. Each pixel has a row in `header` and in `slots`."""
    letters = COLOURS[mode]
    picture = np.zeros((len(slots), ALL_COLUMNS if "C" in letters else RGBW_COLUMNS), np.float32)
    if mode == "rgb16":
        picture[:, :3] = slots.view(">u2") / np.float32(65_535)
    elif "C" in letters:
        picture[:, [_COLUMN_OF[letter] for letter in letters]] = slots / np.float32(255)
    else:
        first = "RGBW".index(letters[0])
        picture[:, first : first + len(letters)] = slots / np.float32(255)
    if header.shape[1]:
        picture *= header / np.float32(255)
    return picture


def keep_fixtures_in_step(animations: AnimationTable, now: float) -> None:
    """Puts fixtures on the wall clock's time, once their speed faders have come to rest."""
    if now - animations.paced_at >= _FADER_AT_REST_S:
        table, rows = animations.table, animations.rows_in_step()
        table["phase"][rows] = animations.wall_offset_s * table["pace"][rows]


def read_fixtures(animations: AnimationTable, rows: Index, headers: Slots, now: float) -> None:
    """The `fixture` mode: dimmer, fine dimmer, red, green, blue, strobe, effect and speed."""
    coarse, fine, _, _, _, strobe, effect, speed = headers.T.astype(np.intp)
    own = animations.table.take(rows)
    own["revision"] += 1
    own["target"][:, :3] = headers[:, 2:5] / 255
    own["program"] = np.where(effect // _BAND < len(ON_A_FADER), effect // _BAND, 0)

    pace = pace_of(speed / 255)
    is_paced = own["pace"] != pace
    set_pace(own, pace, now)
    if animations.in_step:
        in_step, is_new = np.isin(rows, animations.rows_in_step()), own["moves_until"] == 0
        own["phase"] = np.where(in_step & is_new, animations.wall_offset_s * pace, own["phase"])
        if (in_step & is_paced).any():
            animations.paced_at = now
    set_dimmer_and_strobe(own, coarse << 8 | fine, strobe, own["program"] > 0, now)
    animations.table[rows] = own


def set_pace(own: Rows, pace: Field, now: float) -> None:
    """The effect goes on from where it is, so that a moving fader causes no jump."""
    own["phase"] += now * (own["pace"] - pace)
    own["pace"] = pace


def set_dimmer_and_strobe(
    own: Rows, dimmer: Index, strobe: Index, effect_moves: Field, now: float
) -> None:
    """Takes a dimmer of 16 bits. The strobe keeps its place in its cycle while its fader moves."""
    own["target"][:, -1] = own["blink_levels"][:, 0] = dimmer / 65_535
    span_hz = _FASTEST_STROBE_HZ - _SLOWEST_STROBE_HZ
    period_s = 1 / (_SLOWEST_STROBE_HZ + span_hz * (strobe - _BAND).clip(0) / (255 - _BAND))
    was_strobing = own["blink_until"] > now
    cycles = (now - own["blink_from"]) / np.where(was_strobing, own["blink_period_s"], np.inf)
    own["blink_from"], own["blink_period_s"] = now - cycles % 1 * period_s, period_s
    own["blink_first_s"] = np.minimum(period_s / 2, _LONGEST_STROBE_FLASH_S)
    own["blink_until"] = np.where(strobe >= _BAND, np.inf, 0)

    moves = (dimmer > 0) & ((strobe >= _BAND) | effect_moves)
    own["moves_until"] = np.where(moves, np.inf, 0)
