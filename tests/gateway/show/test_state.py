import asyncio
import threading
from types import SimpleNamespace

import pytest

from gateway.runtime.tasks import Tasks
from gateway.show.looks.saved import SavedState, read_looks, read_state
from gateway.show.looks.saver import remember_looks
from gateway.state import saver as saver_module
from gateway.state.file import StateFile
from gateway.state.saver import Saver
from mappings.model.commands import Play, SetBlackout, SetLook, SetMaster, SetPixels, Stop
from tests.support.bench import Bench, strip


@pytest.fixture
def bench():
    return Bench(
        {
            "strips": {"s": strip(4)},
            "segments": {"a": {"strip": "s", "count": 2}, "b": {"strip": "s", "offset": 2}},
        }
    )


@pytest.fixture
def writes(monkeypatch):
    """Records each write and its thread, with every wait shortened."""
    written, really_write = [], StateFile.write

    def write(file, state, merge):
        really_write(file, state, merge)
        written.append((state, threading.current_thread()))

    monkeypatch.setattr(StateFile, "write", write)
    for name in ("_GATHER_S", "_QUIET_S", "_RETRY_S"):
        monkeypatch.setattr(saver_module, name, 0.01)
    return written


def saver_of(bench, path, may_write=lambda: True):
    remember_looks(saver := Saver(read_looks(path), may_write), bench.desk)
    return saver


async def until(condition):
    async with asyncio.timeout(10):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.005)


def test_everything_on_the_desk_comes_back(bench, tmp_path):
    bench.command(
        SetLook(segment="a", kelvin=2700, effect="candle", speed=0.2, source="look"),
        SetPixels(segment="b", colors=["#01020304"]),
        SetMaster(level=0.3),
        SetBlackout(on=True),
    )
    read_looks(tmp_path / "new/looks.json").write(bench.desk.saved())
    assert read_state(tmp_path / "new/looks.json") == bench.desk.saved()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"version": 1, "loo',
        b"\xff\0",
        b"[]",
        b'{"version": 2}',
        b"[" * 9999,
    ],
)
def test_a_damaged_file_is_set_aside_with_a_warning(tmp_path, caplog, content):
    path = tmp_path / "looks.json"
    for number in (1, 2):
        path.write_bytes(content)
        file = read_looks(path)
        assert file.state == SavedState()
        file.set_aside_if_damaged()
        assert (tmp_path / f"looks.json.damaged-{number}").read_bytes() == content
    assert "is kept as looks.json.damaged-1" in caplog.text


async def test_a_burst_of_changes_is_one_write_off_the_event_loop(bench, tmp_path, writes):
    async with Tasks().running(saver_of(bench, tmp_path / "looks.json").run(), "saver"):
        for step in range(100):
            bench.command(SetMaster(level=step / 100))
        await until(lambda: writes)
    ((state, thread),) = writes
    assert state.master == 0.99
    assert thread is not threading.current_thread()


async def test_a_command_that_changes_nothing_writes_nothing(bench, tmp_path, writes):
    saver = saver_of(bench, tmp_path / "looks.json")
    bench.command(SetMaster(level=1))
    await saver.save()
    assert writes == []


async def test_endless_changes_are_written_rarely_and_the_last_one_soon(
    bench, tmp_path, writes, monkeypatch
):
    monkeypatch.setattr(saver_module, "_BURST_WRITES", 2)
    async with Tasks().running(saver_of(bench, tmp_path / "looks.json").run(), "saver"):
        ends_at, step = asyncio.get_running_loop().time() + 0.4, 0
        while asyncio.get_running_loop().time() < ends_at:
            bench.command(SetMaster(level=(step := step + 1) / 1e6))
            await asyncio.sleep(0)
        assert len(writes) <= 2
        await until(lambda: writes and writes[-1][0].master == step / 1e6)


async def test_a_folder_that_cannot_be_written_is_reported_once_and_retried(
    bench, tmp_path, writes, caplog
):
    (in_the_way := tmp_path / "state").touch()
    saver = saver_of(bench, in_the_way / "looks.json")
    async with Tasks().running(saver.run(), "saver"):
        bench.command(SetMaster(level=0.5))
        await until(lambda: saver.error)
        await asyncio.sleep(0.1)
        in_the_way.unlink()
        await until(lambda: not saver.error)
    assert read_state(in_the_way / "looks.json").master == 0.5
    assert caplog.text.count("cannot save looks") == 1


@pytest.mark.parametrize("by_reload", [True, False])
async def test_a_file_that_turns_up_is_kept_and_its_other_looks_stay(bench, tmp_path, by_reload):
    path = tmp_path / "card/looks.json"
    saver = saver_of(bench, tmp_path / "looks.json" if by_reload else path)
    theirs = SavedState(master=0.4, looks={name: {"on": True} for name in ("a", "b", "gone")})
    read_looks(path).write(theirs)
    saver.relocate(path, lambda: True)
    for speed in (0.2, 0.3):
        bench.command(SetLook(segment="a", speed=speed))
        await saver.save()
    assert read_state(path).looks == theirs.looks | {"a": bench.desk.looks["a"]}
    assert read_state(path).master == 0.4
    assert [read_state(each) for each in path.parent.glob("*.found-*")] == [theirs]


async def test_a_save_that_is_given_up_on_does_not_overlap_the_next(bench, tmp_path):
    asked, may_go_on = [], threading.Event()

    def may_write():
        asked.append(True)
        return may_go_on.wait(10)

    saver = saver_of(bench, path := tmp_path / "looks.json", may_write)
    for level in (0.1, 0.2):
        bench.command(SetMaster(level=level))
        saving = asyncio.create_task(saver.save())
        await until(lambda: asked)
        await asyncio.sleep(0.01)
        saving.cancel()
    assert len(asked) == 1
    may_go_on.set()
    await saver.save()
    assert read_state(path).master == 0.2


async def test_a_folder_that_hangs_is_a_fault_until_it_answers(bench, tmp_path, monkeypatch):
    monkeypatch.setattr(saver_module, "_HANG_S", 0.01)
    answers = threading.Event()
    saver = saver_of(bench, tmp_path / "looks.json", lambda: answers.wait(10))
    bench.command(SetMaster(level=0.5))
    saving = asyncio.create_task(saver.save())
    await until(lambda: saver.error)
    assert saver.error == f"cannot save looks in {tmp_path}: it does not answer"
    answers.set()
    await saving
    assert saver.error is None


async def test_a_file_that_cannot_be_read_is_not_replaced(bench, tmp_path):
    (path := tmp_path / "looks.json").symlink_to(path)  # not even root can read a loop
    saver = saver_of(bench, path)
    bench.command(SetMaster(level=0.5))
    await saver.save()
    assert "cannot save looks" in saver.error
    assert path.is_symlink()


@pytest.mark.parametrize("fade_s", [0, 5])
def test_a_looping_playlist_of_scenes_is_saved_at_its_start_and_its_end(
    tmp_path, monkeypatch, fade_s
):
    scenes = {each: {"segments": {"a": {"color": each}}} for each in ("red", "blue")}
    steps = [{"scene": each, "for": 2, "fade": fade_s} for each in scenes]
    rig = {"strips": {"s": strip(1)}, "segments": {"a": {"strip": "s"}}, "scenes": scenes}
    bench = Bench(rig | {"playlists": {"loop": {"loop": True, "steps": steps}}})
    monkeypatch.setattr(
        "gateway.show.looks.saver.time", SimpleNamespace(monotonic=bench.clock.time)
    )
    saver, saved = saver_of(bench, tmp_path / "looks.json"), []
    saver.mark = lambda: saved.append(saver.state())
    bench.command(Play(name="loop"))
    bench.wait(31)
    assert 1 <= len(saved) <= 2
    bench.command(SetLook(segment="a", brightness=0.5))
    assert saved[-1].looks["a"].brightness == 0.5
    bench.wait(2)
    bench.command(Stop())
    assert saved[-1].looks["a"].color == (1, 0, 0, 0)
