"""Working out, from physics, the channels that a tape does not have."""

from dataclasses import dataclass, field

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.paths import distance_along
from cinema.geometry.signal import derivative, integral
from cinema.geometry.transforms import (
    euler_zyx_from_rotation,
    rotation_from_euler_zxy,
    rotation_from_euler_zyx,
    rotation_z,
    transform_direction,
)
from cinema.geometry.vectors import smoothstep, vector
from cinema.tape.completion.heading import GRAVITY, bearings_of, calm
from cinema.tape.settings import Origin
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.contact import rolled_yaw, solve_pitch, toward_contact, wheel_heading

_MOST_STEER = np.radians(60)


def chassis_origin_from(bicycle: Bicycle, origin: Origin, attitude: Floats) -> Floats:
    """(rows, 3): the way, in world axes, from the point that a tape locates to the chassis's."""
    if origin == "cg":
        return -transform_direction(attitude, bicycle.cg)
    to_chassis = -transform_direction(attitude, bicycle.rear_hub)
    if origin == "rear-hub":
        return to_chassis
    return to_chassis - bicycle.rear_radius * toward_contact(attitude)


@dataclass
class Completion:
    """The channels so far, and for each that was inferred, how."""

    time: Floats
    channels: dict[str, Floats]
    bicycle: Bicycle
    origin: Origin
    inferred: dict[str, str] = field(default_factory=dict)

    def infer(self, channel: str, values: Floats | float, method: str) -> None:
        if channel not in self.channels:
            self.channels[channel] = np.zeros(len(self.time)) + values
            self.inferred[channel] = method

    def attitude(self) -> Floats:
        """(rows, 4, 4), once the angles are in the order zyx."""
        roll, pitch, yaw = (self.channels[name] for name in ("roll", "pitch", "yaw"))
        return rotation_from_euler_zyx(roll, pitch, yaw)

    def from_contact(self) -> Floats:
        """(rows, 3): from the rear contact to the point that the tape locates."""
        if self.origin == "rear-contact":
            return np.zeros((len(self.time), 3))
        attitude = self.attitude()
        contact = chassis_origin_from(self.bicycle, "rear-contact", attitude)
        return contact - chassis_origin_from(self.bicycle, self.origin, attitude)


def complete(tape: Completion, order: str) -> None:
    """Fill in all of the nine channels, and bring the angles to the order zyx."""
    channels = tape.channels
    has_path = "x" in channels
    if has_path:
        tape.infer("y", 0.0, "zero")
        _infer_from_path(tape)
    elif "speed" in channels:
        _infer_from_speed(tape)
    for channel in ("roll", "steer", "rider_lean"):
        tape.infer(channel, 0.0, "zero")
    if "pitch" not in channels:
        pitch = solve_pitch(tape.bicycle, channels["roll"], channels["steer"], order)
        tape.infer("pitch", pitch, "both wheels on the ground")
    if order == "zxy":
        _reorder(channels)
    if not has_path:
        _roll_out_path(tape)
    if "z" not in channels:
        tape.infer("z", tape.from_contact()[:, 2], "the rear wheel on the ground")
    elif tape.inferred.get("pitch", "on foot") != "on foot":
        channels["pitch"] = channels["pitch"] + _slope(tape)
    if "cadence" in channels:
        tape.infer("crank", integral(tape.time, channels["cadence"]), "from the cadence")


def _reorder(channels: dict[str, Floats]) -> None:
    tilt = rotation_from_euler_zxy(channels["roll"], channels["pitch"], 0.0)
    roll, channels["pitch"], extra_yaw = euler_zyx_from_rotation(tilt)
    channels["roll"] = np.unwrap(roll)
    if "yaw" in channels:
        channels["yaw"] = channels["yaw"] + np.unwrap(extra_yaw)


def _infer_from_path(tape: Completion) -> None:
    """Heading along the path, and the roll and steer of a steady turn with its curvature."""
    if {"yaw", "roll", "steer"} <= tape.channels.keys():
        return
    course = bearings_of(
        tape.time, tape.channels["x"], tape.channels["y"], tape.channels.get("speed")
    )
    tape.infer("yaw", course.heading, "along the path")
    _infer_turn(tape, course.speed, course.seconds)


def _infer_from_speed(tape: Completion) -> None:
    speed = tape.channels["speed"]
    if "yaw" in tape.channels:
        _infer_turn(tape, speed)
    elif "roll" in tape.channels:
        roll = np.clip(tape.channels["roll"], -1.3, 1.3)
        curvature = GRAVITY * np.tan(roll) / np.maximum(speed**2, 1.0)
        steer = steady_steer(
            tape.bicycle, tape.channels["roll"], curvature * smoothstep(0.5, 2.0, np.abs(speed))
        )
        tape.infer("steer", steer, "a steady turn at this speed and roll")


def _infer_turn(tape: Completion, speed: Floats, seconds: float = 0.0) -> None:
    yaw_rate = derivative(tape.time, calm(tape.time, tape.channels["yaw"], seconds))
    tape.infer("roll", np.arctan(speed * yaw_rate / GRAVITY), "atan(v^2 / r g) along the path")
    curvature = yaw_rate * speed / np.maximum(speed**2, 1.0)
    tape.infer(
        "steer",
        steady_steer(tape.bicycle, tape.channels["roll"], curvature),
        "the path's curvature",
    )


def steady_steer(bicycle: Bicycle, roll: Floats, curvature: Floats) -> Floats:
    steer: Floats = np.arctan(bicycle.wheelbase * curvature * np.cos(roll) / np.cos(bicycle.caster))
    return np.clip(steer, -_MOST_STEER, _MOST_STEER)


def _roll_out_path(tape: Completion) -> None:
    channels = tape.channels
    contact: Floats
    if "speed" not in channels:
        tape.infer("yaw", 0.0, "zero")
        contact, method = np.zeros((len(tape.time), 3)), "standing on the spot"
    else:
        method = "rolled out from speed and " + ("yaw" if "yaw" in channels else "steer")
        tilt = rotation_from_euler_zyx(channels["roll"], channels["pitch"], 0.0)
        distance = integral(tape.time, channels["speed"])
        tape.infer("yaw", rolled_yaw(tape.bicycle, tilt, channels["steer"], distance), method)
        heading = wheel_heading(rotation_z(channels["yaw"]) @ tilt)
        contact = integral(tape.time, channels["speed"][:, None] * heading)
    position = contact + tape.from_contact()
    tape.infer("x", position[:, 0], method)
    tape.infer("y", position[:, 1], method)


def _slope(tape: Completion) -> Floats:
    """(rows,): the pitch of the ground between the two wheels."""
    contact: Floats = vector(*(tape.channels[name] for name in "xyz")) - tape.from_contact()
    if np.ptp(contact[:, 2]) < 0.02:
        return np.zeros(len(tape.time))
    contact = calm(tape.time, contact)
    along, wheelbase = distance_along(contact[:, :2]), tape.bicycle.wheelbase
    rear = np.minimum(along, along[-1] - wheelbase)
    rise = np.interp(rear, along, contact[:, 2]) - np.interp(rear + wheelbase, along, contact[:, 2])
    slope: Floats = np.arctan(rise / wheelbase) * (along[-1] > wheelbase)
    return slope
