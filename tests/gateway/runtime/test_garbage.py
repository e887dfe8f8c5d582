"""What a reload replaces is freed. The heap is frozen after the start, so cycles would stay."""

import asyncio
import gc

import aiohttp

from gateway.app import Gateway
from gateway.inputs.bindings.controls import Control
from gateway.inputs.osc.addresses import AddressSpace, controls_by_address
from gateway.inputs.osc.query.tree import Tree
from gateway.network.udp import UdpPort
from gateway.output.writer import Writer
from gateway.show.clips.info import ClipInfo
from gateway.show.looks.saved import SavedState
from gateway.state.file import StateFile
from mappings.plan import Plan
from tests.support.bench import plan_of, strip
from tests.support.clips import counting, shop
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


def alive(kind):
    gc.collect()
    return sum(type(each) is kind for each in gc.get_objects())


def with_oscquery(osc_port, query_port, turn=0):
    osc = {"bind": "127.0.0.1", "port": osc_port, "query": query_port}
    feedback = {"host": "127.0.0.1", "port": free_port()}
    return plan_of(
        {
            "web": False,
            "inputs": {"osc": osc | {"allow": [f"127.0.0.0/{8 + turn}"], "feedback": feedback}},
            "strips": {"s": strip(1)},
            "segments": {"a": {"strip": "s"}},
        }
    )


def test_a_replaced_server_that_has_had_requests_is_freed_with_its_plan():
    osc_port, query_port = free_port(), free_port()

    async def scenario():
        plans = (with_oscquery(osc_port, query_port, turn) for turn in range(7))
        gateway, counts = Gateway(next(plans), lambda: next(plans), remember=False), []
        async with gateway.running():
            for _ in range(2):
                for _ in range(3):
                    async with aiohttp.request("GET", f"http://127.0.0.1:{query_port}/") as answer:
                        assert answer.status == 200
                    assert await gateway.reload() is None
                counts.append((alive(Tree), alive(Plan)))
        assert counts[1] == counts[0]

    asyncio.run(scenario())


def test_osc_its_feedback_and_oscquery_share_one_table_of_addresses():
    async def scenario():
        plan, before = with_oscquery(free_port(), free_port()), alive(Control)
        addresses = len(controls_by_address(plan))
        async with Gateway(plan, lambda: plan, remember=False).running():
            assert alive(Control) - before <= addresses

    asyncio.run(scenario())


def test_what_was_known_of_clips_that_are_gone_is_forgotten(tmp_path):
    def plan(turn):
        clips = {"show": {"file": counting(tmp_path / f"{turn}.fseq")}}
        return plan_of(shop(web=False, clips=clips, segments={"a": {"strip": "s"}}))

    async def scenario():
        plans, before = map(plan, range(7)), alive(ClipInfo)
        gateway = Gateway(next(plans), lambda: next(plans), remember=False)
        async with gateway.running():
            for _ in range(6):
                assert await gateway.reload() is None
            assert 1 <= alive(ClipInfo) - before <= 2

    asyncio.run(scenario())


def test_a_state_file_keeps_no_copy_of_what_it_has_written(tmp_path):
    file = StateFile(tmp_path / "looks.json", SavedState)
    file.write(SavedState(master=0.5))
    assert file.path.read_bytes() not in vars(file).values()
