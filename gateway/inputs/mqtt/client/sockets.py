"""The socket to the broker: TCP, perhaps with TLS, perhaps as a WebSocket."""

import socket
import ssl
from contextlib import ExitStack

from paho.mqtt.client import _WebsocketWrapper

from mappings.model.mqtt import MqttInput

BrokerSocket = socket.socket | _WebsocketWrapper


def open_broker_socket(
    settings: MqttInput, tls: ssl.SSLContext | None, timeout_s: float
) -> BrokerSocket:
    """Blocks. Raises `OSError`."""
    host, port = settings.host, settings.port
    with ExitStack() as on_failure:
        tcp = on_failure.enter_context(socket.create_connection((host, port), timeout_s))
        tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        if tls:
            tcp = on_failure.enter_context(tls.wrap_socket(tcp, server_hostname=host))
        line: BrokerSocket = tcp
        if settings.transport == "websockets":
            authority = f"[{host}]" if ":" in host else host
            line = _WebsocketWrapper(tcp, authority, port, bool(tls), settings.path, None)
        on_failure.pop_all()
        return line
