"""Flat things on top of a picture, in pixels: lines, patches and text."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cinema.arrays import Floats


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Floats
    """(n, 2)"""
    color: str
    width: float
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Patch:
    points: Floats
    """(n, 2), round a polygon."""
    color: str
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Text:
    points: Floats
    """(1, 2): a point on the baseline."""
    text: str
    """One line."""
    color: str
    size: float
    align: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    opacity: float = 1.0


Mark = Stroke | Patch | Text


def moved(mark: Mark, offset: Floats, scale: float = 1.0, opacity: float = 1.0) -> Mark:
    """The mark scaled about the origin, then moved, and made fainter."""
    points, opacity = mark.points * scale + offset, mark.opacity * opacity
    if isinstance(mark, Stroke):
        return Stroke(points, mark.color, mark.width * scale, opacity)
    if isinstance(mark, Patch):
        return Patch(points, mark.color, opacity)
    return Text(points, mark.text, mark.color, mark.size * scale, mark.align, mark.bold, opacity)


def point(x: float, y: float) -> Floats:
    return np.array([[x, y]], dtype=float)


def arc(center: Floats, radius: float, start_deg: float, end_deg: float, steps: int = 40) -> Floats:
    """(steps + 1, 2), with angles clockwise from straight up."""
    angles = np.radians(np.linspace(start_deg, end_deg, steps + 1))
    points: Floats = center + radius * np.column_stack([np.sin(angles), -np.cos(angles)])
    return points


def rounded_box(width: float, height: float, radius: float) -> Floats:
    """(n, 2), with its top left corner at the origin."""
    radius = min(radius, width / 2, height / 2)
    near, right, bottom = radius, width - radius, height - radius
    centers = ((right, near), (right, bottom), (near, bottom), (near, near))
    return np.vstack(
        [arc(point(*c), radius, 90 * n, 90 * n + 90, 6) for n, c in enumerate(centers)]
    )


def closed(points: Floats) -> Floats:
    return np.vstack([points, points[:1]])
