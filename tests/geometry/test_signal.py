import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from cinema.geometry.signal import Signal

seeds = st.integers(0, 10_000)


def uneven(seed, rows=40):
    return np.cumsum(np.random.default_rng(seed).uniform(0.02, 0.2, rows))


@given(seeds, st.integers(1, 30))
def test_it_passes_through_every_row(seed, rows):
    time, values = uneven(seed, rows), np.random.default_rng(seed).normal(size=(rows, 2))
    assert np.allclose(Signal(time, values).at(time), values)


@given(seeds)
def test_a_step_does_not_overshoot(seed):
    time = uneven(seed)
    curve = Signal(time, 1.0 * (np.arange(40) > seed % 39)).at(np.linspace(0, time[-1], 2000))
    assert curve.min() >= 0
    assert curve.max() <= 1 + 1e-12


@given(seeds)
def test_a_parabola_comes_back_on_uneven_steps_with_its_peak(seed):
    time = uneven(seed)
    between = np.linspace(time[0], time[-1], 500)
    assert np.allclose(Signal(time, (time - 2) ** 2).at(between), (between - 2) ** 2, atol=1e-9)


def test_the_slope_is_continuous_at_rows():
    time = uneven(0)
    signal = Signal(time, np.random.default_rng(0).normal(size=40))
    before, on, after = (signal.at(time[1:-1] + step) for step in (-1e-7, 0, 1e-7))
    assert np.allclose((on - before) / 1e-7, (after - on) / 1e-7, atol=0.01)


def test_smoothing_has_no_lag_and_keeps_a_steady_acceleration():
    time = np.linspace(0, 10, 1001)
    assert np.allclose(Signal(time, 3 * time).smoothed(0.5).at(time), 3 * time, atol=1e-6)
    curved = Signal(time, time**2).smoothed(0.5, keep_curves=True)
    assert np.allclose(curved.at(time), time**2, atol=2e-3)


def test_smoothing_removes_a_tone_that_plain_resampling_would_alias():
    time = np.linspace(0, 10, 10_001)
    assert np.abs(Signal(time, np.cos(20 * np.pi * time)).smoothed(0.5).at(time)).max() < 0.01
