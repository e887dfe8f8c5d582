import math
import threading
import time

from gateway.output.alarms import Alarms
from gateway.output.pool import Job, WriterPool, _pool, wait_for_writers
from tests.support.waiting import eventually


def test_the_alarms_thread_outlasts_a_test_that_moves_the_clock(monkeypatch):
    alarms, rang, now = Alarms(), threading.Event(), time.monotonic()
    monkeypatch.setattr(time, "monotonic", lambda: now - 3600)
    alarms.set(now, lambda _: rang.set())
    assert rang.wait(10)


def test_jobs_that_hang_hold_up_no_other():
    free, finished = threading.Event(), []

    def hang(_):
        free.wait()

    for turn in [hang] * 20 + [finished.append]:
        Job().start(turn)
    try:
        eventually(lambda: finished)
    finally:
        free.set()


def test_no_wake_is_lost_and_no_job_is_in_two_turns_at_once():
    job, inside, state = Job(), threading.Lock(), {"wanted": 0, "seen": 0, "clashes": 0}

    def turn(_):
        state["clashes"] += not inside.acquire(False)
        state["seen"] = state["wanted"]
        time.sleep(0)
        inside.release()
        return None if state["seen"] < 0 else math.inf

    job.start(turn)
    for wanted in [*range(1, 2001), -1]:
        state["wanted"] = wanted
        job.wake()
        if wanted % 100 == 0 or wanted < 0:
            eventually(lambda wanted=wanted: state["seen"] == wanted)
    assert not state["clashes"]


def test_a_job_gets_its_turn_when_it_is_due_though_it_had_asked_for_a_later_one():
    job, waits, turns = Job(), [3600, 0.01, 0, None], []

    def turn(now):
        turns.append(now)
        return None if (wait := waits.pop(0)) is None else now + wait

    job.start(turn)
    eventually(lambda: turns)
    job.wake()
    eventually(lambda: not waits)
    assert turns[2] >= turns[1] + 0.01


def test_the_wait_lasts_until_every_queued_job_is_in_its_turn_even_if_it_hangs(monkeypatch):
    monkeypatch.setattr("gateway.output.pool._LONGEST_WAIT_S", 60)
    monkeypatch.setattr("gateway.output.pool._BACKLOG_S", 0)
    free, begun, jobs = threading.Event(), [], [Job() for _ in range(50)]

    def turn(_):
        begun.append(True)
        if len(begun) <= len(jobs):
            return math.inf
        free.wait()
        return None

    for job in jobs:
        job.start(turn)
    eventually(lambda: len(begun) == len(jobs))
    for job in jobs:
        job.wake()
    began_at = time.monotonic()
    wait_for_writers()
    still_waiting = len(_pool._queue)
    assert time.monotonic() - began_at < 59, "only the time-out ended the wait"
    eventually(lambda: len(begun) == 2 * len(jobs))
    free.set()
    assert not still_waiting


def test_there_is_no_wait_for_a_job_that_has_only_just_been_queued(monkeypatch):
    monkeypatch.setattr("gateway.output.pool._LONGEST_WAIT_S", 30)
    monkeypatch.setattr("gateway.output.pool._BACKLOG_S", 30)
    pool_without_threads, began_at = WriterPool(), time.monotonic()
    pool_without_threads.put(Job())
    pool_without_threads.wait_if_behind()
    assert time.monotonic() - began_at < 29, "only the time-out ended the wait"


def test_one_thread_takes_the_turns_of_jobs_that_are_woken_one_at_a_time(monkeypatch):
    monkeypatch.setattr("gateway.output.pool._pool", pool := WriterPool())
    jobs, threads = [Job() for _ in range(5)], []

    def turn(_):
        threads.append(threading.current_thread())
        return math.inf if len(threads) <= 2 * len(jobs) else None

    for job in jobs:
        job.start(turn)
    eventually(lambda: len(threads) == len(pool._resting) == len(jobs))
    for turns, job in enumerate(jobs, len(jobs) + 1):
        job.wake()
        eventually(lambda turns=turns: (len(threads), len(pool._resting)) == (turns, len(jobs)))
    assert len(set(threads[len(jobs) :])) == 1
    for job in jobs:
        job.wake()
    eventually(lambda: len(threads) == 3 * len(jobs))


def test_threads_leave_with_their_jobs():
    def pool():
        return sum(thread.name == "writer" for thread in threading.enumerate())

    before = pool()
    for _ in range(30):
        Job().start(lambda _: None)
    eventually(lambda: pool() <= before)
