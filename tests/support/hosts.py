"""Further machines on the private network, for programs that each want the standard ports."""

import ctypes
import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.programs import missing, need
from tests.support.waiting import eventually

OWN_ADDRESS = "10.77.0.1"
BROADCAST = "10.77.0.255"
CLONE_NEWNET = 0x40000000


class Host:
    """A network namespace. Its interface is lan0, and it has a loopback of its own."""

    def __init__(self, pid: int, address: str) -> None:
        self.pid = pid
        self.address = address
        self.namespace = Path(f"/proc/{pid}/ns/net")
        self.prefix = [need("nsenter"), f"--net={self.namespace}"]

    def ip(self, *commands: str) -> str:
        """Runs ip(8) there, as in `host.ip("link set lan0 down")`."""
        command = [*self.prefix, need("ip"), "-batch", "-"]
        return subprocess.check_output(command, input="\n".join(commands) + "\n", text=True)

    @contextmanager
    def inside(self) -> Iterator[None]:
        """A socket that this thread opens in this context belongs to the host for good."""
        with (
            Path("/proc/thread-self/ns/net").open("rb") as home,
            self.namespace.open("rb") as there,
        ):
            _enter(there.fileno())
            try:
                yield
            finally:
                _enter(home.fileno())


def this_host() -> Host:
    if not os.environ.get("PRIVATE_NET"):
        raise RuntimeError("this needs @pytest.mark.private_net or tests/support/private-net")
    return Host(os.getpid(), OWN_ADDRESS)


class Lan(ExitStack):
    """A switch that joins this host to those that `add` makes: 10.77.0.2, 10.77.0.3 and so on."""

    def __init__(self) -> None:
        super().__init__()
        self._hosts = [this_host()]
        # In our own namespace the bridge would hand us a second copy of every broadcast.
        self._switch = self._new_namespace(address="")
        try:
            self._switch.ip("link add switch up type bridge mcast_snooping 0")
        except subprocess.CalledProcessError:
            self.close()
            missing("this kernel has no network bridge")
        self._hosts[0].ip(f"link set lan0-end netns {self._switch.pid}")
        self.callback(self._hosts[0].ip, "link set lan0-end up")
        self.callback(self._switch.ip, f"link set lan0-end netns {os.getpid()}")
        self._plug_in(self._hosts[0], "lan0-end")

    def add(self) -> Host:
        number = len(self._hosts) + 1
        host = self._new_namespace(f"10.77.0.{number}")
        self._hosts.append(host)
        host.ip(
            "link set lo up",
            f"link add lan0 type veth peer name port{number} netns {self._switch.pid}",
            f"address add {host.address}/24 broadcast + dev lan0",
            "link set lan0 up",
            "route add default dev lan0",
        )
        self._plug_in(host, f"port{number}")
        return host

    @contextmanager
    def not_forwarding(self) -> Iterator[None]:
        """Like a switch that is still starting: every link is up, and nothing passes."""
        self._switch.ip("link set switch down")
        yield
        self._switch.ip("link set switch up")

    def _plug_in(self, host: Host, port: str) -> None:
        self._switch.ip(f"link set {port} master switch up")
        eventually(lambda: "state UP" in self._switch.ip(f"link show {port}"), what=port)
        eventually(lambda: "state UP" in host.ip("link show lan0"), what="lan0")

    def _new_namespace(self, address: str) -> Host:
        # The namespace lasts until cat's input closes, which it does even if we are killed.
        command = [need("unshare"), "--net", "sh", "-c", "echo; exec cat"]
        holder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.enter_context(holder)
        if not (holder.stdout and holder.stdout.readline()):
            raise RuntimeError("unshare could not make a network namespace")
        return Host(holder.pid, address)


def _enter(namespace_fd: int) -> None:
    # os.setns needs Python 3.12.
    if ctypes.CDLL(None, use_errno=True).setns(namespace_fd, CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "could not enter a network namespace")
