"""An edit of the real command's mapping, as the bus sees it."""

import time

from tests.support.editing import EDIT, editable

PART = {"part": "NOM61S41ICSV", "pixels": 2}


def test_an_edit_changes_one_strip_while_a_console_keeps_the_other_lit(gateway, tmp_path):
    running = gateway(
        {
            "web": editable(tmp_path),
            "strips": {"cove": PART, "bar": PART},
            "segments": {
                "cove": {"strip": "cove", "sacn": {"universe": 1}},
                "bar": {"strip": "bar"},
            },
        }
    )
    with running.stream("sacn", {1: bytes([255, 0, 0] * 2)}):
        running.wait_for_colours("cove", (255, 0, 0))
        began = time.monotonic()
        old = running.get("/api/mapping", headers=EDIT)
        new = old.text.replace('"strip": "bar"', '"strip": "bar", "sacn": {"universe": 1}')
        new = new.replace('"bar": {\n      "part"', '"bar": {"max_fps": 30,\n      "part"')
        headers = EDIT | {"If-Match": old.headers["ETag"]}
        assert running.request("PUT", "/api/mapping", new.encode(), headers=headers).status == 204
        running.wait_for_colours("bar", (255, 0, 0))
        assert all(each == [(255, 0, 0)] * 2 for each in running.device("cove").history(began))
    running.restart()
    assert running.path.read_text() == new
    assert len(running.get("/api/mapping/history", headers=EDIT).json()["versions"]) == 2
