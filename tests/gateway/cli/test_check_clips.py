import json
import os

import pytest

from gateway.cli.run.demo import WELCOME, load_demo
from gateway.show.clips.info import examine
from gateway.show.clips.inspection import clip_files, clip_warnings
from tests.support.cli import mapping_file, pixelgate, strip
from tests.support.fseq import version_2


def checked(folder, data, *args, **clip):
    if data is not None:
        (folder / "w.fseq").write_bytes(data)
    rig = {"strips": {"s": strip(pixels=10)}, "segments": {"a": {"strip": "s"}}}
    path = mapping_file(folder, **rig, clips={"winter": {"file": "w.fseq"} | clip})
    result = pixelgate("check", path, *args)
    assert result.exit_code == 0
    return result


def of(channels, **options):
    return version_2([bytes(channels)] * 100, **options)


def test_a_clip_that_fits_is_listed_with_its_length(tmp_path):
    result = checked(tmp_path, of(30))
    assert "winter w.fseq 0:02.5 1 to 30 1 to 30" in " ".join(result.stdout.split())
    assert not result.stderr
    assert not checked(tmp_path, of(90), channel=31).stderr


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (of(20), "needs 30 channels for its segments, 1 to 30, but w.fseq has 1 to 20, so 10 stay"),
        (of(36), "so 6 are not shown"),
        (of(30, ranges=[(600, 30)]), "so 30 stay dark. Set channel: 601."),
        (of(30)[:-1], "w.fseq is cut short"),
        (of(30)[:-9] + bytes(9), "w.fseq is damaged"),
        (None, "w.fseq cannot be read: No such file"),
    ],
    ids=["short", "long", "sparse", "cut", "damaged", "missing"],
)
def test_a_file_that_does_not_fit_is_a_warning_with_its_line(tmp_path, data, said):
    warning = " ".join(checked(tmp_path, data).stderr.split())
    assert said in warning
    assert "mapping.yaml:18: warning" in warning
    assert len(json.loads(checked(tmp_path, data, "--json").stdout)["warnings"]) == 1


def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "w.fseq")
    assert "is not an FSEQ file" in checked(tmp_path, None).stderr


def test_the_demo_makes_a_clip_that_fits_its_sign():
    plan = load_demo()
    (path,) = clip_files(plan).values()
    assert clip_warnings(plan, {path: examine(path)}) == []
    assert [step.play for step in plan.mapping.playlists[WELCOME.name].steps] == [None, "marquee"]
