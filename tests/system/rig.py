"""The gateway in the guest: as an installer handles it, and as the test board sees it."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tests.system.guest import Guest

CLONE = "/home/pi/pixelgate"
MAPPING = "/etc/pixelgate/mapping.yaml"
RELAY, BUTTON, SENSOR = 17, 5, 6
MIDI = "/dev/snd/midiC0D1"
RED, GREEN, BLUE = "#ff0000", "#00ff00", "#0000ff"


def mapping(*, relay: dict[str, Any] | None = None, **strip: Any) -> dict[str, Any]:
    """Four clocked pixels, whose whole frame the board keeps, behind a relay."""
    usual = {"part": "NOM61S41ICSV", "pixels": 4, "output": {"type": "spi"}, "sleep_after": "2s"}
    return {
        "version": 1,
        "supplies": {"psu": {"max_current": "100A", "relay": {"gpio": RELAY} | (relay or {})}},
        "strips": {"cove": usual | {"supply": "psu"} | strip},
        "segments": {"all": {"strip": "cove", "sacn": {"universe": 1}}},
    }


def with_controls(settings: dict[str, Any]) -> dict[str, Any]:
    """A button to ground for green, or blue if it is held; a sensor for 2 s of blue; and MIDI."""

    def show(colour: str) -> dict[str, Any]:
        return {"do": {"look": {"segment": "all", "color": colour}}}

    lines = [
        {"gpio": BUTTON, "active_low": True} | show(GREEN),
        {"gpio": BUTTON, "when": "long"} | show(BLUE),
        {"gpio": SENSOR, "for": "2s"} | show(BLUE),
    ]
    inputs = settings.get("inputs", {}) | {"timecode": {"midi": MIDI}}
    return settings | {"controls": {"gpio": lines}, "inputs": inputs}


def token_in(output: str) -> str:
    """That of the first link."""
    return re.search(r"http://\S+/#token=(\S+)", output)[1]


def without_relay(settings: dict[str, Any]) -> dict[str, Any]:
    return settings | {"supplies": {"psu": {"max_current": "100A"}}}


@dataclass(frozen=True)
class Board:
    """See machine/testboard.c."""

    header: int
    switches: int
    internal: int
    transfers: int
    resizes: int
    length: int
    hz: int
    zeros: int
    head: str

    @property
    def relay_is_high(self) -> bool:
        return bool(self.header >> RELAY & 1)

    @property
    def is_asleep(self) -> bool:
        return self.zeros == 4 and self.head.startswith("a0000000" * 4)

    def shows(self, colour: str, pixels: int = 4) -> bool:
        """The datasheet's frame: 32 zeros, then full brightness, blue, green and red a pixel."""
        red, green, blue = colour[1:3], colour[3:5], colour[5:]
        return self.zeros == 4 and self.head.startswith(f"ff{blue}{green}{red}" * pixels)


class Rig:
    def __init__(self, guest: Guest) -> None:
        self.guest = guest
        self.token = ""

    # The board

    def board(self) -> Board:
        return Board(**json.loads(self.guest.run("cat /proc/testboard")))

    def wait_for_colour(self, colour: str, pixels: int = 4) -> None:
        """Waits for a new frame, since the board remembers one from a gateway that has gone."""
        before = self.board().transfers
        self.guest.wait_until(
            lambda: (now := self.board()).transfers > before and now.shows(colour, pixels),
            f"{colour} on the bus",
        )

    def wait_for_relay(self, *, high: bool) -> None:
        self.guest.wait_until(lambda: self.board().relay_is_high == high, f"relay high={high}")

    def wire(self, line: int, *steps: str | float) -> None:
        """Connects an input to "0", "1" or "z", which is nothing. A number is a wait."""
        self.guest.run(
            "\n".join(
                f"echo {line} {step} >/proc/testboard" if isinstance(step, str) else f"sleep {step}"
                for step in steps
            )
        )

    def plug_in_midi(self) -> None:
        """Adds a sound card, whose first MIDI port is cabled to `MIDI`."""
        self.guest.run("""
            modprobe snd-virmidi; udevadm settle
            aconnect 'Virtual Raw MIDI 0-0':0 'Virtual Raw MIDI 0-1':0
        """)

    def locate_by_midi(self) -> None:
        """Sends the full frame for 01:02:03:04 at 25 fps, until the gateway has it."""

        def has_arrived() -> bool:
            self.guest.run(
                "amidi --port hw:0,0 --send-hex 'F0 7F 7F 01 01 21 02 03 04 F7'; sleep 1"
            )
            return self.status()["timecode"]["time"] == "01:02:03:04"

        self.guest.wait_until(has_arrived, "the timecode")

    # The API

    def curl(self, route: str, options: str = "") -> str:
        """The command for a request."""
        token = f"--oauth2-bearer {self.token}" if self.token else ""
        return f"curl -sS --fail-with-body {token} {options} 127.0.0.1:8080/{route}"

    def edit(self, change: Callable[[str], str]) -> str:
        """Saves the mapping as the set-up page does, and gives its new text."""
        text = change(self.guest.run(self.curl("api/mapping", "--etag-save /tmp/etag")) + "\n")
        put = (
            '-X PUT -H "If-Match: $(cat /tmp/etag)" -H "Content-Type: text/plain" --data-binary @-'
        )
        self.guest.run(self.curl("api/mapping", put), text)
        return text.strip()

    def may_change(self, process: str, path: str) -> bool:
        """Whether even root could write to it, among the mounts that a process has."""
        inside = f"nsenter --target {process} --mount"
        self.guest.run(f"{inside} test -e {path}")
        return self.guest.attempt(f"{inside} test -w {path}").status == 0

    def status(self) -> dict[str, Any]:
        return json.loads(self.guest.run(self.curl("api/status")))

    def post(self, route: str, **fields: Any) -> None:
        self.guest.run(self.curl(f"api/{route}", "-d @-"), json.dumps(fields))

    def light(self, colour: str) -> None:
        self.post("look", segment="all", on=True, color=colour, brightness=1, fade=0)
        self.wait_for_colour(colour)

    # The service

    def install(self, archive: str) -> str:
        self.guest.unpack(archive, CLONE)
        self.guest.run("[ -d /opt/pixelgate ] || mv /opt/libraries /opt/pixelgate")
        return self.as_pi("sudo deploy/install")

    def as_pi(self, command: str) -> str:
        return self.guest.run(f"cd {CLONE}; runuser -u pi -- bash -e", command)

    def write(self, settings: dict[str, Any], path: str = MAPPING) -> None:
        self.guest.write(path, json.dumps(settings, indent=2))

    def reload(self, settings: dict[str, Any]) -> None:
        self.write(settings)
        self.post("reload")

    def unit(self, name: str) -> str:
        return self.guest.run(f"systemctl show --value --property {name} pixelgate")

    def wait_for_start(self, *, after: str = "0") -> None:
        """Waits until a process other than `after` has told systemd that it is ready."""
        self.guest.wait_until(
            lambda: self.unit("MainPID") not in (after, "0") and self.unit("SubState") == "running",
            "the service to start",
            timeout=60,
        )

    def journal(self, options: str = "") -> str:
        """What has been logged since `turn_page`."""
        since = '--since "$(cat /var/tmp/page)"'
        return self.guest.run(
            f"journalctl --sync; journalctl --quiet --unit pixelgate -o cat {since} {options}"
        )

    def turn_page(self) -> None:
        # Not a cursor: with a filter, systemd 252's --after-cursor can skip the first match.
        self.guest.run("journalctl --sync; date +@%s.%6N >/var/tmp/page")
