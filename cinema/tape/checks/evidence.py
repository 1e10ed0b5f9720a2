"""What the checks against physics share: the evidence, and the rule for acting on it.

With strong evidence a channel is corrected, in one line of notice, unless the user has set it.
With weak evidence, or against a setting, there is only a warning that names the flag.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.geometry.signal import derivative
from cinema.tape.completion.heading import GRAVITY, bearings_of, calm
from cinema.tape.settings import TapeSettings
from cinema.tape.table import Reading
from cinema.vehicle.bicycle import Bicycle

# Evidence comes from at most this many rows, about 25 a second, from the middle of a long tape.
_MOST_SAMPLES, _SAMPLE_STEP = 6000, 0.04
_RIDING = 1.0


@dataclass(frozen=True, eq=False)
class PathMotion:
    """What the path alone says, on the samples where it is ridden briskly."""

    among: Ints
    """Which of the check's samples these are."""
    speed: Floats
    heading: Floats
    roll: Floats
    steer: Floats
    seconds: float
    """Over which it was smoothed."""
    turns: bool
    """Whether it turns hard and long enough to be evidence."""


@dataclass
class Check:
    source: str
    time: Floats
    channels: dict[str, Floats]
    readings: dict[str, Reading]
    settings: TapeSettings
    bicycle: Bicycle
    notices: list[str]
    _motion: tuple[Floats, PathMotion | None] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        usual = (self.time[-1] - self.time[0]) / max(len(self.time) - 1, 1)
        stride = max(1, int(_SAMPLE_STEP / usual)) if usual else 1
        rows = np.arange(0, len(self.time), stride)
        self.rows = rows[max(0, (len(rows) - _MOST_SAMPLES) // 2) :][:_MOST_SAMPLES]

    def samples(self, name: str) -> Floats:
        values = self.channels[name][self.rows]
        known = np.isfinite(values)
        filled: Floats = (
            np.interp(self.rows, self.rows[known], values[known])
            if known.any()
            else np.zeros(len(values))
        )
        return filled

    def sampled(self, name: str, motion: PathMotion) -> Floats:
        """A channel on the motion's samples, as smooth as that. A yaw may wrap, so it is raw."""
        values = self.samples(name)
        return (values if name == "yaw" else calm(self.time[self.rows], values, motion.seconds))[
            motion.among
        ]

    def motion(self) -> PathMotion | None:
        if not {"x", "y"} <= self.channels.keys() or len(self.rows) < 8:
            return None
        place = np.stack([self.samples("x"), self.samples("y")])
        if self._motion is None or not np.array_equal(self._motion[0], place):
            self._motion = place, self._motion_on(*place)
        return self._motion[1]

    def _motion_on(self, x: Floats, y: Floats) -> PathMotion | None:
        time = self.time[self.rows]
        course = bearings_of(time, x, y)
        among = np.flatnonzero(course.speed > _RIDING)
        if len(among) < 6:
            return None
        yaw_rate = derivative(time, course.heading)[among]
        speed = course.speed[among]
        roll = np.arctan(speed * yaw_rate / GRAVITY)
        steer = np.arctan(self.bicycle.wheelbase * yaw_rate / speed)
        step = float(np.median(np.diff(time)))
        turns = np.sum(np.abs(roll) > np.radians(1.5)) * step > max(1.5, 4 * course.seconds)
        return PathMotion(
            among, speed, course.heading[among], roll, steer, course.seconds, bool(turns)
        )

    def warn(self, message: str) -> None:
        self.notices.append(f"check this: {message}")

    def rescale(self, names: list[str], unit: str, factor: float, why: str, undo: str) -> None:
        free = [name for name in names if not self.readings[name].is_explicit]
        if not free:
            self.warn(f"{why}. It is read as you set it; {unit} would fit.")
            return
        for name in free:
            self.channels[name] = self.channels[name] * factor
            self.readings[name] = replace(self.readings[name], unit=unit)
        self.notices.append(f"{why}, so {', '.join(free)} read as {unit}. To keep it, add {undo}.")

    def flip(self, names: list[str], why: str, undo: str) -> None:
        if any(name in self.settings.columns for name in names):
            self.warn(f"{why}. It is read as you set it; a minus sign on its column would fit.")
            return
        self.negate(names)
        self.notices.append(f"{why}, so its sign is flipped. To keep it, add {undo}.")

    def negate(self, names: list[str]) -> None:
        for name in self.channels.keys() & set(names):
            self.channels[name] = -self.channels[name]
            source = self.readings[name].source
            self.readings[name] = replace(
                self.readings[name], source=source[1:] if source[0] == "-" else f"-{source}"
            )


def fit(values: Floats, expected: Floats) -> tuple[float, float]:
    """How many times `expected` the values are, and how alike the two are, from -1 to 1."""
    scale = float(np.linalg.norm(values) * np.linalg.norm(expected))
    if not scale > 1e-18:
        return 0.0, 0.0
    return float(values @ expected / (expected @ expected)), float(values @ expected / scale)
