"""Listens for DDP, and answers its status and config queries."""

import math
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from typing import Any

from gateway import VERSION
from gateway.handles import AfterBatch, Plans
from gateway.live.receivers import Receivers
from gateway.network.rate_limits import TokenBucket
from gateway.network.udp import Address, UdpPort
from gateway.protocols import ddp
from mappings.model.inputs import DdpInput
from mappings.plan import Plan


@asynccontextmanager
async def serve(
    settings: DdpInput, *, receivers: Receivers, after_batch: AfterBatch, plans: Plans
) -> AsyncIterator[None]:
    receiver, bucket = receivers.ddp, TokenBucket(burst=20, per_second=10)

    def handle(packet: bytes, sender: Address, now: float) -> None:
        message = ddp.parse(packet)
        if isinstance(message, ddp.Data):
            receiver.receive_data(message, sender[0], now, sender[1])
        elif message and bucket.spend(1, now):
            reply = ddp.reply(message, answers.value.get(message.id))
            port.send(reply, sender, port.return_path(sender[0]))
        elif message:
            receiver.stats.drop("over_limit", "queries, because they come too often")

    async with plans.deriving(_answers) as answers:
        port = UdpPort(
            settings, receiver.stats, handle, shared=True, traced=True, after_batch=after_batch
        )
        with closing(port):
            yield


def _answers(plan: Plan) -> dict[int, dict[str, Any]]:
    """The answer to a query, for each ID that has one."""
    status = {"man": "pixelgate", "mod": plan.title, "ver": VERSION, "push": True}
    # xLights sizes its output as three channels for each light of each port. So one port
    # stands for all the patches, whatever their modes, gaps and overlaps.
    first = min((patch.first for patch in plan.patches("ddp")), default=0)
    lights = math.ceil((plan.ddp_bytes - first) / 3)
    port = {"port": 1, "ts": "0", "l": str(lights), "ss": first}  # xLights reads two as text
    return {ddp.ID_STATUS: {"status": status}, ddp.ID_CONFIG: {"config": {"ports": [port]}}}
