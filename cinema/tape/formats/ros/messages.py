"""The numbers in ROS's standard messages of motion."""

import math
from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, NamedTuple


class Measure(Enum):
    """What a message tells, as the names of its numbers."""

    POSE = ("x", "y", "z", "qx", "qy", "qz", "qw")
    TRANSFORM = ("dx", "dy", "dz", "qx", "qy", "qz", "qw")
    ORIENTATION = ("qx", "qy", "qz", "qw")
    GYRO = ("roll_rate", "yaw_rate")
    VELOCITY = ("vx", "vy")
    FIX = ("latitude", "longitude", "altitude")
    JOINT = ("position",)


class Measurement(NamedTuple):
    measure: Measure
    numbers: tuple[float, ...]
    part: tuple[str, ...] = ()
    """A joint's name, or a transform's parent and child."""
    header: Any = None
    """Where it has one apart from its message's."""


# A covariance starts with this where the sensor does not give the quantity.
_NOT_GIVEN = -1


def _xyz(vector: Any) -> tuple[float, ...]:
    return vector.x, vector.y, vector.z


def _xyzw(quaternion: Any) -> tuple[float, ...]:
    return (*_xyz(quaternion), quaternion.w)


def _pose(message: Any) -> Iterator[Measurement]:
    while hasattr(message, "pose"):
        message = message.pose
    yield Measurement(Measure.POSE, _xyz(message.position) + _xyzw(message.orientation))


def _twist(message: Any) -> Iterator[Measurement]:
    while hasattr(message, "twist"):
        message = message.twist
    yield Measurement(Measure.VELOCITY, (message.linear.x, message.linear.y))


def _odometry(message: Any) -> Iterator[Measurement]:
    yield from _pose(message)
    yield from _twist(message)


def _imu(message: Any) -> Iterator[Measurement]:
    if message.orientation_covariance[0] != _NOT_GIVEN:
        yield Measurement(Measure.ORIENTATION, _xyzw(message.orientation))
    if message.angular_velocity_covariance[0] != _NOT_GIVEN:
        yield Measurement(Measure.GYRO, (message.angular_velocity.x, message.angular_velocity.z))


def _joints(message: Any) -> Iterator[Measurement]:
    for name, position in zip(message.name, message.position, strict=False):
        yield Measurement(Measure.JOINT, (position,), (name,))


def _fix(message: Any) -> Iterator[Measurement]:
    # Below -1 the status is only unset, as newer versions of ROS 2 leave it by default.
    if message.status.status == -1 or math.isnan(message.latitude + message.longitude):
        yield Measurement(Measure.FIX, (0.0, 0.0, math.nan))
    else:
        yield Measurement(Measure.FIX, (message.latitude, message.longitude, message.altitude))


def _placement(stamped: Any) -> tuple[float, ...]:
    return _xyz(stamped.transform.translation) + _xyzw(stamped.transform.rotation)


def _transforms(message: Any) -> Iterator[Measurement]:
    for stamped in message.transforms:
        frames = (stamped.header.frame_id.lstrip("/"), stamped.child_frame_id.lstrip("/"))
        yield Measurement(Measure.TRANSFORM, _placement(stamped), frames, stamped.header)


MEASUREMENTS: dict[str, Callable[[Any], Iterator[Measurement]]] = {
    "geometry_msgs/msg/Pose": _pose,
    "geometry_msgs/msg/PoseStamped": _pose,
    "geometry_msgs/msg/PoseWithCovarianceStamped": _pose,
    "geometry_msgs/msg/TransformStamped": lambda m: iter(
        [Measurement(Measure.POSE, _placement(m))]
    ),
    "geometry_msgs/msg/Twist": _twist,
    "geometry_msgs/msg/TwistStamped": _twist,
    "geometry_msgs/msg/TwistWithCovarianceStamped": _twist,
    "nav_msgs/msg/Odometry": _odometry,
    "sensor_msgs/msg/Imu": _imu,
    "sensor_msgs/msg/JointState": _joints,
    "sensor_msgs/msg/NavSatFix": _fix,
    "tf2_msgs/msg/TFMessage": _transforms,
}


def standard_type(message_type: str) -> str:
    """As ROS 2 spells it."""
    package, name = message_type.partition("/")[0], message_type.rpartition("/")[2]
    return "tf2_msgs/msg/TFMessage" if name == "tfMessage" else f"{package}/msg/{name}"
