"""Angles from a gyro's rates, without the drift of its bias."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import integral
from cinema.tape.completion.smoothing import bins_of, runs_of, smoothed

# Seconds that a stand must last to show the bias, and the most, in rad/s, that it may show.
_SHORTEST_STAND, _MOST_BIAS = 2.0, np.radians(6)
# On the move, a lasting rate of more than this is a bend of the road.
_MOST_BIAS_UNDER_WAY = np.radians(2)
# Seconds over which a wobble and a slalom average out, and how alike, in rad/s, straights are.
_WEAVING, _STRAIGHTNESS = (3, 11), 0.01
# Straights show the bias if they are this share of the ride, and last so many seconds.
_STRAIGHT_SHARE, _STRAIGHT_SECONDS = 0.25, 10


def fused(time: Floats, rate: Floats, reference: Floats, seconds: float) -> Floats:
    """An angle that follows the gyro's `rate` for some `seconds`, and `reference` for longer.

    The drift between the two is smoothed over the whole tape, so there is no lag, and a steady
    bias leaves no trace.
    """
    turned = integral(time, rate)
    return turned - smoothed(time, turned - reference, seconds)


def yaw_bias(time: Floats, rate: Floats, speed: Floats) -> Floats:
    """What the gyro reads at each stand, or else on the straights, or else nothing."""
    stands = [
        (time[start:end].mean(), np.median(rate[start:end]))
        for start, end in runs_of(speed == 0)
        if time[end - 1] - time[start] >= _SHORTEST_STAND
    ]
    readings = [stand for stand in stands if abs(stand[1]) < _MOST_BIAS]
    if readings:
        when, biases = np.transpose(readings)
        bias: Floats = np.interp(time, when, biases)
        return bias
    return np.full(len(time), _rate_on_straights(time, rate))


def _rate_on_straights(time: Floats, rate: Floats) -> float:
    """The rate that is most often held, if it is small and held for long."""
    each_second = bins_of(time, 1.0).means(rate)
    for seconds in _WEAVING:
        window = np.bartlett(seconds + 2)[1:-1]
        lasting = np.sort(np.convolve(each_second, window / window.sum(), mode="valid"))
        small = lasting[np.abs(lasting) < _MOST_BIAS_UNDER_WAY]
        alike = np.searchsorted(small, small + _STRAIGHTNESS) - np.arange(len(small))
        enough = max(_STRAIGHT_SHARE * len(lasting), _STRAIGHT_SECONDS)
        if len(each_second) > seconds and alike.max(initial=0) >= enough:
            usual = small[alike.argmax() + alike.max() // 2]
            return float(np.median(small[np.abs(small - usual) < _STRAIGHTNESS]))
    return 0.0
