from contextlib import ExitStack

import pytest

from tests.support.controls import InProcess, foyer


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def start(mqtt, node=None, **sections):
            mapping = foyer(inputs={"mqtt": mqtt}, **sections)
            return stack.enter_context(InProcess(tmp_path, mapping, node))

        yield start
