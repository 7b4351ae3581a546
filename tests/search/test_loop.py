"""Moves earn time by what they gain. The clock here is the test's own."""

import math
from contextlib import nullcontext
from types import SimpleNamespace

from hscp_excel.search import loop
from tests.search.operations import NO_HURRY


def seconds_given(monkeypatch, **gains):
    """To moves of a second each, in a search of 1,000. A gain depends on the time; None is never ready."""
    search = SimpleNamespace(own_gain=0.0, seconds_searched=1.0, step=lambda _: nullcontext())
    given = dict.fromkeys(gains, 0)
    monkeypatch.setattr(loop, "time", SimpleNamespace(monotonic=lambda: search.seconds_searched))

    def move(name, gain):
        def make(*_):
            search.own_gain += gain(search.seconds_searched)
            search.seconds_searched += 1
            given[name] += 1

        return SimpleNamespace(name=name, make=make, seconds_needed=lambda _: 1 if gain else math.inf)

    loop.improve(
        search, [move(*pair) for pair in gains.items()], NO_HURRY, lambda: search.seconds_searched > 1000
    )
    return given


def test_a_move_that_gains_gets_most_of_the_time_and_the_others_are_still_tried(monkeypatch):
    given = seconds_given(monkeypatch, useful=lambda _: 1, useless=lambda _: 0, unready=None)
    assert given["useful"] > 800 and given["useless"] > 50 and given["unready"] == 0


def test_time_passes_to_another_move_when_the_first_stops_gaining(monkeypatch):
    given = seconds_given(monkeypatch, early=lambda now: 100 * (now < 100), late=lambda now: now > 100)
    assert given["late"] > 700
