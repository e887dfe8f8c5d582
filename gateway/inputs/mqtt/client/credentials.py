"""The password and the certificates for the broker. No message from here quotes any of them."""

import os
import ssl
from dataclasses import dataclass, field
from pathlib import Path

from gateway.runtime.errors import StartError
from gateway.runtime.secrets import file_named
from mappings.model.mqtt import MqttInput, Tls
from mappings.plan import Plan

_MAX_PASSWORD_BYTES = 65_535
"""MQTT's own limit."""


@dataclass(frozen=True)
class Credentials:
    """The password and the TLS context with which to connect."""

    password: str | None = field(repr=False)
    tls: ssl.SSLContext | None


def read_credentials(settings: MqttInput, plan: Plan) -> Credentials:
    """Reads the files and the variable that the settings name. Blocks. Raises `StartError`."""
    tls = _tls_context(settings.tls, plan) if settings.tls else None
    return Credentials(_password(settings, plan), tls)


def _password(settings: MqttInput, plan: Plan) -> str | None:
    if settings.password_file:
        path = plan.resolve(settings.password_file)
        place = file_named("password_file", settings.password_file, path)
        raw = _read(path, place)
    elif settings.password_env:
        raw = os.fsencode(os.environ.get(settings.password_env, ""))
        # Its name is left out, since people put the password itself there by mistake.
        place = "the variable that password_env names"
    else:
        return None
    try:
        password = raw.decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise StartError(f"MQTT: {place} is not UTF-8. Save it as UTF-8.") from None
    if not password or len(raw) > _MAX_PASSWORD_BYTES:
        raise StartError(f"MQTT: {place} holds no password. Put the password there, alone.")
    return password


def _tls_context(tls: Tls, plan: Plan) -> ssl.SSLContext:
    files = {key: plan.resolve(path) for key, path in tls if path}
    for key, path in files.items():
        _read(path, file_named(f"tls.{key}", getattr(tls, key), path))
    try:
        context = ssl.create_default_context(cafile=files.get("ca_file"))
    except OSError:
        message = f"MQTT: tls.ca_file {files.get('ca_file')} holds no certificate. Give it as PEM."
        raise StartError(message) from None
    if "cert_file" in files:
        try:
            # Without a passphrase to try, OpenSSL would wait for one at the terminal.
            context.load_cert_chain(files["cert_file"], files.get("key_file"), password="")
        except OSError:
            raise StartError(
                f"MQTT: tls.cert_file {files['cert_file']} and its key cannot be used. "
                "Give a matching pair, as PEM and without a passphrase."
            ) from None
    return context


def _read(path: Path, place: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MAX_PASSWORD_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        cure = "Give a path from the mapping's folder, to a file that the gateway's user may read."
        raise StartError(f"MQTT: cannot read {place}: {cause}. {cure}") from None
