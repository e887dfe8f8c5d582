"""How a connection to the broker ends, and what it then logs."""

import asyncio
import logging
import signal
import socket
import struct
from contextlib import suppress

import pytest
from aiomqtt import MqttError

from gateway.inputs.mqtt.client.connection import connected
from gateway.inputs.mqtt.client.credentials import Credentials
from mappings.model.mqtt import MqttInput


def connect(settings, receive=lambda *_: None):
    return connected(MqttInput(**settings), Credentials(None, None), "test", "status", receive)


def complaints(caplog):
    return [each.getMessage() for each in caplog.records if each.levelno >= logging.WARNING]


@pytest.mark.parametrize("request_name", ["subscribe", "unsubscribe"])
async def test_the_answer_to_a_cancelled_request_is_not_logged(broker, caplog, request_name):
    house = broker.client()
    async with connect(broker.settings) as connection:
        broker.signal(signal.SIGSTOP)
        with suppress(TimeoutError):
            async with asyncio.timeout(0.01):
                await getattr(connection, request_name)(["topic"])
        broker.signal(signal.SIGCONT)
        await connection.send("later", "")  # its answer comes after the late one
    house.wait_for("status", "offline")
    assert complaints(caplog) == []


async def test_a_reset_is_raised_and_not_logged_as_well(caplog):
    async def reset(reader, writer):
        await reader.read(1)
        no_linger = struct.pack("ii", 1, 0)
        writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, no_linger)
        writer.close()

    async with await asyncio.start_server(reset, "127.0.0.1", 0) as server:
        with pytest.raises(MqttError, match="hung up"):
            async with connect({"host": "127.0.0.1", "port": server.sockets[0].getsockname()[1]}):
                pass
    assert complaints(caplog) == []


async def test_an_error_in_handling_a_message_is_logged_and_ends_the_connection(broker, caplog):
    broker.client().publish("topic", "text", retain=True)

    async def subscribe_and_wait(connection):
        await connection.subscribe(["topic"])
        await asyncio.Event().wait()

    with pytest.raises(MqttError, match="lost"):
        async with connect(broker.settings, lambda *_: 1 / 0) as connection:
            await connection.unless_lost(subscribe_and_wait(connection))
    assert "division by zero" in caplog.text
