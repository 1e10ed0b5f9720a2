"""The outline of spheres and rods, as seen from the camera.

The planes through the eye that touch a sphere have their normals on a circle. A neighbor pokes
through some arc of those planes. What no neighbor takes is an arc of the outline, and at the ends
of a neighbor's arc the plane touches both spheres, along a straight stretch of the outline.
"""

import math

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import (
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
from cinema.picture.kernels.records import LINES, NEAR

TURN = 2 * math.pi
_TIE = 1e-7
_SAG_PIXELS, _DRAFT_SAG_PIXELS = 0.08, 0.25
# The round ends of the strokes on either side close a gap as short as this.
_BRIDGED_PIXELS, _DRAFT_BRIDGED_PIXELS = 0.6, 3.0

Horizon = tuple[Vec, Vec, Vec]
"""A circle of normals: its middle, and its radii at angles of zero and a quarter turn."""


@routine
def add_line(lines: Array, counts: Array, pen: Record, start: Vec, end: Vec) -> None:
    """`pen` is a line that has everything but its ends."""
    index = counts[LINES]
    counts[LINES] += 1
    if index < len(lines):
        lines[index] = pen
        store(lines[index].start, start)
        store(lines[index].end, end)


@routine
def horizon_of(center: Vec, radius: float) -> Horizon:
    distance = norm(center)
    toward = scaled(center, 1.0 / distance)
    sine = min(radius / distance, 1.0)
    first = scaled(square_to(toward), math.sqrt(1.0 - sine * sine))
    return scaled(toward, -sine), first, cross(toward, first)


@inline
def normal_at(horizon: Horizon, angle: float) -> Vec:
    return moved(moved(horizon[0], horizon[1], math.cos(angle)), horizon[2], math.sin(angle))


@routine
def arc_taken(horizon: Horizon, offset: Vec, widening: float) -> tuple[float, float]:
    """The start and length of the arc that a neighbor takes: none at 0, and all at TURN."""
    x, y = dot(horizon[1], offset), dot(horizon[2], offset)
    cosine = -(dot(horizon[0], offset) + widening) / max(math.sqrt(x * x + y * y), 1e-150)
    half = math.acos(clamp(cosine, -1.0, 1.0))
    return math.atan2(y, x) - half, 2.0 * half


@inline
def _ahead(angle: float, of: float) -> float:
    """How far round `angle` lies from `of`. A tie counts as zero, not as a full turn."""
    turns = (angle - of + _TIE) / TURN
    return (turns - math.floor(turns)) * TURN - _TIE


@routine
def _is_free(arcs: Array, count: int, angle: float) -> bool:
    for index in range(count):
        if _TIE < _ahead(angle, arcs[index, 0]) < arcs[index, 1] - _TIE:
            return False
    return True


@routine
def _add_arc(
    view: Record,
    lines: Array,
    counts: Array,
    pen: Record,
    sphere: Array,
    horizon: Horizon,
    start: float,
    sweep: float,
) -> None:
    """As a polygon round the outside of the arc, which the sphere itself can never hide."""
    center, radius = vec(sphere), sphere[3]
    pixels = radius * view.focal / max(center[0], radius, NEAR)
    if pixels * sweep < (_DRAFT_BRIDGED_PIXELS if view.is_draft else _BRIDGED_PIXELS) * view.nib:
        return
    sag = _DRAFT_SAG_PIXELS if view.is_draft else _SAG_PIXELS
    widest = clamp(math.sqrt(8.0 * sag / pixels), 0.02, 1.1)
    steps = int(sweep / widest) + 1
    step = sweep / steps
    last = moved(center, normal_at(horizon, start), radius)
    if sweep > 0.05:
        widen = 1.0 / math.cos(step / 2)
        wide = (horizon[0], scaled(horizon[1], widen), scaled(horizon[2], widen))
        for index in range(steps):
            corner = moved(center, normal_at(wide, start + (index + 0.5) * step), radius)
            add_line(lines, counts, pen, last, corner)
            last = corner
    add_line(lines, counts, pen, last, moved(center, normal_at(horizon, start + sweep), radius))


@routine
def outline_sphere(
    view: Record,
    lines: Array,
    counts: Array,
    pen: Record,
    points: Array,
    index: int,
    neighbors: Array,
    is_convex: bool,
    arcs: Array,
) -> bool:
    """Add one sphere's share of its solid's outline, and say whether it has any.

    `arcs` is scratch space. Each rod has two straight stretches, and each of its ends adds one.
    """
    sphere = points[index]
    center, radius = vec(sphere), sphere[3]
    horizon = horizon_of(center, radius)
    count, taken = 0, 0.0
    for other in neighbors:
        if other != index:
            offset = minus(vec(points[other]), center)
            arcs[count, 0], arcs[count, 1] = arc_taken(horizon, offset, points[other, 3] - radius)
            arcs[count, 2] = other
            if arcs[count, 1] > 0.0:
                taken = max(taken, arcs[count, 1])
                count += 1
    if count == 0:
        _add_arc(view, lines, counts, pen, sphere, horizon, 0.0, TURN)
        return True
    has_outline, is_swallowed = False, taken >= TURN
    for arc in range(count):
        start, end = arcs[arc, 0], arcs[arc, 0] + arcs[arc, 1]
        is_free = not is_swallowed and _is_free(arcs, count, start)
        if is_free or (not is_convex and arcs[arc, 1] < TURN):
            normal, neighbor = normal_at(horizon, start), points[int(arcs[arc, 2])]
            far = moved(vec(neighbor), normal, neighbor[3])
            add_line(lines, counts, pen, moved(center, normal, radius), far)
            has_outline = True
        if not is_swallowed and _is_free(arcs, count, end):
            sweep = TURN
            for following in range(count):
                sweep = min(sweep, _ahead(arcs[following, 0], end))
            _add_arc(view, lines, counts, pen, sphere, horizon, end, sweep)
    return has_outline
