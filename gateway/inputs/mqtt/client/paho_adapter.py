"""The adapter for paho: what we need of it that it has no public name for.

No other module uses a private name of paho. tests/test_library_adapters.py checks these against
the installed version, and pyproject.toml bounds that.
"""

import socket
import ssl
from collections.abc import Callable
from contextlib import ExitStack

from paho.mqtt.client import Client, _WebsocketWrapper
from paho.mqtt.enums import MQTTErrorCode

from mappings.model.mqtt import MqttInput

_FIRST_FAILURE_CODE = 0x80

BrokerSocket = socket.socket | _WebsocketWrapper


def open_broker_socket(
    settings: MqttInput, tls: ssl.SSLContext | None, timeout_s: float
) -> BrokerSocket:
    """Opens TCP, perhaps with TLS, perhaps as a WebSocket. Blocks. Raises `OSError`.

    paho would do so in the call that also logs in, which could then not be abandoned in a thread.
    It also leaves the socket of a failed handshake open.
    """
    host, port = settings.host, settings.port
    with ExitStack() as on_failure:
        tcp = on_failure.enter_context(socket.create_connection((host, port), timeout_s))
        tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        if tls:
            tcp = on_failure.enter_context(tls.wrap_socket(tcp, server_hostname=host))
        sock: BrokerSocket = tcp
        if settings.transport == "websockets":
            authority = f"[{host}]" if ":" in host else host
            sock = _WebsocketWrapper(tcp, authority, port, bool(tls), settings.path, None)
        on_failure.pop_all()
        return sock


def use_socket(client: Client, sock: BrokerSocket) -> None:
    """Makes `client.connect` use this socket, so that it does not block."""
    client._create_socket = lambda: sock  # type: ignore[method-assign]


def close_socket(client: Client) -> None:
    """Closes the socket at once. `client.disconnect` would first have to write to the broker."""
    client._sock_close()


def is_mid_packet(client: Client) -> bool:
    """Whether part of a packet has arrived, and the rest has not."""
    return bool(client._in_packet["to_process"])


def intercept_pubrec(client: Client, on_pubrec: Callable[[bool], None]) -> None:
    """Tells `on_pubrec` whether the broker refused a QoS 2 message, and never releases that.

    paho would ignore the reason code, and send PUBREL.
    """

    def handle() -> MQTTErrorCode:
        reason = client._in_packet["packet"][2:3]  # after the packet's number
        on_pubrec(bool(reason) and reason[0] >= _FIRST_FAILURE_CODE)
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    client._handle_pubrec = handle  # type: ignore[method-assign]
