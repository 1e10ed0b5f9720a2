"""Working out, from physics, the channels that a tape does not have."""

from dataclasses import dataclass, field

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import distance_along
from cinema.geometry.signal import Signal, derivative, integral
from cinema.geometry.transforms import (
    euler_zyx_from_rotation,
    rotation_from_euler_zxy,
    rotation_from_euler_zyx,
    rotation_z,
)
from cinema.geometry.vectors import smoothstep, vector
from cinema.tape.completion.heading import GRAVITY, bearings_of, calm
from cinema.tape.movers import OnWheels
from cinema.tape.provenance import Method
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.contact import rolled_yaw, solve_pitch, wheel_heading

_MOST_STEER = np.radians(60)


@dataclass
class Completion:
    """The channels so far, and for each that was inferred, how."""

    time: Floats
    channels: dict[str, Floats]
    """In SI units and SAE axes, on every row, with angles unwrapped. They may include `GYRO`."""
    inferred: dict[str, Method] = field(default_factory=dict)
    fixes: Signal | None = None
    """(n, 2): the x and y that were really measured, where those come more slowly than the rows."""
    is_satellite: bool = False
    """Whether x and y are a satellite receiver's, whose error drifts by meters."""
    has_altitude: bool = False
    """Whether z is from an altitude, which is noisy and drifts, and is not yet smoothed."""

    def infer(self, channel: str, values: Floats | float, method: Method) -> None:
        if channel not in self.channels:
            self.channels[channel] = np.zeros(len(self.time)) + values
            self.inferred[channel] = method

    def attitude(self) -> Floats:
        """(rows, 4, 4), once the angles are in the order zyx."""
        roll, pitch, yaw = (self.channels[name] for name in ("roll", "pitch", "yaw"))
        return rotation_from_euler_zyx(roll, pitch, yaw)


def complete_on_foot(tape: Completion) -> None:
    """Fill in all of the nine channels. A pedestrian faces the way that they go."""
    channels = tape.channels
    for channel in ("roll", "pitch", "steer"):
        tape.infer(channel, 0.0, Method.ON_FOOT)
    if "x" in channels:
        tape.infer("y", 0.0, Method.ZERO)
        if "yaw" not in channels:
            bearings = bearings_of(tape.time, channels["x"], channels["y"], channels.get("speed"))
            tape.infer("yaw", bearings.heading, Method.ALONG_THE_PATH)
    tape.infer("yaw", 0.0, Method.ZERO)
    facing = np.column_stack([np.cos(channels["yaw"]), np.sin(channels["yaw"])])
    x, y = integral(tape.time, channels.get("speed", 0 * tape.time)[:, None] * facing).T
    method = Method.ROLLED_OUT_BY_YAW if "speed" in channels else Method.ON_THE_SPOT
    tape.infer("x", x, method)
    tape.infer("y", y, method)
    tape.infer("z", 0.0, Method.ON_FOOT)
    tape.infer("rider_lean", 0.0, Method.ZERO)


def _from_contact(tape: Completion, mover: OnWheels) -> Floats:
    """(rows, 3): from the rear contact to the point that the tape locates."""
    if mover.origin == "rear-contact":
        return np.zeros((len(tape.time), 3))
    attitude = tape.attitude()
    return OnWheels(mover.bicycle).to_chassis(attitude) - mover.to_chassis(attitude)


def complete(tape: Completion, mover: OnWheels, order: str) -> None:
    """Fill in all of the nine channels, and bring the angles to the order zyx."""
    channels = tape.channels
    has_path = "x" in channels
    if has_path:
        tape.infer("y", 0.0, Method.ZERO)
        _infer_from_path(tape, mover)
    elif "speed" in channels:
        _infer_from_speed(tape, mover)
    for channel in ("roll", "steer", "rider_lean"):
        tape.infer(channel, 0.0, Method.ZERO)
    if "pitch" not in channels:
        pitch = solve_pitch(mover.bicycle, channels["roll"], channels["steer"], order)
        tape.infer("pitch", pitch, Method.BOTH_WHEELS_DOWN)
    if order == "zxy":
        _reorder(channels)
    if not has_path:
        _roll_out_path(tape, mover)
    if "z" not in channels:
        tape.infer("z", _from_contact(tape, mover)[:, 2], Method.REAR_WHEEL_DOWN)
    elif "pitch" in tape.inferred:
        channels["pitch"] = channels["pitch"] + _slope(tape, mover)
    if "cadence" in channels:
        tape.infer("crank", integral(tape.time, channels["cadence"]), Method.CADENCE)


def _reorder(channels: dict[str, Floats]) -> None:
    tilt = rotation_from_euler_zxy(channels["roll"], channels["pitch"], 0.0)
    roll, channels["pitch"], extra_yaw = euler_zyx_from_rotation(tilt)
    channels["roll"] = np.unwrap(roll)
    if "yaw" in channels:
        channels["yaw"] = channels["yaw"] + np.unwrap(extra_yaw)


def _infer_from_path(tape: Completion, mover: OnWheels) -> None:
    """Heading along the path, and the roll and steer of a steady turn with its curvature."""
    if {"yaw", "roll", "steer"} <= tape.channels.keys():
        return
    course = bearings_of(
        tape.time, tape.channels["x"], tape.channels["y"], tape.channels.get("speed")
    )
    tape.infer("yaw", course.heading, Method.ALONG_THE_PATH)
    _infer_turn(tape, mover, course.speed, course.seconds)


def _infer_from_speed(tape: Completion, mover: OnWheels) -> None:
    speed = tape.channels["speed"]
    if "yaw" in tape.channels:
        _infer_turn(tape, mover, speed)
    elif "roll" in tape.channels:
        roll = np.clip(tape.channels["roll"], -1.3, 1.3)
        curvature = GRAVITY * np.tan(roll) / np.maximum(speed**2, 1.0)
        steer = steady_steer(
            mover.bicycle, tape.channels["roll"], curvature * smoothstep(0.5, 2.0, np.abs(speed))
        )
        tape.infer("steer", steer, Method.STEADY_TURN)


def _infer_turn(tape: Completion, mover: OnWheels, speed: Floats, seconds: float = 0.0) -> None:
    yaw_rate = derivative(tape.time, calm(tape.time, tape.channels["yaw"], seconds))
    tape.infer("roll", np.arctan(speed * yaw_rate / GRAVITY), Method.LEANING_INTO_TURNS)
    curvature = yaw_rate * speed / np.maximum(speed**2, 1.0)
    tape.infer(
        "steer",
        steady_steer(mover.bicycle, tape.channels["roll"], curvature),
        Method.CURVATURE,
    )


def steady_steer(bicycle: Bicycle, roll: Floats, curvature: Floats) -> Floats:
    steer: Floats = np.arctan(bicycle.wheelbase * curvature * np.cos(roll) / np.cos(bicycle.caster))
    return np.clip(steer, -_MOST_STEER, _MOST_STEER)


def _roll_out_path(tape: Completion, mover: OnWheels) -> None:
    channels = tape.channels
    contact: Floats
    if "speed" not in channels:
        tape.infer("yaw", 0.0, Method.ZERO)
        contact, method = np.zeros((len(tape.time), 3)), Method.ON_THE_SPOT
    else:
        method = Method.ROLLED_OUT_BY_YAW if "yaw" in channels else Method.ROLLED_OUT_BY_STEER
        tilt = rotation_from_euler_zyx(channels["roll"], channels["pitch"], 0.0)
        distance = integral(tape.time, channels["speed"])
        tape.infer("yaw", rolled_yaw(mover.bicycle, tilt, channels["steer"], distance), method)
        heading = wheel_heading(rotation_z(channels["yaw"]) @ tilt)
        contact = integral(tape.time, channels["speed"][:, None] * heading)
    position = contact + _from_contact(tape, mover)
    tape.infer("x", position[:, 0], method)
    tape.infer("y", position[:, 1], method)


def _slope(tape: Completion, mover: OnWheels) -> Floats:
    """(rows,): the pitch of the ground between the two wheels."""
    contact: Floats = vector(*(tape.channels[name] for name in "xyz")) - _from_contact(tape, mover)
    if np.ptp(contact[:, 2]) < 0.02:
        return np.zeros(len(tape.time))
    contact = calm(tape.time, contact)
    along, wheelbase = distance_along(contact[:, :2]), mover.bicycle.wheelbase
    rear = np.minimum(along, along[-1] - wheelbase)
    rise = np.interp(rear, along, contact[:, 2]) - np.interp(rear + wheelbase, along, contact[:, 2])
    slope: Floats = np.arctan(rise / wheelbase) * (along[-1] > wheelbase)
    return slope
