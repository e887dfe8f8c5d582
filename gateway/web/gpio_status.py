"""The GPIO inputs, as the status lists them."""

from gateway.handles import WatchedLines
from gateway.web.models import GpioStatus
from mappings.plan import Plan


def gpio_status(plan: Plan, watched: WatchedLines) -> list[GpioStatus]:
    found = ((line.pin, watched.get(line.pin)) for line in plan.gpio_lines)
    return [
        GpioStatus(
            gpio=pin.gpio,
            chip=pin.chip,
            active=each.is_active if each else None,
            presses=each.presses if each else 0,
            fault=each.fault if each else None,
        )
        for pin, each in found
    ]
