"""The sun's times, from astral's position of the sun. Times are in seconds since 1970.

astral's own `sunrise` and `sunset` go by the date in UTC. They lose the day on which an event
crosses 00:00 UTC, and raise the same error as for a polar day.
"""

from datetime import date
from math import acos, cos, radians, sin, tau

from mappings.model.times import DAY_S, SUN_TIMES

_NEAREST_THE_POLE = 89.8
_J2000_S = 946_728_000
_CENTURY_S = 36_525 * DAY_S


def sun_time(event: str, day: date, latitude: float, longitude: float) -> tuple[float, bool]:
    """One of a solar day's `SUN_TIMES`, and whether the day has it.

    If it has not, the time is the one at which the sun comes nearest: noon or midnight.
    """
    from astral.sun import eq_of_time, sun_declination  # a schedule of plain times never loads it

    north = radians(max(-_NEAREST_THE_POLE, min(latitude, _NEAREST_THE_POLE)))
    way, depth_deg = SUN_TIMES[event]
    zenith = radians(90 + depth_deg)
    mean_noon = ((day - date(1970, 1, 1)).days + 0.5 - longitude / 360) * DAY_S

    def hour_angle_cosine(at: float) -> float:
        """Above 1 the sun is too low to rise, and below -1 too high to set."""
        declination = radians(sun_declination((at - _J2000_S) / _CENTURY_S))
        return (cos(zenith) - sin(north) * sin(declination)) / (cos(north) * cos(declination))

    is_night = hour_angle_cosine(mean_noon) > 1
    is_day = hour_angle_cosine(mean_noon + way * DAY_S / 2) < -1
    at = mean_noon + way * DAY_S / 4
    for _ in range(3):
        noon = mean_noon - 60 * eq_of_time((at - _J2000_S) / _CENTURY_S)
        cosine = 1 if is_night else -1 if is_day else max(-1, min(hour_angle_cosine(at), 1))
        at = noon + way * DAY_S * acos(cosine) / tau
    return float(round(at)), not (is_night or is_day)
