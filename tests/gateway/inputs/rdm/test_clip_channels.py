from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import SavedChanges
from mappings.compiling.channels import channel_layout
from tests.support.bench import plan_of, strip


def test_a_new_personality_moves_no_channel_of_a_clip():
    plan = plan_of(
        {
            "inputs": {"artnet": {"rdm": "write"}},
            "strips": {"s": strip(4)},
            "segments": {"a": {"strip": "s", "artnet": {"universe": 0}}},
        }
    )
    was = {"universe": 0, "address": 1, "mode": "rgb"}
    change = {"kind": "patch", "target": "a", "was": was, "now": was | {"mode": "rgbw"}}
    changed = amended(plan, SavedChanges.model_validate({"changes": [change]}).changes).plan
    assert changed.segments["a"].patches[0].mode == "rgbw"
    assert channel_layout(changed).channels == 12
