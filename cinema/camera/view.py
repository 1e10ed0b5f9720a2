"""What a camera sees at an instant, and where points land in its picture."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cinema.arrays import Bools, Floats
from cinema.geometry.transforms import to_local

GATE_WIDTHS_MM = {"16mm": 10.26, "super16": 12.52, "35mm": 21.95}
LEFT, MIDDLE, RIGHT = -1, 0, 1
"""The two eyes of a stereo pair, and the camera between them."""

# Strokes reach past what they outline by less than this share of the picture's shorter side.
_MARGIN = 0.01
_NEAREST = 0.005


@dataclass(frozen=True, eq=False)
class View:
    world_from_camera: Floats
    """(4, 4). The camera looks along its x axis, with y to the right of the picture and z down."""
    focal_pixels: float
    width: int
    height: int
    surface: Literal["plane", "cylinder", "strip"] = "plane"
    """A cylinder stands on the camera's z axis. A strip is a plane that measures depth as the
    cylinder does, from that axis, and stands in for a part of it."""
    shift: tuple[float, float] = (0.0, 0.0)
    """From the camera's x axis to the picture's middle, right and down, in focal lengths."""
    eye_separation: float = 0.0
    """In meters. Above zero, this is the middle of a stereo pair."""
    convergence: float = math.inf
    """The depth at which a point has the same place in both eyes."""

    @property
    def center(self) -> Floats:
        """(2,): where the camera's x axis meets the picture."""
        right, down = (self.focal_pixels * shift for shift in self.shift)
        return np.array([self.width / 2 - right, self.height / 2 - down])

    @property
    def turn_pixels(self) -> float:
        """The width of a whole turn on a cylinder."""
        return math.tau * self.focal_pixels

    @property
    def is_closed(self) -> bool:
        """Whether the picture's left and right edges meet."""
        return self.surface == "cylinder" and self.width > self.turn_pixels - 1e-6

    def eye(self, side: int) -> "View":
        """The eyes are parallel, and each picture is shifted: no point is higher in one."""
        if side == MIDDLE:
            return self
        aside, camera = side * self.eye_separation / 2, self.world_from_camera.copy()
        camera[:, 3] += aside * camera[:, 1]
        shift = (self.shift[0] - aside / self.convergence, self.shift[1])
        return replace(self, world_from_camera=camera, shift=shift, eye_separation=0.0)

    def depths(self, points: Floats) -> Floats:
        """(...,): the distances by which (..., 3) points shrink and fade."""
        if self.surface == "plane":
            ahead: Floats = (points - self.world_from_camera[:3, 3]) @ self.world_from_camera[:3, 0]
            return ahead
        local = to_local(self.world_from_camera, points)
        return np.hypot(local[..., 0], local[..., 1])

    def project(self, points: Floats) -> Floats:
        """(..., 2): u and v of (..., 3) points, from the top left corner; NaN if behind a plane."""
        local = to_local(self.world_from_camera, points)
        is_round = self.surface == "cylinder"
        depth = self.depths(points) if is_round else local[..., 0]
        slopes = local[..., 1:] / np.where(depth > 1e-9, depth, np.nan)[..., None]
        if is_round:
            slopes[..., 0] = np.arctan2(local[..., 1], local[..., 0])
        pixels: Floats = self.center + self.focal_pixels * slopes
        return pixels

    def pixels_per_meter(self, centers: Floats, radii: Floats) -> Floats:
        """(n,): the picture's scale at each sphere, or 0 for one that is wholly out of view.

        A stereo pair sees what either eye sees. A sphere is taken as no nearer than its radius.
        """
        sides = (LEFT, RIGHT) if self.eye_separation else (MIDDLE,)
        is_seen = np.any([self.eye(side)._sees(centers, radii) for side in sides], axis=0)
        depths = np.maximum(self.depths(centers), np.maximum(radii, _NEAREST))
        return np.where(is_seen, self.focal_pixels / depths, 0.0)

    def rim_rays(self) -> Floats:
        """(n, 3) in camera axes, each to a depth of 1: rays that span all that is seen."""
        (left, top), (right, bottom) = self._edges(0.0)
        if self.surface == "cylinder":
            ways = [(math.cos(turn), math.sin(turn)) for turn in np.linspace(left, right, 37)]
        else:
            squint = self.eye_separation / 2 / self.convergence
            ways = [(1.0, left - squint), (1.0, right + squint)]
        return np.array([(x, y, z) for x, y in ways for z in (top, bottom)])

    def _edges(self, margin: float) -> tuple[Floats, Floats]:
        """The top left and bottom right corners, from the x axis, in focal lengths."""
        half = (np.array([self.width, self.height]) / 2 + margin) / self.focal_pixels
        return self.shift - half, self.shift + half

    def _sees(self, centers: Floats, radii: Floats) -> Bools:
        (left, top), (right, bottom) = self._edges(_MARGIN * min(self.width, self.height))
        depth, y, z = to_local(self.world_from_camera, centers).T
        if self.surface == "cylinder":
            turn, depth = np.arctan2(y, depth), np.hypot(depth, y)
            beyond = np.clip(np.maximum(left - turn, turn - right), 0.0, math.pi / 2)
            gaps = [depth * np.sin(beyond)]
        else:
            gaps = [-depth, _gap(-left, depth, -y), _gap(right, depth, y)]
        gaps += [_gap(-top, depth, -z), _gap(bottom, depth, z)]
        is_seen: Bools = np.max(gaps, axis=0) <= radii
        return is_seen


def _gap(slope: float, depth: Floats, aside: Floats) -> Floats:
    """How far points lie beyond an edge of the view that has this slope."""
    return (aside - slope * depth) / math.hypot(1.0, slope)
