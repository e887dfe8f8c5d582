"""Reloads freeze the heap, and what they replace must be freed all the same."""

import asyncio
import gc
import weakref

import pytest

from gateway.app import Gateway
from gateway.inputs.osc.addresses import AddressSpace
from gateway.network.udp import UdpPort
from gateway.output.writer import Writer
from gateway.runtime import garbage
from tests.support.bench import plan_of, strip
from tests.support.ports import free_port
from tests.support.waiting import eventually


class Knot:
    def __init__(self, objects):
        self.itself, self.load = self, [[] for _ in range(objects)]


@pytest.fixture(autouse=True)
def _own_freezer(monkeypatch):
    monkeypatch.setattr(garbage, "_freezer", garbage._Freezer())
    gc.collect()
    yield
    gc.unfreeze()


@pytest.mark.parametrize(("objects", "is_swept"), [(1000, True), (1, False)])
def test_frozen_cycles_are_swept_up_only_once_they_have_piled_up(objects, is_swept):
    knots = []
    for _ in range(100):
        with garbage.long_lived():
            knot = Knot(objects)
            knots.append(weakref.ref(knot))
    assert (knots[0]() is None) == is_swept


def test_replaced_writers_and_ports_are_freed_without_a_sweep():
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
        gc.unfreeze()
        return sum(type(each) in (Writer, UdpPort, AddressSpace) for each in gc.get_objects())

    async def scenario():
        plans = map(plan, range(6))
        gateway = Gateway(next(plans), lambda: next(plans), remember=False)
        async with gateway.running():
            at_first = count()
            for _ in range(5):
                assert await gateway.reload() is None
            # The rig may keep the last one that it retired.
            eventually(lambda: count() <= at_first + 1, what="the old ones to be freed")

    gc.disable()
    try:
        asyncio.run(scenario())
    finally:
        gc.enable()


def test_dismantling_frees_what_nobody_else_holds_and_leaves_the_rest_whole():
    freed, kept = [], {"levels": [1, 2, 3]}

    class Table:
        def __del__(self):
            freed.append(True)

    garbage.dismantle([{"tables": [Table(), Table()], "shared": kept}])
    assert (freed, kept) == ([True, True], {"levels": [1, 2, 3]})
