"""Listens for OSC on UDP and TCP, and tells the feedback targets of every change."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import Any

from gateway.handles import Plans
from gateway.inputs.osc.addresses import address_space
from gateway.inputs.osc.answers import Reply
from gateway.inputs.osc.backlog import Backlog
from gateway.inputs.osc.dispatcher import ClientState, Dispatcher
from gateway.inputs.osc.feedback import Feedback
from gateway.inputs.osc.tcp import listening
from gateway.network.udp import Address, UdpPort
from gateway.runtime.faults import Reporter
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from mappings.model.osc import OscInput


@asynccontextmanager
async def serve(
    settings: OscInput,
    *,
    desk: Desk,
    plans: Plans,
    stats: InputStats,
    reporter: Reporter,
    tasks: Tasks,
    keep: dict[str, Any],
) -> AsyncIterator[None]:
    def receive(packet: bytes, sender: Address, now: float, reply: Reply | None = None) -> None:
        reply = reply or (lambda answer: port.send(answer, sender))
        dispatcher.receive(packet, sender[0], sender[1], now, reply)

    client_state: ClientState = keep.setdefault("memory", ClientState())
    async with AsyncExitStack() as stack:
        enter, backlog, feedback = stack.enter_async_context, Backlog(stats, receive), None
        addresses = await enter(plans.deriving(address_space))
        dispatcher = Dispatcher(desk, stats, addresses.value, client_state)
        stack.callback(plans.changed.connect(lambda _: dispatcher.configure(addresses.value)))
        port = stack.enter_context(closing(UdpPort(settings, stats, backlog.add, shared=False)))
        if settings.feedback:
            feedback = Feedback(desk, settings.feedback, port.send, reporter, client_state.echoes)
        await enter(tasks.running(dispatcher.run_due_bundles(), "OSC time tags"))
        await enter(tasks.running(backlog.run(), "OSC"))
        await enter(listening(settings, stats, receive))
        if feedback:
            await enter(feedback.running(plans, tasks))
        yield
