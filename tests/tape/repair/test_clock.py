from dataclasses import replace

import numpy as np
import pytest

from cinema.tape.columns.findings import Binding
from cinema.tape.columns.ids import rider_rows
from cinema.tape.formats.text.dates import clock_column
from cinema.tape.repair.clock import ClockFault, clock_zero, row_times
from tests.tape.columns.tables import bound, case, kinds, refusal_of, settings_of, table_of

TIME = np.arange(400) / 25
ROWS = np.arange(400)


def clock_of(table, *flags):
    readings, findings = bound(table, *flags)
    time = readings.get("time")
    clock, told = row_times(table, time, settings_of(*flags).rate, clock_zero(time))
    return clock, findings + told


def log(times, name="time"):
    return table_of({name: times, "roll": 0.1})


@pytest.mark.parametrize(
    ("name", "flags", "seconds"),
    [
        ("bracketed-time.csv", (), 4.9),
        ("bracketed-time.csv", ("--rate", "10"), 4.9),
        ("millisecond-of-second.csv", (), 1.96),
        ("millisecond-of-second.csv", ("--rate", "25"), 1.96),
        ("seconds-taken-for-hhmmss.csv", (), 119),
        ("two-records-swapped.fit", (), 39),
    ],
)
def test_cases(name, flags, seconds):
    time = clock_of(case(name), *flags)[0].time
    assert (time[0], time[-1]) == pytest.approx((0, seconds))
    assert (np.diff(time) > 0).all()


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("time", (40 * ROWS + 120) % 1000),
        ("time", (40_000 * ROWS) % 1_000_000),
        ("millis", (40 * ROWS + 60_000) % 2**16),
        ("time", (40 * ROWS + 60_000) % 2**16 - 2**15),
        ("micros", (40_000 * ROWS + 2**32 - 5e6) % 2**32),
        ("time", (TIME + 86_390) % 86_400),
        ("time", (TIME + 55) % 60),
    ],
)
def test_a_counter_that_wraps_runs_on(name, counts):
    (time, _), findings = clock_of(log(counts, name))
    assert time - time[0] == pytest.approx(TIME, abs=1e-6)
    assert Binding.CLOCK_WRAPS in kinds(findings)


@pytest.mark.parametrize("start", [1200, 1.6e9])
@pytest.mark.parametrize("wild", [0, 4e9, np.inf])
@pytest.mark.parametrize("bad", [[0], [399], [100], [7, 8, 9, 200], list(range(20))])
def test_a_wild_time_costs_its_row(start, wild, bad):
    (time, rows), findings = clock_of(log(np.where(np.isin(ROWS, bad), wild, start + TIME)))
    assert rows.tolist() == np.delete(ROWS, bad).tolist()
    assert time == pytest.approx(TIME[rows] - TIME[rows[0]], abs=1e-6)
    assert findings


def test_a_time_that_is_a_little_wrong_costs_its_row():
    (_, rows), findings = clock_of(log(np.where(ROWS == 50, 9.01, TIME)))
    assert (50 in rows, len(rows), findings[0].place) == (False, 399, "row 51")


@pytest.mark.parametrize("order", [np.r_[1, 0, 2:400], np.r_[0:9, 11, 10, 9, 12:400], ROWS ^ 1])
@pytest.mark.parametrize("start", [0, 1.6e9])
def test_swapped_records_are_put_in_order(order, start):
    (time, rows), findings = clock_of(log(start + TIME[order]))
    assert order[rows].tolist() == ROWS.tolist()
    assert (time, kinds(findings)) == (pytest.approx(TIME, abs=1e-6), [ClockFault.DISORDER])


def test_the_newest_row_may_come_first():
    assert clock_of(log(TIME[::-1]))[0].rows.tolist() == ROWS[::-1].tolist()


@pytest.mark.parametrize(
    "times",
    [np.r_[TIME[:200], TIME[:200]], np.r_[TIME[:390], TIME[:10]], np.full(400, 3), ["noon"] * 400],
)
@pytest.mark.parametrize("named", [(), ("--column", "time=time")])
def test_a_bad_clock_is_refused_with_a_rate_that_cures(times, named):
    refusal = refusal_of(clock_of, log(times), *named)
    (time, _), _ = clock_of(log(times), *named, *refusal.flags)
    is_known = len(set(times)) > 1
    assert time == pytest.approx(TIME if is_known else ROWS / 100)
    assert is_known or "for example" in str(refusal)


def test_numbered_runs_are_offered_as_riders():
    table = table_of({"time": TIME % 8, "run": ROWS // 200, "roll": 0})
    flags = refusal_of(clock_of, table).flags
    assert list(rider_rows(table, settings_of(*flags))[0]) == ["0", "1"]


def test_a_tape_of_weeks_is_asked_for_its_unit():
    table = table_of({"time": 1e6 * TIME, "speed": 5})
    assert clock_of(table, *refusal_of(clock_of, table).flags)[0].time == pytest.approx(TIME)


def test_a_rate_beats_a_good_clock_unless_that_is_named():
    (time, _), (finding,) = clock_of(log(TIME), "--rate", "50")
    assert time == pytest.approx(TIME / 2)
    (time, _), findings = clock_of(log(TIME), "--rate", "50", *finding.cure.flags)
    assert (time, kinds(findings)) == (pytest.approx(TIME), [Binding.RATE_UNUSED])


def test_a_header_that_describes_the_clock_keeps_its_gap():
    times = TIME + (ROWS > 99)
    table = replace(log(times), header=[("line 1", "rate: 25 Hz")])
    assert clock_of(table, "--rate", "25")[0].time == pytest.approx(times)


@pytest.mark.parametrize(("step", "flags"), [(40, ()), (1, ("--rate", "25"))])
def test_a_guess_about_the_clock_can_be_undone(step, flags):
    _, (finding,) = clock_of(log(step * ROWS), *flags)
    assert clock_of(log(step * ROWS), *flags, *finding.cure.flags)[0].time[1] == step


def test_a_coarse_clock_with_a_short_first_tick_and_a_pause():
    true = TIME + 0.6 + 30 * (ROWS >= 210)
    (time, _), _ = clock_of(log(1.6e9 + np.floor(true + 1e-9)))
    assert time == pytest.approx(true - 0.6, abs=1e-6)


def test_ros_seconds_and_nanoseconds_are_joined():
    true = TIME**1.1
    stamp = {"header.stamp.sec": 1.6e9 + true // 1, "header.stamp.nanosec": true % 1 * 1e9}
    assert clock_of(table_of(stamp | {"roll": 0}))[0].time == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        *("[2020-06-13 14:52:40.5]", "13.06.2020 14:52:40,5", "6/13/2020 2:52:40.5 PM"),
        *("13/06/2020 14:52:40.5", "2020-06-13 16:52:40.500 +0200", "2020-06-13 14:52:40.5 UTC"),
    ],
)
def test_ways_to_write_a_date(text):
    assert clock_column([text])[0] == np.datetime64("2020-06-13T14:52:40.500").astype(float) / 1e3
