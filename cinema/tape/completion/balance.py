"""The roll and the steer with which a bicycle follows a course."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import derivative
from cinema.geometry.vectors import smoothstep
from cinema.tape.completion.course import WheelCourse
from cinema.tape.completion.heading import GRAVITY
from cinema.tape.completion.limits import (
    MOST_ROLL,
    MOST_ROLL_RATE,
    MOST_STEER,
    MOST_STEER_RATE,
    eased,
    most_roll,
    most_yaw_rate,
    rate_limited,
)
from cinema.tape.completion.smoothing import smoothed
from cinema.vehicle.bicycle import Bicycle

# A body with some extent falls as a point this many times as high, and as far ahead, as its c.g.
_HIGHER, _FARTHER = 1.08, 1.15
# With a rider on it, the c.g. is at least this many wheelbases high, or else this many meters.
_RIDDEN_HEIGHT, _ADULT_HEIGHT = 0.8, 0.9
# A path with no stated origin counts as the contact's, but is often a sensor's that leans inward
# as the rider does. Allowing for this share of the lean suits both.
_INWARD_SHARE = 0.75
# In m/s. Below these, for a clean course and a noisy one, a change of heading is not steering.
_CRAWLS = (0.5, 2.0)
# A steady turn at more roll than this is a fall. Between these speeds, roll comes to mean turning.
_FALLING, _BALANCING = 1.3, (0.5, 2.0)


def pendulum_roll(bicycle: Bicycle, course: WheelCourse, point: Floats | None = None) -> Floats:
    """The roll that keeps the bicycle and its rider up, as an inverted pendulum.

    With yaw rate w, and their mass at height h and b ahead of the rear contact,
    tan(roll) - (h / g) tan(roll)'' = (v w + b w') / g. If the course is that of another `point` of
    the chassis, h and b count from there.
    """
    ridden = min(_RIDDEN_HEIGHT * bicycle.wheelbase, _ADULT_HEIGHT)
    ahead, height = _FARTHER * bicycle.cg_x, _HIGHER * max(-bicycle.cg_z, ridden)
    if point is not None:
        ahead, height = ahead - point[0], height + point[2]
    time, speed = course.time, course.speed
    fastest = most_yaw_rate(speed, bicycle.wheelbase)
    yaw_rate = np.clip(course.yaw_rate, -fastest, fastest)
    falling = np.sqrt(max(height, 0) / GRAVITY)
    sideways = speed * yaw_rate + ahead * derivative(time, yaw_rate)
    lean = smoothed(time, sideways / GRAVITY, falling, order=1)
    # A mass that leans into a turn rides on a smaller circle than the wheels.
    inward = _INWARD_SHARE * height * np.sin(np.arctan(lean))
    lean = smoothed(time, (sideways - inward * yaw_rate**2) / GRAVITY, falling, order=1)
    # The limit follows the speed no faster than the bicycle can roll.
    most = smoothed(time, most_roll(speed, bicycle.wheelbase), np.sqrt(ridden / GRAVITY), order=1)
    return rate_limited(time, eased(np.arctan(lean), most), MOST_ROLL_RATE)


def level_yaw_rate(frame_rate: Floats, speed: Floats, roll: Floats | None) -> Floats:
    """From the rate about the leaning frame's own axis. With no roll, the turn is a steady one."""
    sine = speed * frame_rate / GRAVITY if roll is None else np.sin(roll)
    rate: Floats = frame_rate / np.sqrt(1 - np.minimum(sine**2, np.sin(MOST_ROLL) ** 2))
    return rate


def steered_rate(bicycle: Bicycle, steer: Floats, speed: Floats) -> Floats:
    """The rate of turn about the leaning frame's own axis, if neither tire slips."""
    turned = np.tan(np.clip(steer, -MOST_STEER, MOST_STEER))
    rate: Floats = speed * turned * np.cos(bicycle.caster) / bicycle.wheelbase
    return rate


def steady_steer(bicycle: Bicycle, roll: Floats, curvature: Floats) -> Floats:
    steer: Floats = np.arctan(bicycle.wheelbase * curvature * np.cos(roll) / np.cos(bicycle.caster))
    return np.clip(steer, -MOST_STEER, MOST_STEER)


def steer_along(bicycle: Bicycle, course: WheelCourse, roll: Floats) -> Floats:
    crawl = np.interp(course.window, (0.0, 1.0), _CRAWLS)
    curvature = course.yaw_rate * course.speed / np.maximum(course.speed**2, crawl**2)
    return _possible(course.time, steady_steer(bicycle, roll, curvature))


def steer_for_roll(bicycle: Bicycle, time: Floats, roll: Floats, speed: Floats) -> Floats:
    """That of a steady turn at this roll and speed."""
    curvature = GRAVITY * np.tan(np.clip(roll, -_FALLING, _FALLING)) / np.maximum(speed**2, 1.0)
    balancing = smoothstep(*_BALANCING, np.abs(speed))
    return _possible(time, steady_steer(bicycle, roll, curvature * balancing))


def _possible(time: Floats, steer: Floats) -> Floats:
    return rate_limited(time, eased(steer, MOST_STEER), MOST_STEER_RATE)
