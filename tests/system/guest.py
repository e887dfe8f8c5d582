"""A Debian machine under QEMU, with no network device. Commands reach it over a serial port."""

import json
import select
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE_S = 20
"""By the guest's clock."""


@dataclass(frozen=True)
class Result:
    status: int
    stdout: str
    stderr: str


class Guest:
    """Boots what `build` made in `folder`, and leaves that disk as it was.

    Each of `archives` is a tar file, which `unpack` reads by its name. Every command and its
    answer go to the file "transcript", beside `console`.
    """

    def __init__(
        self, folder: Path, archives: dict[str, Path], console: Path, cmdline: str
    ) -> None:
        # Its clock counts instructions, a thousand million a second. A busy host then makes the
        # tests slower, but does not set off systemd's watchdog.
        options = [
            ("-accel", "tcg,tb-size=512"),
            ("-icount", "shift=0"),
            ("-cpu", "Nehalem"),  # the oldest that numpy's wheels run on
            ("-m", "3G"),
            ("-nic", "none"),
            ("-display", "none"),
            ("-serial", f"file:{console}"),
            ("-chardev", "stdio,id=agent"),
            ("-device", "virtio-serial"),
            ("-device", "virtserialport,chardev=agent,name=agent"),
            ("-kernel", "vmlinuz"),
            ("-initrd", "initrd"),
            ("-append", f"root=/dev/vda rw console=ttyS0 quiet mitigations=off nokaslr {cmdline}"),
        ]
        for name, path in {"root": "disk", **archives}.items():
            options += [
                ("-drive", f"file={path},format=raw,if=none,snapshot=on,id={name}"),
                ("-device", f"virtio-blk,drive={name},serial={name}"),
            ]
        self._qemu = subprocess.Popen(
            ["qemu-system-x86_64", "-nodefaults", *(word for pair in options for word in pair)],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,  # so that select knows of every answer
        )
        self._console = console
        self.uptime_s = 0.0

    def close(self) -> None:
        self._qemu.kill()
        self._qemu.communicate()

    def wait_for_boot(self) -> None:
        while "booted" not in self._answer():
            pass
        self.attempt("systemctl is-system-running --wait")

    def reboot(self) -> None:
        self._ask("systemctl reboot")
        self.wait_for_boot()

    def attempt(self, command: str, stdin: str = "") -> Result:
        """Runs a command in root's bash."""
        self._ask(command, stdin)
        answer = self._answer()
        with self._console.with_name("transcript").open("a") as transcript:
            print(f"$ {command.strip()}\n{answer}", file=transcript)
        assert "booted" not in answer, f"the guest restarted during: {command}"
        return Result(answer["status"], answer["stdout"], answer["stderr"])

    def run(self, command: str, stdin: str = "") -> str:
        """Gives the output of a command that must succeed."""
        __tracebackhide__ = True
        done = self.attempt(command, stdin)
        assert done.status == 0, f"{command} ended with {done.status}:\n{done.stdout}{done.stderr}"
        return done.stdout.strip()

    def write(self, path: str, text: str) -> None:
        self.run(f"cat >{path}.draft; mv {path}.draft {path}", text)

    def unpack(self, archive: str, folder: str) -> None:
        """Replaces `folder`, and gives it to the user pi."""
        self.run(f"""
            rm -rf {folder}; mkdir {folder}
            tar -x -m -f /dev/disk/by-id/virtio-{archive} -C {folder}; chown -R pi: {folder}
        """)

    def wait_until(self, condition: Callable[[], T], what: str, timeout: float = PATIENCE_S) -> T:
        __tracebackhide__ = True
        deadline = self.uptime_s + timeout
        while not (result := condition()):
            assert self.uptime_s < deadline, f"waited {timeout:g} s for {what}"
            self.run("sleep 0.3")
        return result

    def _ask(self, command: str, stdin: str = "") -> None:
        self._qemu.stdin.write(json.dumps({"command": command, "stdin": stdin}).encode() + b"\n")

    def _answer(self) -> dict[str, Any]:
        while not select.select([self._qemu.stdout], [], [], 5)[0]:
            console = self._console.read_text(errors="replace")
            assert "Kernel panic" not in console, console
        line = self._qemu.stdout.readline()
        assert line, f"QEMU has ended. The guest's console is in {self._console}"
        answer = json.loads(line)
        self.uptime_s = answer["uptime_s"]
        return answer
