"""A vehicle's pose, from the tree of frames that tf publishes."""

import re
from dataclasses import replace

import numpy as np

from cinema.tape.formats.ros.feeds import Feed
from cinema.tape.formats.ros.messages import Measure

_BODY = re.compile(r"(^|[/_])(base_link|chassis|rear_frame)$")


def pose_from_frames(feeds: list[Feed]) -> Feed | None:
    """That of the frame that travels farthest, or of the vehicle's body if that hangs below it."""
    links = [feed for feed in feeds if feed.measure is Measure.TRANSFORM]
    links = [link for link in links if np.isfinite(link.numbers).all()]
    by_child = {link.part[1]: link for link in links}
    chains = [_chain(frame, by_child) for frame in by_child if _BODY.search(frame)]
    chains = [chain for chain in chains if any(map(_travel, chain))] or [[link] for link in links]
    chain = max(chains, key=lambda chain: max(map(_travel, chain)), default=[])
    if not any(map(_travel, chain)):
        return None
    pose, *below = chain[chain.index(max(chain, key=_travel)) :]
    for link in below:
        pose = _composed(pose, link)
    return replace(pose, topic=f"{pose.topic}/{pose.part[1]}", measure=Measure.POSE, part=())


def _travel(link: Feed) -> float:
    return float(np.ptp(link.numbers[:, :3], axis=0).max())


def _chain(frame: str, by_child: dict[str, Feed]) -> list[Feed]:
    """The links from the root down to the frame."""
    chain: list[Feed] = []
    while frame in by_child and by_child[frame] not in chain:
        chain.insert(0, by_child[frame])
        frame = chain[0].part[0]
    return chain


def _composed(upper: Feed, lower: Feed) -> Feed:
    """At the times of `upper`, with the sample of `lower` that was recorded nearest to each."""
    from scipy.spatial.transform import Rotation

    between = (lower.recorded[:-1] + lower.recorded[1:]) / 2
    held = lower.numbers[np.searchsorted(between, upper.recorded)]
    turn = Rotation.from_quat(upper.numbers[:, 3:])
    position = upper.numbers[:, :3] + turn.apply(held[:, :3])
    attitude = (turn * Rotation.from_quat(held[:, 3:])).as_quat()
    part = (upper.part[0], lower.part[1])
    return replace(upper, part=part, numbers=np.hstack([position, attitude]))
