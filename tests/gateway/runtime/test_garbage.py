"""The gateway freezes its heap after the start, so what a reload replaces must be in no cycle."""

import asyncio
import gc

from gateway.app import Gateway
from gateway.inputs.osc.addresses import AddressSpace
from gateway.network.udp import UdpPort
from gateway.output.writer import Writer
from tests.support.bench import plan_of, strip
from tests.support.ports import free_port
from tests.support.waiting import eventually


def test_replaced_writers_and_ports_are_freed_without_a_collection():
    port, osc_port = free_port(), free_port()

    def plan(turn):
        return plan_of(
            {
                "web": False,
                "inputs": {
                    "ddp": {"bind": "127.0.0.1", "port": port, "timeout": 5 + turn},
                    "osc": {"bind": "127.0.0.1", "port": osc_port, "allow": [f"127.0.0.{turn}"]},
                },
                "strips": {"s": strip(1 + turn)},
                "segments": {"a": {"strip": "s", "ddp": {"offset": 0}}},
            }
        )

    def count():
        return sum(type(each) in (Writer, UdpPort, AddressSpace) for each in gc.get_objects())

    async def scenario():
        plans = map(plan, range(6))
        gateway = Gateway(next(plans), lambda: next(plans), remember=False)
        async with gateway.running():
            at_first = count()
            for _ in range(5):
                assert await gateway.reload() is None
            # The outputs may keep the last one that they retired.
            eventually(lambda: count() <= at_first + 1, what="the old ones to be freed")

    gc.collect()
    gc.disable()
    try:
        asyncio.run(scenario())
    finally:
        gc.enable()
