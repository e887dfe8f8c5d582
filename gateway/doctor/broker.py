"""The MQTT broker that the mapping names: the only connection that the doctor makes."""

import secrets
import socket
import ssl
import time
from collections.abc import Iterator

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from gateway.inputs.mqtt.credentials import Credentials, read_credentials
from gateway.runtime.errors import StartError
from hardware.machine import Machine
from hardware.machine.access import closed_secret
from hardware.machine.findings import Finding, ok, problem, unreadable_secret
from mappings.model.mqtt import MqttInput
from mappings.plan import Plan

TIMEOUT_S = 5


def connection(machine: Machine, plan: Plan) -> Iterator[Finding]:
    if not (settings := plan.mapping.inputs.mqtt):
        return
    try:
        credentials = read_credentials(settings, plan)
    except StartError as error:
        files = settings.password_file, settings.tls and settings.tls.key_file
        closed = (closed_secret(machine, plan.resolve(file)) for file in files if file)
        otherwise = unreadable_secret(error, from_environment=bool(settings.password_env))
        yield next(filter(None, closed), otherwise)
        return
    broker = f"The MQTT broker at {settings.host}:{settings.port}"
    try:
        answer = _log_in(settings, credentials)
    except (OSError, UnicodeError) as error:
        cause, cure = _explain(error)
        yield problem(f"{broker} {cause}.", cure)
        return
    if answer is None:
        yield problem(f"{broker} does not answer in MQTT.", "Check port and tls.")
    elif answer.is_failure:
        yield problem(f"{broker} refuses us: {answer}.", "Check username and the password.")
    else:
        yield ok(f"{broker} lets us in.")


def _log_in(settings: MqttInput, credentials: Credentials) -> ReasonCode | None:
    """With a name of its own and no will, so that a running gateway's session is left alone."""
    answers: list[ReasonCode] = []
    name = f"pixelgatedoctor{secrets.token_hex(4)}"
    client = Client(CallbackAPIVersion.VERSION2, name, reconnect_on_failure=False)
    client.on_connect = lambda _client, _data, _flags, answer, _more: answers.append(answer)
    client.connect_timeout = TIMEOUT_S
    if settings.username:
        client.username_pw_set(settings.username, credentials.password)
    if credentials.tls:
        client.tls_set_context(credentials.tls)
    client.connect(settings.host, settings.port, keepalive=TIMEOUT_S)
    deadline = time.monotonic() + TIMEOUT_S
    while not answers and time.monotonic() < deadline and not client.loop(timeout=0.1):
        pass
    client.disconnect()
    return answers[0] if answers else None


def _explain(error: Exception) -> tuple[str, str]:
    match error:
        case socket.gaierror() | UnicodeError():
            return "has a name that cannot be found", "Check host, or give the address."
        case ConnectionRefusedError():
            cure = "Start it, and check port. Mosquitto needs `listener 1883` to serve other hosts."
            return "refuses the connection", cure
        case ssl.SSLCertVerificationError():
            return (
                f"is not trusted: {error.verify_message.rstrip('.')}",
                "Check tls.ca_file and host.",
            )
        case ssl.SSLError() | ConnectionResetError():
            return "breaks off the connection", "Check port and tls."
    cause = getattr(error, "strerror", None) or "no answer"
    return f"cannot be reached: {cause}", "Check host, the network and any firewall."
