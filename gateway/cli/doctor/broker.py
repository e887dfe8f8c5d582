"""The doctor's check of the mapping's MQTT broker: the only connection that it makes."""

import socket
import ssl
from collections.abc import Iterator

from paho.mqtt.client import WebsocketConnectionError

from gateway.inputs.bindings.controls import mqtt_bindings
from gateway.inputs.mqtt.client.credentials import read_credentials
from gateway.inputs.mqtt.client.probe import (
    may_publish,
    message_refused,
    probing,
    subscription_refused,
)
from gateway.inputs.mqtt.home_assistant.device import Device
from gateway.runtime.errors import StartError
from hardware.machine import Machine
from hardware.machine.access import unreadable_secret_file
from hardware.machine.results import CheckResult, ok, problem, unreadable_secret
from mappings.plan import Plan

TIMEOUT_S = 5


def connection(machine: Machine, plan: Plan) -> Iterator[CheckResult]:
    if not (settings := plan.mapping.inputs.mqtt):
        return
    try:
        credentials = read_credentials(settings, plan)
    except StartError as error:
        files = settings.password_file, settings.tls and settings.tls.key_file
        closed = (unreadable_secret_file(machine, plan.resolve(file)) for file in files if file)
        otherwise = unreadable_secret(error, from_environment=bool(settings.password_env))
        yield next(filter(None, closed), otherwise)
        return
    broker = f"The MQTT broker at {settings.host}:{settings.port}"
    device = Device(plan, settings)
    subscribed = device.topics.command_filters() | device.other_topics
    subscribed |= {binding.topic for binding, _ in mqtt_bindings(plan.mapping)}
    try:
        with probing(settings, credentials, TIMEOUT_S) as probe:
            answer = probe.connack
            is_accepted = answer is not None and not answer.is_failure
            unreadable = probe.refused_subscriptions(sorted(subscribed)) if is_accepted else []
    except (OSError, UnicodeError) as error:
        cause, cure = _explain(error)
        yield problem(f"{broker} {cause}.", cure)
        return
    if answer is None:
        yield problem(f"{broker} does not answer in MQTT.", "Check port, tls and transport.")
    elif answer.is_failure:
        yield problem(f"{broker} refuses us: {answer}.", "Check username and the password.")
    else:
        written = [device.status_topic, *([device.config_topic] if device.entities else [])]
        allowed = may_publish(settings, credentials, TIMEOUT_S, written)
        unwritable = [topic for topic in written if allowed.get(topic) is False]
        if unreadable:
            yield problem(f"{broker} {subscription_refused(unreadable)}", "")
        if unwritable:
            yield problem(f"{broker} {message_refused(unwritable)}", "")
        if not unreadable and not unwritable:
            yield ok(f"{broker} lets us in.")


def _explain(error: Exception) -> tuple[str, str]:
    match error:
        case socket.gaierror() | UnicodeError():
            return "has a name that cannot be found", "Check host, or give the address."
        case ConnectionRefusedError():
            cure = "Start it, and check port. Mosquitto needs `listener 1883` to serve other hosts."
            return "refuses the connection", cure
        case WebsocketConnectionError():
            return "opens no WebSocket", "Check port, path and transport."
        case ssl.SSLCertVerificationError():
            return (
                f"is not trusted: {error.verify_message.rstrip('.')}",
                "Check tls.ca_file and host.",
            )
        case ssl.SSLError() | ConnectionResetError():
            return "breaks off the connection", "Check port and tls."
    cause = getattr(error, "strerror", None) or "no answer"
    return f"cannot be reached: {cause}", "Check host, the network and any firewall."
