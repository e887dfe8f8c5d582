"""The payload of each state topic."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING

from gateway.inputs.mqtt.device import Device
from gateway.inputs.mqtt.lights import light_state
from gateway.output.status import StripStatus
from mappings.model.topics import Topics

if TYPE_CHECKING:
    from gateway.app import Gateway


def states_of(segment: str | None, gateway: "Gateway", device: Device) -> dict[str, str]:
    """None stands for the master and the blackout."""
    desk, topics = gateway.desk, device.topics
    if segment is None:
        return {
            f"{topics.master}/state": str(round(desk.master * 100)),
            f"{topics.blackout}/state": "ON" if desk.blackout else "OFF",
        }
    look, owner = desk.players[segment].look, gateway.stage.owner(segment)
    light = light_state(look, white=segment in device.white)
    return {
        f"{topics.light(segment)}/state": json.dumps(light),
        f"{topics.source(segment)}/state": look.source,
        f"{topics.owner(segment)}/state": json.dumps({"owner": owner.kind, "why": owner.why}),
    }


class Meter:
    """Rounds the strips' figures, so that a still picture gives the same payload every time."""

    def __init__(self) -> None:
        self._counted: dict[str, tuple[int, float]] = {}

    def read(self, strips: Mapping[str, StripStatus], topics: Topics, now: float) -> dict[str, str]:
        before, self._counted = self._counted, {n: (s.frames, now) for n, s in strips.items()}
        payloads = {}
        for name, status in strips.items():
            frames, since = before.get(name, (0, now))
            is_average = now - since >= 1 and status.frames >= frames
            figures = {
                "current_ma": round(status.current_ma),
                "fps": round(
                    (status.frames - frames) / (now - since) if is_average else status.fps
                ),
                "asleep": status.asleep,
            }
            payloads[f"{topics.strip(name)}/state"] = json.dumps(figures)
        return payloads
