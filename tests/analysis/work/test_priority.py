"""The order of work. Events fix it, so no result depends on the machine's speed."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cfr_dash.analysis.work import priority
from cfr_dash.analysis.work.piecework import finished_pieces
from cfr_dash.data.storage.shelf import Shelf
from tests.servers import eventually

PATIENCE = 30


@pytest.fixture
def endless_turns(monkeypatch):
    monkeypatch.setattr(priority, "_LONGEST_CLICK", 2 * PATIENCE)
    monkeypatch.setattr(priority, "_LONGEST_PAUSE", 2 * PATIENCE)


def test_clicks_run_in_order_of_arrival_and_slow_work_after_them(endless_turns):
    order, slow_work_began = [], threading.Event()

    @priority.right_of_way()
    def click(name):
        order.append(name)

    def slow_work():
        slow_work_began.set()
        priority.give_way()
        order.append("slow work")

    with ThreadPoolExecutor(4) as pool, priority.right_of_way():
        pool.submit(slow_work)
        slow_work_began.wait(PATIENCE)
        for waiting, name in enumerate(("second", "third"), 2):
            pool.submit(click, name)
            eventually(lambda waiting=waiting: len(priority._line) == waiting)
        order.append("first")
    assert order == ["first", "second", "third", "slow work"]


def test_a_long_click_does_not_hold_up_the_next():
    with ThreadPoolExecutor(1) as pool, priority.right_of_way():
        assert pool.submit(priority.right_of_way()(lambda: "answered")).result(PATIENCE)


def test_a_click_that_fails_leaves_the_line():
    with pytest.raises(ZeroDivisionError), priority.right_of_way():
        raise ZeroDivisionError
    assert not priority._line


def test_a_click_lets_others_pass_while_it_waits_for_pieces_which_come_in_order(endless_turns):
    def recipe(part):
        @priority.right_of_way()
        def compute():
            return {"part": np.array(part), "ahead": np.array(len(priority._line) - 1)}

        return str(part), compute

    with priority.right_of_way():
        pieces = finished_pieces(range(20), recipe, Shelf(), np.inf)
    assert [piece["part"] for piece in pieces] == list(range(20))
    assert not any(piece["ahead"] for piece in pieces)


def test_no_request_waits_for_anothers_endless_work():
    started, finish = threading.Event(), threading.Event()

    def endless():
        started.set()
        finish.wait(PATIENCE)
        return {}

    def pieces(compute, seconds):
        return finished_pieces([0], lambda _: ("key", compute), Shelf(), seconds)

    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(pieces, endless, np.inf)
        assert started.wait(PATIENCE)
        quick = [pieces(lambda: {"done": np.ones(1)}, seconds) for seconds in (np.inf, PATIENCE)]
        assert (list(map(len, quick)), slow.done()) == ([1, 1], False)
        finish.set()
