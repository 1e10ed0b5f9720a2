"""The outline of spheres and rods, as seen from the camera.

The planes through the eye that touch a sphere have their normals on a circle. A neighbor pokes
through some arc of those planes. What no neighbor takes is an arc of the outline, and at the ends
of a neighbor's arc the plane touches both spheres, along a straight stretch of the outline.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import (
    LEAST_LENGTH,
    Vec,
    clamp,
    cross,
    dot,
    minus,
    moved,
    norm,
    scaled,
    square_to,
    store,
    vec,
)
from cinema.picture.kernels.records import NEAR

TURN = 2 * math.pi
# Angles that differ by less than this are the same but for rounding.
_TIE = 1e-7
# The sides of an arc's polygon stray from it by at most this.
_SAG_PIXELS, _DRAFT_SAG_PIXELS = 0.14, 0.4
# The round ends of the strokes on either side close a gap as short as this.
_BRIDGED_PIXELS, _DRAFT_BRIDGED_PIXELS = 0.6, 3.0
# The angle of one side is kept in this range: few sides on a huge sphere, six on a tiny one.
_NARROWEST_STEP, _WIDEST_STEP = 0.02, 1.1
# An arc of a smaller angle is drawn as its chord.
_STRAIGHT_SWEEP = 0.05


class Horizon(NamedTuple):
    """A circle of normals: its middle, and its radii at angles of zero and a quarter turn."""

    middle: Vec
    at_zero: Vec
    at_quarter: Vec


class LineWriter(NamedTuple):
    """The list of lines, and what the next one will look like."""

    rows: Array
    counts: Record
    pen: Record
    """A line that has everything but its ends."""


@routine
def add_line(lines: LineWriter, start: Vec, end: Vec) -> None:
    rows, index = lines.rows, lines.counts.lines
    lines.counts.lines += 1
    if index < len(rows):
        rows[index] = lines.pen
        store(rows[index].start, start)
        store(rows[index].end, end)


@routine
def horizon_of(center: Vec, radius: float) -> Horizon:
    distance = norm(center)
    toward = scaled(center, 1.0 / distance)
    sine = min(radius / distance, 1.0)
    first = scaled(square_to(toward), math.sqrt(1.0 - sine * sine))
    return Horizon(scaled(toward, -sine), first, cross(toward, first))


@inline
def normal_at(horizon: Horizon, angle: float) -> Vec:
    normal = moved(horizon.middle, horizon.at_zero, math.cos(angle))
    return moved(normal, horizon.at_quarter, math.sin(angle))


@routine
def arc_taken(horizon: Horizon, offset: Vec, widening: float) -> tuple[float, float]:
    """The start and length of the arc that a neighbor takes: none at 0, and all at TURN."""
    x, y = dot(horizon.at_zero, offset), dot(horizon.at_quarter, offset)
    cosine = -(dot(horizon.middle, offset) + widening) / max(math.sqrt(x * x + y * y), LEAST_LENGTH)
    half = math.acos(clamp(cosine, -1.0, 1.0))
    return math.atan2(y, x) - half, 2.0 * half


@inline
def _ahead(angle: float, of: float) -> float:
    """How far round `angle` lies from `of`. A tie counts as zero, not as a full turn."""
    turns = (angle - of + _TIE) / TURN
    return (turns - math.floor(turns)) * TURN - _TIE


@routine
def _is_free(arcs: Array, angle: float) -> bool:
    for index in range(len(arcs)):
        if _TIE < _ahead(angle, arcs[index].start) < arcs[index].sweep - _TIE:
            return False
    return True


@routine
def _add_arc(
    view: Record, lines: LineWriter, sphere: Record, horizon: Horizon, start: float, sweep: float
) -> None:
    """As a polygon round the outside of the arc, which the sphere itself can never hide."""
    center, radius = vec(sphere.center), sphere.radius
    pixels = radius * view.focal / max(center[0], radius, NEAR)
    if pixels * sweep < (_DRAFT_BRIDGED_PIXELS if view.is_draft else _BRIDGED_PIXELS) * view.nib:
        return
    sag = _DRAFT_SAG_PIXELS if view.is_draft else _SAG_PIXELS
    widest = clamp(math.sqrt(8.0 * sag / pixels), _NARROWEST_STEP, _WIDEST_STEP)
    steps = int(sweep / widest) + 1
    step = sweep / steps
    last = moved(center, normal_at(horizon, start), radius)
    if sweep > _STRAIGHT_SWEEP:
        widen = 1.0 / math.cos(step / 2)
        wide = Horizon(
            horizon.middle, scaled(horizon.at_zero, widen), scaled(horizon.at_quarter, widen)
        )
        for index in range(steps):
            corner = moved(center, normal_at(wide, start + (index + 0.5) * step), radius)
            add_line(lines, last, corner)
            last = corner
    add_line(lines, last, moved(center, normal_at(horizon, start + sweep), radius))


@routine
def find_arcs(points: Array, index: int, neighbors: Array, arcs: Array) -> tuple[Horizon, int]:
    """A sphere's horizon, and how many arcs of it its neighbors take. Those go into `arcs`."""
    center, radius = vec(points[index].center), points[index].radius
    horizon, count = horizon_of(center, radius), 0
    for other in neighbors:
        if other != index:
            neighbor, arc = points[other], arcs[count]
            offset = minus(vec(neighbor.center), center)
            arc.start, arc.sweep = arc_taken(horizon, offset, neighbor.radius - radius)
            arc.neighbor = neighbor
            if arc.sweep > 0.0:
                count += 1
    return horizon, count


@routine
def outline_sphere(
    view: Record, lines: LineWriter, sphere: Record, horizon: Horizon, arcs: Array, is_convex: bool
) -> bool:
    """Add one sphere's share of its solid's outline, and say whether it has any.

    Each rod has two straight stretches, and each of its ends adds one.
    """
    if len(arcs) == 0:
        _add_arc(view, lines, sphere, horizon, 0.0, TURN)
        return True
    has_outline = is_swallowed = False
    for arc in arcs:
        is_swallowed |= arc.sweep >= TURN
    for arc in arcs:
        is_free = not is_swallowed and _is_free(arcs, arc.start)
        if is_free or (not is_convex and arc.sweep < TURN):
            normal = normal_at(horizon, arc.start)
            far = moved(vec(arc.neighbor.center), normal, arc.neighbor.radius)
            add_line(lines, moved(vec(sphere.center), normal, sphere.radius), far)
            has_outline = True
        end = arc.start + arc.sweep
        if not is_swallowed and _is_free(arcs, end):
            sweep = TURN
            for following in arcs:
                sweep = min(sweep, _ahead(following.start, end))
            _add_arc(view, lines, sphere, horizon, end, sweep)
    return has_outline
