import json
import time

from tests.support.clips import counting
from tests.support.waiting import eventually

STEP_S = 0.25


def window(tmp_path):
    return {
        "state_dir": str(tmp_path / "state"),
        "strips": {"s": {"part": "NOM61S41ICSV", "pixels": 2}},
        "segments": {"all": {"strip": "s"}},
        "scenes": {"closed": {"segments": {"all": {"on": False}}}},
        "clips": {"winter": counting(tmp_path / "winter.fseq", 250, blue=7, step_ms=250)},
    }


def test_a_clip_resumes_where_it_would_be_until_a_scene_ends_it(gateway, tmp_path):
    (saved := tmp_path / "state/playing.json").parent.mkdir()
    began_at = time.time() - 3
    resume_point = {"name": "winter", "began_at": began_at}
    saved.write_text(json.dumps({"version": 1, "playing": resume_point}))
    running = gateway(window(tmp_path))

    running.wait_until(lambda: [c[2] for c in running.colours("s")] == [7, 7], "the clip")
    pixels = (frame.colours()[0] for frame in running.device("s").frames(0))
    first = next(number for number, _, blue in pixels if blue)
    assert 3 <= first * STEP_S <= time.time() - began_at

    running.post("/api/scene", {"scene": "closed"})
    running.wait_for_colours("s", (0, 0, 0))
    eventually(lambda: json.loads(saved.read_text())["playing"] is None, what="the end to be saved")
