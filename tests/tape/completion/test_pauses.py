import numpy as np
import pytest

from cinema.rig.riding.fit import fit_rider
from cinema.rig.riding.seat import Seat
from tests.support import CASES, read
from tests.tape.completion.rides import completed, drift, path_of, peak_degrees, summed

PAUSED = np.append(np.arange(20.0), 140 + np.arange(20.0))


def stops_of(tape):
    fit = fit_rider(tape.bicycle)
    return [(stop.start, stop.end) for stop in Seat(tape, fit, fit.stations[0]).stops]


def test_the_pedals_rest_and_a_foot_goes_down_in_a_pause():
    tape = read(CASES / "auto-pause.fit")
    assert np.diff(tape["crank"]) == pytest.approx(2 * np.pi * 80 / 60, rel=0.05)
    assert stops_of(tape) == [pytest.approx((19, 140), abs=1)]


def test_a_gap_that_was_ridden_is_pedaled():
    tape = read({"time": PAUSED, "x": 5 * PAUSED, "y": 0, "speed": 5, "cadence": 60})
    assert tape["crank"] == pytest.approx(2 * np.pi * PAUSED)
    assert stops_of(tape) == []


def test_with_no_path_a_long_gap_is_a_stop():
    tape = read({"time": PAUSED, "speed": 5, "steer": 0, "cadence": 60})
    assert tape["x"] == pytest.approx(5 * np.arange(40))
    assert tape["crank"] == pytest.approx(2 * np.pi * np.arange(40))
    assert stops_of(tape) == [pytest.approx((19, 140), abs=1)]


def test_a_pause_in_a_bend_is_spent_upright():
    x, y, _ = path_of(np.arange(40.0), 5, 0.2)
    roll = completed(PAUSED, x=x, y=y)["roll"]
    assert peak_degrees(roll[19:21]) < 0.1
    assert roll[[10, 30]] == pytest.approx(np.arctan(1 / 9.81), abs=0.01)


def test_a_foot_stays_down_while_the_position_wanders():
    time = np.arange(200.0)
    x = summed(time, np.interp(time, [50, 55, 145, 150], [5, 0, 0, 5]))
    tape = read({"time": time, "x": x + drift(time, 2, 10, 1), "y": drift(time, 2, 10, 2)})
    assert stops_of(tape) == [pytest.approx((55, 145), abs=4)]


def test_with_only_a_cadence_it_pedals_on_the_spot():
    found = completed(np.arange(10.0), cadence=8)
    assert found["crank"][-1] == pytest.approx(72)
    assert not found["x"].any()
