"""Listens for OSC on UDP and TCP, and tells the feedback targets of every change."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import Any

from gateway.handles import Plans
from gateway.inputs.osc.addresses import AddressSpace
from gateway.inputs.osc.answers import Reply
from gateway.inputs.osc.backlog import Backlog
from gateway.inputs.osc.dispatcher import Dispatcher, Memory
from gateway.inputs.osc.feedback import Feedback
from gateway.inputs.osc.tcp import listening
from gateway.network.udp import Address, UdpPort
from gateway.runtime.faults import Reporter
from gateway.runtime.tally import Tally
from gateway.runtime.tasks import Tasks
from gateway.show.desk import Desk
from mappings.model.osc import OscInput


@asynccontextmanager
async def serve(
    settings: OscInput,
    *,
    desk: Desk,
    plans: Plans,
    tally: Tally,
    reporter: Reporter,
    tasks: Tasks,
    keep: dict[str, Any],
) -> AsyncIterator[None]:
    def receive(packet: bytes, sender: Address, now: float, reply: Reply | None = None) -> None:
        reply = reply or (lambda answer: port.send(answer, sender))
        dispatcher.receive(packet, sender[0], sender[1], now, reply)

    memory: Memory = keep.setdefault("memory", Memory())
    async with AsyncExitStack() as stack:
        enter, backlog, feedback = stack.enter_async_context, Backlog(tally, receive), None
        addresses = await enter(plans.deriving(AddressSpace))
        dispatcher = Dispatcher(desk, tally, addresses.value, memory)
        stack.callback(plans.changed.connect(lambda _: dispatcher.configure(addresses.value)))
        port = stack.enter_context(closing(UdpPort(settings, tally, backlog.add, shared=False)))
        if settings.feedback:
            feedback = Feedback(desk, settings.feedback, port.send, reporter, memory.echoes)
        await enter(tasks.running(dispatcher.keep_time(), "OSC time tags"))
        await enter(tasks.running(backlog.work_off(), "OSC"))
        await enter(listening(settings, tally, receive))
        if feedback:
            await enter(feedback.running(plans, tasks))
        yield
