"""Telling of a camera that was placed for a bicycle, and is inside a larger vehicle."""

import numpy as np

from cinema.drawing.shapes import CENTER
from cinema.errors import printable
from cinema.film.shots.setup import Setup
from cinema.geometry.transforms import origin_of, to_local

# It is looked for at this many times of a shot, in the first few of those that it aims at.
_LOOKS, _MOST_TARGETS = 24, 4


def intrusions(setup: Setup) -> list[str]:
    """A camera that is bolted on is meant to be inside."""
    if setup.operator.mount.bolted:
        return []
    subjects, notices = setup.subjects, []
    clock = np.linspace(*subjects.span, _LOOKS)
    for name in dict.fromkeys(name for name, _ in setup.operator.aim.targets[:_MOST_TARGETS]):
        bicycle = subjects.journeys[name].tape.bicycle
        if bicycle is None or bicycle.vehicle.balances:
            continue
        rig, pose = subjects.rigs[name], subjects.pose(name, clock)
        chassis = rig.axes("chassis", pose)
        eye = to_local(chassis, origin_of(setup.operator.path(clock).world_from_camera))
        body = to_local(chassis[0], rig.outline(pose)[0, :, CENTER])
        if ((body.min(axis=0) < eye) & (eye < body.max(axis=0))).all(axis=1).any():
            notices.append(
                f"the camera is inside the {printable(bicycle.vehicle.name)} at times. "
                "Move it farther away, or use a preset such as chase."
            )
    return notices
