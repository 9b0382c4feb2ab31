"""Pages take turns, and none can hold up the others for long."""

import threading
import time

import pytest

from altcore.ui.jobs.turns import Turns

FOR_EVER = 60.0


def started(turns, session, log):
    def run():
        with turns.taken(session):
            log.append(session)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


def until(condition):
    deadline = time.monotonic() + FOR_EVER / 3
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_runs_go_in_the_order_in_which_they_came():
    turns, log = Turns(FOR_EVER), []
    with turns.taken("first"):
        for count, session in enumerate("abcde", start=1):
            started(turns, session, log)
            until(lambda count=count: turns.waiting == count)
        assert log == []
    until(lambda: len(log) == 5)
    assert log == list("abcde")


def test_a_slow_run_is_not_waited_for_to_its_end():
    turns, log = Turns(0.02), []
    with turns.taken("slow"):
        started(turns, "a", log), started(turns, "b", log)
        until(lambda: len(log) == 2)
    assert turns.waiting == 0


def test_a_session_does_not_wait_for_its_own_earlier_run():
    turns, log = Turns(FOR_EVER), []
    with turns.taken("a"):
        started(turns, "a", log).join(FOR_EVER / 3)
        assert log == ["a"]


def test_others_run_while_a_turn_is_lent_and_wait_again_after_it():
    turns, log = Turns(FOR_EVER), []
    with turns.taken("a"):
        with turns.lent():
            started(turns, "b", log).join(FOR_EVER / 3)
        late = started(turns, "c", log)
        until(lambda: turns.waiting == 1)
        assert log == ["b"]
    late.join(FOR_EVER / 3)
    assert log == ["b", "c"]


def test_a_run_that_fails_gives_up_its_turn():
    turns, log = Turns(FOR_EVER), []
    with pytest.raises(SystemExit), turns.taken("a"), turns.lent():
        raise SystemExit
    started(turns, "b", log).join(FOR_EVER / 3)
    assert log == ["b"]


def test_a_pause_ends_when_another_run_comes():
    turns, ended = Turns(FOR_EVER), threading.Event()

    def idle():
        with turns.taken("idle"):
            started(turns, "a", [])
            turns.pause(FOR_EVER)
        ended.set()

    threading.Thread(target=idle, daemon=True).start()
    assert ended.wait(FOR_EVER / 3)
