"""The settings of the dashboard and the API."""

from ipaddress import IPv4Address

from hardware.settings import Port
from mappings.inputs import Listener


class Web(Listener):
    bind: IPv4Address = IPv4Address("127.0.0.1")
    port: Port = 8080
