import gc
import signal
from contextlib import ExitStack

import pytest

from tests.support.broker import broker  # noqa: F401
from tests.support.gateway import Gateway
from tests.support.hosts import Lan
from tests.support.private_net import relay_if_marked


def pytest_configure(config):
    config.addinivalue_line(
        "markers", "private_net: run in a network of its own, where multicast and broadcast stay"
    )
    # A background job ignores Ctrl-C, and so would the commands that the tests start.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What collecting makes lasts for the whole run, so no search for garbage need visit it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items[:] = map(relay_if_marked, items)


@pytest.fixture
def gateway(request, tmp_path):
    """Starts `pixelgate run` on a mapping: see tests/support/gateway.py.

    With `wait=False` it does not wait for the listeners, which suits a start that should fail.
    """
    private = request.node.get_closest_marker("private_net") is not None
    started = []

    with ExitStack() as stack:

        def start(mapping, *args, wait=True, **options):
            folder = tmp_path / f"gateway{len(started)}"
            running = Gateway(folder, mapping, *args, private=private, **options)
            started.append(running)
            stack.callback(running.close)
            running.start(wait=wait)
            return running

        yield start

    log = "\n".join(running.log() for running in started)
    print(log)
    if "Traceback (most recent call last)" in log:
        pytest.fail(f"the gateway logged a traceback:\n{log}", pytrace=False)


@pytest.fixture
def lan():
    """In a private network, `lan.add()` gives another host."""
    with Lan() as switch:
        yield switch
