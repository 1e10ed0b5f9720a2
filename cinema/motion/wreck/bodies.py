"""A two-wheeler without its rider: the masses of its four bodies, and what they hit with."""

from typing import NamedTuple

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.extremes import outer_spheres
from cinema.vehicle.assembly.shell import Shell
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.estimates import RIDER_MASS, is_bare, size_of
from cinema.vehicle.masses import Body, build_bodies, joined

# A sphere is kept if it is the outermost in one of this many directions. Where the ground has
# edges, so is one in each cube whose side is this share of the wheelbase.
_DIRECTIONS, _CUBE = 500, 0.07
# A frame keeps at least this share of its mass when its rider is taken off.
_LIGHTEST = 0.08
# A frame's mass lies nearer to its middle than its skin does, by this factor.
_CORE = 0.75
# In meters. The engine takes no sphere without a size.
_SMALLEST = 0.001


class WreckPiece(NamedTuple):
    body: Body
    spheres: Floats
    """(n, 4), in chassis axes."""


class Pieces(NamedTuple):
    frame: WreckPiece
    rear_wheel: WreckPiece
    fork: WreckPiece
    front_wheel: WreckPiece


def pieces_of(bicycle: Bicycle, shell: Shell, is_rough: bool) -> Pieces:
    build = build_bodies(bicycle, 0)
    frame = joined(build.frame, build.torso)
    if bicycle.vehicle.has_rider and not is_bare(bicycle, frame.mass):
        rider = RIDER_MASS * (size_of(bicycle) ** 3 if bicycle.vehicle.is_pedaled else 1)
        mass = max(frame.mass - rider, _LIGHTEST * frame.mass)
        frame = _shaped_like(_thinned(shell.frame, bicycle), mass, bicycle)
    pieces, bodies = [], (frame, build.rear_wheel, build.fork, build.front_wheel)
    for body, spheres in zip(bodies, shell, strict=True):
        kept = outer_spheres(spheres, _DIRECTIONS)
        if is_rough:
            kept = np.unique(np.vstack([kept, _thinned(spheres, bicycle)]), axis=0)
        kept[:, 3] = kept[:, 3].clip(_SMALLEST)
        pieces.append(WreckPiece(body, kept))
    return Pieces(*pieces)


def _thinned(spheres: Floats, bicycle: Bicycle) -> Floats:
    """The largest in each cube."""
    spheres = spheres[np.argsort(-spheres[:, 3], kind="stable")]
    cubes = np.round(spheres[:, :3] / (_CUBE * bicycle.wheelbase)).astype(int)
    return spheres[np.unique(cubes, axis=0, return_index=True)[1]]


def _shaped_like(spheres: Floats, mass: float, bicycle: Bicycle) -> Body:
    """A file gives the frame and its rider as one body, so the frame's own is told by its shape."""
    center = spheres[:, :3].mean(axis=0) * [1, 0, 1]
    arms = _CORE * (spheres[:, :3] - center)
    spread = arms.T @ arms / len(arms) + (_CUBE * bicycle.wheelbase) ** 2 * np.eye(3)
    return Body(mass, center, mass * (np.trace(spread) * np.eye(3) - spread))
