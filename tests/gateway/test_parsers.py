"""Seeded damage for the parsers that have no property test beside their own."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from gateway.show.desk import Desk
from gateway.show.errors import CommandError, cause_of
from gateway.show.looks.saved import SavedState
from hardware.machine import Machine
from hardware.machine.pi import find_pi
from mappings.model.commands import COMMANDS
from tests.support.bench import plan_of, strip

PLAN = plan_of({"strips": {"a": strip(3)}, "segments": {"a": {"strip": "a"}}})
FIELDS = sorted({name for verb in COMMANDS.values() for name in verb.model_fields} | {"[key]"})
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["a", "#ff8800", "walk", "1e999", ""]),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(FIELDS), inner, max_size=2)
    ),
    max_leaves=6,
)
CONFIG_WORDS = [
    "\n",
    "=",
    ",",
    "[",
    "]",
    "include ",
    "core_freq",
    "dtparam",
    "spi",
    "²",
    "\0",
    "0x",
    "9",
]

seeded = settings(derandomize=True, deadline=None, max_examples=200)


@seeded
@given(st.dictionaries(st.sampled_from(FIELDS), VALUES, max_size=3), st.booleans())
def test_any_command_is_carried_out_or_refused_with_a_cause(fields, has_segment):
    desk = Desk(PLAN, SavedState(), 0)
    for model in COMMANDS.values():
        try:
            command = model.model_validate({"segment": "a"} | fields if has_segment else fields)
        except ValidationError as error:
            assert cause_of(error, model)  # noqa: PT017
            continue
        with suppress(CommandError):
            desk.apply([command], 0)
    assert SavedState.model_validate_json(desk.saved().model_dump_json()) == desk.saved()


@seeded
@given(st.lists(st.sampled_from(CONFIG_WORDS), max_size=12))
def test_no_line_in_config_txt_hides_the_ones_after_it(tmp_path_factory, words):
    root = tmp_path_factory.getbasetemp() / "pi"
    for folder in ("proc/device-tree", "boot"):
        (root / folder).mkdir(parents=True, exist_ok=True)
    (root / "proc/device-tree/model").write_text("Raspberry Pi 4 Model B")
    (root / "boot/config.txt").write_text("".join(words) + "\n[all]\ncore_freq=500\n", "utf-8")
    assert find_pi(Machine(root)).number("core_freq", 0) == 500
