"""Makes one gateway see a Raspberry Pi 5, whose SPI devices record what they are sent.

The gateway gets a /dev and a /proc/cpuinfo of its own, in a mount namespace.
"""

import subprocess

from tests.support.programs import missing, need
from tests.support.venue import shim_env
from tests.support.wire import Device

_MOUNT = """
for name in null zero urandom; do mount --bind /dev/$name "$0/dev/$name"; done
mount --rbind "$0/dev" /dev
mount --bind "$0/cpuinfo" /proc/cpuinfo
"""


def with_mounts(script, folder):
    """A command's prefix, which first runs a script in a mount namespace, with the folder as $0."""
    unshare = [need("unshare"), "--map-root-user", "--mount"]
    if subprocess.run([*unshare, "true"], check=False).returncode:
        missing("this user may not make a mount namespace")
    return [*unshare, "sh", "-ec", f'{script}\nexec "$@"', str(folder)]


class EmulatedPi:
    def __init__(self, folder):
        self._dev = folder / "dev"
        (self._dev / "shm").mkdir(parents=True)
        for name in "null", "zero", "urandom":
            (self._dev / name).touch()
        self._cpuinfo = folder / "cpuinfo"
        self.become("Raspberry Pi 5 Model B Rev 1.0")
        env = shim_env() | {"FAKE_SPIDEV_BUFSIZ": "4096"}  # the kernel's default
        env["FAKE_OWN_MACHINE"] = "1"
        self.options = {"prefix": with_mounts(_MOUNT, folder), "env": env}
        """For the `gateway` fixture."""

    def become(self, model):
        self._cpuinfo.write_text(f"Model\t\t: {model}\n")

    def turn_on_spi(self, bus, pixels, order):
        """Gives the single-wire strip that is really on the bus, whatever a mapping says."""
        return Device(self._dev / f"spidev{bus}.0", pixels, clocked=False, order=order)
