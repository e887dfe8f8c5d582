"""From the released version, installed by its own installer, to this checkout."""

import json

from tests.system.rig import BLUE, CLONE, GREEN, MAPPING, mapping, token_in

PACKAGES = "/opt/pixelgate/lib/python3.11/site-packages"
CMDLINE = "spidev.bufsiz=65536"


def test_an_upgrade_keeps_the_mapping_and_the_looks(rig, guest):
    rig.install("released")
    settings = mapping(pixels=8)
    settings["segments"] = {
        "all": {"strip": "cove", "count": 4},
        "far": {"strip": "cove", "offset": 4},
    }
    rig.write(settings)
    rig.as_pi("sudo systemctl enable --now pixelgate")
    rig.post("look", segment="far", on=True, color="#ff8800", brightness=0.5, effect="rainbow")
    rig.light(GREEN)
    released, written, before = rig.unit("MainPID"), guest.run(f"cat {MAPPING}"), rig.status()

    said = rig.install("checkout")

    rig.wait_for_start(after=released)
    for package in ("effects", "gateway", "hardware", "mappings"):
        guest.run(f"diff -r --exclude __pycache__ {CLONE}/{package} {PACKAGES}/{package}")
    assert guest.run(f"cat {MAPPING}") == written
    rig.wait_for_colour(GREEN)
    assert rig.board().relay_is_high
    after = rig.status()
    assert after["faults"] == {}
    for name, segment in before["segments"].items():
        assert segment["look"].items() <= after["segments"][name]["look"].items()
    assert guest.run(f"find {CLONE} -user root") == ""  # which would be in `git pull`'s way
    assert ("--allow-editing" in said, "#token" in said) == (True, False)
    assert guest.run("ls -A /etc/pixelgate") == "mapping.yaml"
    assert not rig.may_change(rig.unit("MainPID"), "/etc/pixelgate")

    rig.light(BLUE)
    guest.run("systemctl restart pixelgate")
    rig.wait_for_colour(BLUE)


def test_an_upgraded_install_can_be_opened_for_editing(rig, guest):
    rig.token = token_in(rig.as_pi("sudo deploy/install --allow-editing"))
    rig.edit(lambda text: text.replace('"pixels": 8', '"pixels": 7'))
    assert '"pixels": 7' in guest.run(f"cat {MAPPING}")
    assert json.loads(guest.run(rig.curl("api/patch")))["strips"][0]["pixels"] == 7
    assert not rig.may_change(rig.unit("MainPID"), "/etc/pixelgate/secrets")


def test_the_manuals_bufsiz_lets_a_long_frame_go_in_one_transfer(rig, guest):
    rig.reload(mapping(part="WS2812B", pixels=1000))
    guest.wait_until(lambda: rig.board().length > 1000 * 9, "a long frame in one transfer")
    assert rig.status()["warnings"] == []
