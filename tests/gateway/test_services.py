import asyncio
import errno
import importlib
import threading
from contextlib import asynccontextmanager
from typing import get_type_hints

import pytest

from gateway.handles import Plans
from gateway.protocols import osc
from gateway.runtime.errors import StartError
from gateway.runtime.faults import Faults
from gateway.runtime.input_stats import InputStats
from gateway.runtime.tasks import Tasks
from gateway.services import SERVICES, Service, Services
from mappings.model.osc import MAX_ADDRESS_LENGTH
from tests.support.controls import foyer, plan_of


@pytest.fixture
def plan(tmp_path):
    return plan_of(tmp_path, foyer())


async def test_a_new_service_takes_one_line_and_is_handed_only_what_it_names(plan, monkeypatch):
    @asynccontextmanager
    async def serve(settings, *, desk, stats, reporter):
        reporter.report(f"{settings.name} has {desk} and the stats of {stats.title}")
        yield

    monkeypatch.setattr("gateway.inputs.serve", serve, raising=False)
    monkeypatch.setitem(SERVICES, "new", Service("New", "gateway.inputs", lambda p: p.mapping))
    faults = Faults()
    services = Services(
        Tasks(), faults, {"new": InputStats("New")}, desk="a desk", owners="unasked"
    )
    async with services.switching_to(plan):
        assert faults.by_name() == {"new": "Foyer has a desk and the stats of New"}
    await services.stop()
    assert faults.by_name() == {}


async def test_what_the_system_refuses_a_service_is_told_with_its_cure(plan, monkeypatch):
    def serve(settings):
        raise OSError(errno.EMFILE, "Too many open files")

    monkeypatch.setattr("gateway.inputs.serve", serve, raising=False)
    monkeypatch.setitem(SERVICES, "new", Service("New", "gateway.inputs", lambda p: p.mapping))
    with pytest.raises(StartError, match=r"New cannot start: Too many open files\. .*ulimit"):
        async with Services(Tasks(), Faults(), {}).switching_to(plan):
            pass


def test_a_name_means_the_same_thing_to_every_service():
    kinds = {}
    for service in SERVICES.values():
        asked = get_type_hints(importlib.import_module(service.module).serve)
        del asked["settings"]
        for name, kind in asked.items():
            assert kinds.setdefault(name, kind) == kind, f"{service.title}: {name}"


def test_a_service_that_stops_leaves_the_faults_of_its_successor():
    faults = Faults()
    old = faults.reporter("web")
    old.__enter__().report("old")
    with faults.reporter("web") as new:
        new.report("new")
        old.__exit__(None, None, None)
        assert faults.by_name() == {"web": "new"}


def test_faults_about_different_things_come_and_go_by_themselves():
    faults = Faults()
    with faults.reporter("osc") as reporter:
        news = [reporter.report(f"no {each}", about=each) for each in ("tablet", "phone", "tablet")]
        assert news == [True, True, False]
        assert faults.by_name() == {"osc": "no tablet; no phone"}
        reporter.clear(about="tablet")
        assert faults.by_name() == {"osc": "no phone"}


async def test_tables_are_made_off_the_loop_and_change_only_with_the_plan(plan, tmp_path):
    plans, heard = Plans(plan), []

    def title_of(plan):
        assert threading.current_thread() is not threading.main_thread()
        return plan.title

    async with plans.deriving(title_of) as title:
        plans.changed.connect(lambda _: heard.append(title.value))
        prepared = await asyncio.to_thread(plans.prepare, plan_of(tmp_path, foyer(name="Hall")))
        assert (plans.current, title.value) == (plan, "Foyer")
        plans.adopt(prepared)
    assert heard == ["Hall"]
    assert plans.prepare(plan).values == {}


def test_every_osc_address_that_a_mapping_may_bind_can_be_received():
    address = "/".ljust(MAX_ADDRESS_LENGTH, "a")
    assert osc.parse(osc.build(address, (1,)))[0].address == address
