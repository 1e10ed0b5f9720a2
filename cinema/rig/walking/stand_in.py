"""A pedestrian who stands in for a rider while that rider is on foot."""

from collections.abc import Sequence

from cinema.arrays import Floats
from cinema.rig.interludes import Occupant
from cinema.rig.journey import Journey
from cinema.rig.walking.walk import Walk
from cinema.tape.movers import OnFoot
from cinema.tape.table import Column
from cinema.tape.tape import Tape


def stand_in(
    rider: Occupant, time: Floats, near: Floats, yaw: Floats, others: Sequence[Column] = ()
) -> Walk:
    """They walk on the ground under (rows, 3) points of the world."""
    channels: dict[str, Floats] = {"x": near[:, 0], "y": near[:, 1], "z": rider.ground(near)}
    channels |= dict.fromkeys(("roll", "pitch", "steer", "rider_lean"), 0 * time) | {"yaw": yaw}
    columns = {column.name: column for column in others}
    tape = Tape(rider.rig.journey.tape.name, time, channels, OnFoot(), others=columns)
    return Walk(Journey(tape), rider.person, rider.rig.people[0], 0)
