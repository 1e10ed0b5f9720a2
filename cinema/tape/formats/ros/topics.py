"""Choosing which of a bag's topics gives each channel."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import takewhile

import numpy as np

from cinema.arrays import Floats
from cinema.tape.formats.ros.feeds import Feed
from cinema.tape.formats.ros.messages import Measure

_WISH = re.compile(r"(?i)cmd|command|goal|target|setpoint|desired|reference|initial|waypoint|plan")
_BEST_ESTIMATES = (
    re.compile(r"(?i)truth|\bgt\b|mocap|vicon"),
    re.compile(r"(?i)filter|[eu]kf|fus"),
)
_STEER_JOINTS = tuple(re.compile(f"(?i){word}") for word in ("steer", "handle_?bar", "fork"))
_SLIDING_JOINT = re.compile(r"(?i)susp|slid|spring|shock|travel|prismatic|fork.*wheel")
# A quaternion whose x and y stay below this is an estimate in the plane, which knows no lean.
_PLANAR = 1e-6
# A velocity is along the vehicle while its sideways part is below this share of it.
_MOST_SIDESLIP = 0.15


class TopicRole(Enum):
    """What one topic is chosen to give."""

    POSITION = "the position"
    ATTITUDE = "the attitude"
    HEADING = "the heading"
    TILT = "roll and pitch"
    FIX = "the satellite fixes"
    SPEED = "the speed"
    GYRO = "the rates of turn"
    STEER = "the steer"
    JOINT = "a joint"


@dataclass(frozen=True, eq=False)
class Offer:
    """The columns that a feed has for one role."""

    feed: Feed
    role: TopicRole
    columns: dict[str, Floats]

    @property
    def is_wish(self) -> bool:
        return _WISH.search(self.feed.topic) is not None


def offers_of(feed: Feed) -> Iterator[Offer]:
    """A field that a publisher leaves unfilled offers nothing."""
    numbers = dict(zip(feed.measure.value, feed.numbers.T, strict=True))
    if feed.measure is Measure.POSE and _varies(feed.numbers[:, :3]):
        yield Offer(feed, TopicRole.POSITION, {axis: numbers[axis] for axis in "xyz"})
    if feed.measure in (Measure.POSE, Measure.ORIENTATION):
        yield from _attitudes(feed)
    elif feed.measure is Measure.FIX and np.nan_to_num(feed.numbers[:, :2]).any():
        yield Offer(feed, TopicRole.FIX, numbers)
    elif feed.measure is Measure.GYRO and np.nan_to_num(feed.numbers).any():
        yield Offer(feed, TopicRole.GYRO, numbers)
    elif feed.measure is Measure.VELOCITY and np.nan_to_num(feed.numbers).any():
        along, across = numbers["vx"], numbers["vy"]
        is_along = np.nansum(np.abs(across)) <= _MOST_SIDESLIP * np.nansum(np.abs(along))
        # One that is along the map may run against its x, but a vehicle seldom reverses for long.
        is_forward = is_along and np.nansum(along) > 0
        yield Offer(
            feed, TopicRole.SPEED, {"speed": along if is_forward else np.hypot(along, across)}
        )
    elif feed.measure is Measure.JOINT:
        is_steer = _steer_rank(feed) < len(_STEER_JOINTS)
        role, name = (TopicRole.STEER, "steer") if is_steer else (TopicRole.JOINT, feed.part[0])
        yield Offer(feed, role, {name: numbers["position"]})


def _varies(numbers: Floats) -> bool:
    known = numbers[np.isfinite(numbers).all(axis=1)]
    return bool(len(known) and np.ptp(known, axis=0).any())


def _attitudes(feed: Feed) -> Iterator[Offer]:
    from scipy.spatial.transform import Rotation

    quaternions = feed.numbers[:, -4:]
    is_given = np.abs(np.linalg.norm(quaternions, axis=1) - 1) < 0.5
    if not np.any(quaternions[is_given, :3]):
        return
    quaternions = np.where(is_given[:, None], quaternions, np.nan)
    matrices = np.full((len(quaternions), 3, 3), np.nan)
    matrices[is_given] = Rotation.from_quat(quaternions[is_given]).as_matrix()
    if np.nanmax(np.abs(quaternions[:, :2])) < _PLANAR:
        yield Offer(
            feed, TopicRole.HEADING, {"yaw": np.arctan2(matrices[:, 1, 0], matrices[:, 0, 0])}
        )
        return
    names = Measure.ORIENTATION.value
    yield Offer(feed, TopicRole.ATTITUDE, dict(zip(names, quaternions.T, strict=True)))
    forward, left, up = matrices[:, 2].T
    tilt = {"roll": np.arctan2(left, up), "pitch": -np.arcsin(np.clip(forward, -1, 1))}
    yield Offer(feed, TopicRole.TILT, tilt)


def _steer_rank(feed: Feed) -> int:
    name = "".join(feed.part)
    if _SLIDING_JOINT.search(name):
        return len(_STEER_JOINTS)
    return _first_match(_STEER_JOINTS, name)


def _first_match(patterns: tuple[re.Pattern[str], ...], text: str) -> int:
    return next((n for n, pattern in enumerate(patterns) if pattern.search(text)), len(patterns))


def chosen_offers(offers: list[Offer]) -> dict[TopicRole, Offer]:
    """The best for each role. The first is that of the position, if there is one."""
    chosen: dict[TopicRole, Offer] = {}

    def choose(role: TopicRole, allow_wish: bool = False) -> None:
        lead = next((offer.feed for offer in chosen.values()), None)
        fitting = [o for o in offers if o.role is role and (allow_wish or not o.is_wish)]
        if fitting:
            chosen[role] = min(fitting, key=lambda offer: _rank(offer.feed, lead))

    choose(TopicRole.POSITION)
    own = {o.role for o in offers if chosen and o.feed is chosen[TopicRole.POSITION].feed}
    # A heading must be in the position's frame, and another sensor's has a zero of its own.
    if chosen and TopicRole.ATTITUDE not in own:
        if TopicRole.HEADING in own:
            choose(TopicRole.HEADING)
        choose(TopicRole.TILT)
    else:
        choose(TopicRole.ATTITUDE)
        if TopicRole.ATTITUDE not in chosen:
            choose(TopicRole.HEADING)
    for role in (TopicRole.FIX, TopicRole.SPEED, TopicRole.GYRO, TopicRole.STEER):
        choose(role)
    if chosen and not chosen.keys() & {TopicRole.POSITION, TopicRole.FIX, TopicRole.SPEED}:
        choose(TopicRole.SPEED, allow_wish=True)
    return chosen


def _rank(feed: Feed, lead: Feed | None) -> tuple[int, ...]:
    """The lead's own topic first, then its namespace, then the best estimate, then the fullest."""
    pairs = zip(feed.topic.split("/"), lead.topic.split("/") if lead else (), strict=False)
    shared = list(takewhile(lambda pair: pair[0] == pair[1], pairs))
    estimate = _first_match(_BEST_ESTIMATES, feed.topic)
    return -len(shared), _steer_rank(feed), estimate, -len(feed.time)
