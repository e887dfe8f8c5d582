"""Listens for DDP, and answers its status and config queries."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import TYPE_CHECKING, Any

from gateway import VERSION
from gateway.inputs.budget import Budget
from gateway.inputs.udp import Address, UdpPort
from gateway.protocols import ddp
from mappings.inputs import DdpInput
from mappings.plan import Plan

if TYPE_CHECKING:
    from gateway.app import Gateway

_MAX_LISTED_PORTS = 24
"""As many as fit in one packet."""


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

    with closing(UdpPort(settings, receiver.tally, handle, shared=True)) as port:
        yield


def _answer(asked: int, plan: Plan) -> dict[str, Any] | None:
    if asked == ddp.ID_STATUS:
        return {"status": {"man": "pixelgate", "mod": plan.title, "ver": VERSION, "push": True}}
    if asked == ddp.ID_CONFIG:
        patches = sorted(plan.patches("ddp"), key=lambda patch: patch.first)[:_MAX_LISTED_PORTS]
        ports = [
            {"port": number, "ts": 0, "l": len(patch.slots), "ss": patch.first}
            for number, patch in enumerate(patches, 1)
        ]
        return {"config": {"ports": ports}}
    return None
