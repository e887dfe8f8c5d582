"""Listens for OSC on UDP and TCP, and tells the feedback targets of every change."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import TYPE_CHECKING

from gateway.inputs.osc.backlog import Backlog
from gateway.inputs.osc.dispatcher import Dispatcher
from gateway.inputs.osc.feedback import Feedback
from gateway.inputs.osc.tcp import listening
from gateway.network.udp import Address, UdpPort
from mappings.model.osc import OscInput

if TYPE_CHECKING:
    from gateway.app import Gateway


@asynccontextmanager
async def serve(gateway: "Gateway", settings: OscInput) -> AsyncIterator[None]:
    tally, dispatcher = gateway.tallies["osc"], Dispatcher(gateway)
    backlog = Backlog(tally)

    def receive(packet: bytes, sender: Address, now: float) -> None:
        if not feedback.is_echo(packet, sender, now):
            dispatcher.receive(packet, sender[0])

    async with AsyncExitStack() as stack:
        port = stack.enter_context(closing(UdpPort(settings, tally, backlog.add, shared=False)))
        feedback = Feedback(gateway, settings.feedback, port.send)
        stack.callback(gateway.replanned.connect(dispatcher.configure))
        await stack.enter_async_context(gateway.tasks.running(dispatcher.keep_time(), "OSC cues"))
        await stack.enter_async_context(gateway.tasks.running(backlog.work_off(receive), "OSC"))
        await stack.enter_async_context(listening(settings, tally, receive))
        if settings.feedback:
            await stack.enter_async_context(feedback.running())
        yield
