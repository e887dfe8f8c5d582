"""`pixelgate run`: runs a gateway until a signal stops it."""

import asyncio
import gc
import logging
import os
import signal
import threading
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from gateway import VERSION
from gateway.app import Gateway, read_state_folder
from gateway.cli.common import EXIT_BAD_INPUT, EXIT_FAILED, NodeOption, warn
from gateway.cli.run.demo import WELCOME, edit_link, load_demo
from gateway.editing.backup.transaction import finish_restore
from gateway.handles import Fit
from gateway.runtime import logs
from gateway.runtime.allocator import use_one_arena
from gateway.runtime.certificates import no_root_certificates
from gateway.runtime.collector import long_lived
from gateway.runtime.errors import StartError, cannot_start
from gateway.runtime.watch import Watch
from gateway.services import preload
from hardware.errors import HardwareError
from mappings.errors import MappingError
from mappings.loader import load
from mappings.plan import Plan

log = logging.getLogger(__name__)

_STOP_SIGNALS = signal.SIGTERM, signal.SIGINT
_EXIT_WAIT_S = 0.5
"""How long the exit waits for threads, such as a reload's, once all is dark and saved."""


class LogFormat(StrEnum):
    """The choices of `--log-format`."""

    TEXT = "text"
    JSON = "json"


def run(
    file: Annotated[Path | None, typer.Argument(help="The mapping. Without one, the demo.")] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Drive chip models in place of the real buses.")
    ] = False,
    node: NodeOption = None,
    watch: Annotated[bool, typer.Option("--watch", help="Reload when the file is saved.")] = False,
    any_core: Annotated[
        bool, typer.Option("--any-core", hidden=True, help="No effect: any core is used anyway.")
    ] = False,
    log_format: Annotated[
        LogFormat, typer.Option(case_sensitive=False, help="JSON is one object a line.")
    ] = LogFormat.TEXT,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Log more.")] = False,
) -> None:
    """Run the gateway. SIGHUP reloads the mapping; SIGTERM blanks the strips and exits."""
    use_one_arena()
    logs.set_up(as_json=log_format is LogFormat.JSON, verbose=verbose)

    def fit(venue: Plan) -> Plan:
        plan = venue.for_node(node)
        return plan.simulated() if simulate else plan

    def load_plan() -> Plan:
        return fit(load(file) if file else load_demo())

    async def serve() -> int:
        if file:
            finish_restore(file)
        watched = Watch(file) if watch and file else None
        serving = _serve(load_plan, fit, watched, demo=not file, simulate=simulate)
        return await _until_stopped(serving)

    try:
        with asyncio.Runner() as runner:
            code = runner.run(serve())
            leave = threading.Timer(_EXIT_WAIT_S, os._exit, [code])
            leave.start()
        leave.cancel()
    except MappingError as error:
        _refuse(error, log_format, EXIT_BAD_INPUT)
    except (StartError, HardwareError) as error:
        _refuse(error, log_format, EXIT_FAILED)
    except OSError as error:
        log.debug("Where the system refused:", exc_info=True)
        _refuse(cannot_start("pixelgate", error), log_format, EXIT_FAILED)
    raise typer.Exit(code)


def _refuse(error: Exception, log_format: LogFormat, code: int) -> NoReturn:
    if log_format is LogFormat.JSON:
        log.error("%s", error)  # in one record, since the log's rate limit would cut off lines
    else:
        for line in str(error).splitlines():
            warn(line)
    raise typer.Exit(code)


async def _until_stopped(serving: Coroutine[Any, Any, None]) -> int:
    """A signal cancels it wherever it is. A second one must not cut the blanking short."""
    task = asyncio.create_task(serving)
    for number in _STOP_SIGNALS:
        asyncio.get_running_loop().add_signal_handler(number, _cancel_once, task)
    await asyncio.wait([task])
    if task.cancelled():
        return 0
    task.result()
    return EXIT_FAILED


def _cancel_once(task: asyncio.Task[None]) -> None:
    if not task.cancelling():
        task.cancel()


async def _serve(
    load_plan: Callable[[], Plan], fit: Fit, watched: Watch | None, *, demo: bool, simulate: bool
) -> None:
    """Returns only if one of the gateway's tasks has died."""
    hung_up = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, hung_up.set)
    plan = await asyncio.to_thread(load_plan)
    read = await asyncio.to_thread(read_state_folder, plan, remember=not demo, guest=simulate)
    gateway = Gateway(plan, load_plan, read=read, fit=fit)
    tasks = gateway.tasks

    async def reload_on_hangup() -> None:
        while await hung_up.wait():
            hung_up.clear()
            await gateway.reload()

    gc.collect()  # in full only now, since that would hold up a show
    with long_lived(), no_root_certificates():
        preload(gateway.plan)
    async with AsyncExitStack() as stack:
        await stack.enter_async_context(gateway.running())
        await stack.enter_async_context(tasks.running(reload_on_hangup(), "reload"))
        if watched:
            await stack.enter_async_context(tasks.running(watched.run(gateway.reload), "watch"))
        if demo:
            gateway.command(WELCOME)
        _announce(gateway.plan)
        link = edit_link(web) if demo and (web := plan.mapping.web) else None
        if link:
            log.info("To edit a copy of the demo: %s", link)
        if simulate or demo:
            from gateway.cli.run.view import show_in_terminal

            showing = show_in_terminal(
                gateway.plans, gateway.ownership, lambda: gateway.scheduler.writers, link
            )
            await stack.enter_async_context(tasks.running(showing, "view"))
        # What start-up made lives for ever. Frozen, it no longer lengthens each collection.
        gc.collect(1)
        gc.freeze()
        await tasks.failed.wait()
        for number in _STOP_SIGNALS:  # it is stopping already
            asyncio.get_running_loop().add_signal_handler(number, lambda: None)


def _announce(plan: Plan) -> None:
    pixels = sum(strip.pixels for strip in plan.strips.values())
    log.info("pixelgate %s runs %s: %d pixels", VERSION, plan.title, pixels)
    if web := plan.mapping.web:
        log.info("Dashboard: %s", web.url)
