"""Listens for DDP, and answers its status and config queries."""

import math
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import TYPE_CHECKING, Any

from gateway import VERSION
from gateway.network.budget import Budget
from gateway.network.udp import Address, live_port
from gateway.protocols import ddp
from mappings.model.inputs import DdpInput
from mappings.plan import Plan

if TYPE_CHECKING:
    from gateway.app import Gateway


@asynccontextmanager
async def serve(gateway: "Gateway", settings: DdpInput) -> AsyncIterator[None]:
    receiver, budget = gateway.receivers.ddp, Budget(burst=20, per_second=10)

    def handle(packet: bytes, sender: Address, now: float) -> None:
        message = ddp.parse(packet)
        if isinstance(message, ddp.Data):
            receiver.receive_data(message, sender[0], now)
        elif message and budget.spend(1, now):
            port.send(ddp.reply(message, _answer(message.id, gateway.plan)), sender)
        elif message:
            receiver.tally.drop("over_limit")

    with closing(
        live_port(settings, receiver.tally, handle, gateway.scheduler.mind_deadlines)
    ) as port:
        yield


def _answer(asked: int, plan: Plan) -> dict[str, Any] | None:
    if asked == ddp.ID_STATUS:
        return {"status": {"man": "pixelgate", "mod": plan.title, "ver": VERSION, "push": True}}
    if asked == ddp.ID_CONFIG:
        # xLights sizes its output as three channels for each light of each port. So one port
        # stands for all the patches, whatever their modes, gaps and overlaps.
        first = min((patch.first for patch in plan.patches("ddp")), default=0)
        port = {"port": 1, "ts": 0, "l": math.ceil((plan.ddp_bytes - first) / 3), "ss": first}
        return {"config": {"ports": [port]}}
    return None
