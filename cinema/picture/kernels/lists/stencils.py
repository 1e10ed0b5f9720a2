"""Stencils: rods and faces that are flattened along the sun's rays, or straight down."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import Vec, dot, minus, store, vec
from cinema.picture.kernels.lists.pieces import Corners, face_normal
from cinema.picture.kernels.records import PLAN, SHADOW_LAYER, SUNLIGHT

_FAR_OFF = 1e9
# A shadow begins this many meters behind what casts it, and this share of its distance from the
# camera. Faces overlap by that share too. So rounding neither speckles a sheet nor cracks a road.
_LEAST_GAP, _ROUNDING = 0.002, 2e-6
_GAP_PER_METER = 1e-4
# A face whose normal has less than this along c is edge on, and marks nothing.
_EDGE_ON = 1e-4
# In meters. A rod that is shorter than this across c has no direction there.
_END_ON = 1e-7


class StencilWriter(NamedTuple):
    """The list of stencils, and what the next ones are."""

    rows: Array
    counts: Record
    layer: int
    is_slight: bool


@inline
def in_axes(axes: Array, point: Vec) -> Vec:
    return dot(vec(axes[0]), point), dot(vec(axes[1]), point), dot(vec(axes[2]), point)


@inline
def _new_stencil(stencils: StencilWriter, is_rod: bool) -> Record:
    stencil = stencils.rows[min(stencils.counts.stencils, len(stencils.rows) - 1)]
    stencils.counts.stencils += 1
    stencil.layer, stencil.is_rod = stencils.layer, is_rod
    stencil.is_slight = stencils.is_slight
    return stencil


@inline
def _size(point: Vec) -> float:
    return abs(point[0]) + abs(point[1]) + abs(point[2])


@routine
def add_rod_stencil(view: Record, stencils: StencilWriter, first: Record, second: Record) -> None:
    """Its sides are a rectangle round it, and its lid runs through its axis."""
    if second.radius > first.radius:
        first, second = second, first
    if first.radius == 0.0:
        return
    a, b, c = start = in_axes(view.axes[SUNLIGHT], vec(first.center))
    run_a, run_b, run_c = minus(in_axes(view.axes[SUNLIGHT], vec(second.center)), start)
    c += _LEAST_GAP + _GAP_PER_METER * _size(start)
    radius, widening = first.radius, second.radius - first.radius
    length = math.sqrt(run_a * run_a + run_b * run_b)
    stencil = _new_stencil(stencils, True)
    stencil.low[0], stencil.high[0] = min(a, a + run_a) - radius, max(a, a + run_a) + radius
    stencil.low[1], stencil.high[1] = min(b, b + run_b) - radius, max(b, b + run_b) + radius
    if length <= _END_ON - widening:  # Its thicker end is all that the sun sees of it.
        way_a, way_b, length, widening, run_c = 1.0, 0.0, _END_ON, 0.0, 0.0
    else:
        way_a, way_b = run_a / length, run_b / length
    along, across = way_a * a + way_b * b, way_a * b - way_b * a
    store(stencil.sides[0], (radius - along, way_a, way_b))
    store(stencil.sides[1], (radius + along + length, -way_a, -way_b))
    store(stencil.sides[2], (radius - across, -way_b, way_a))
    store(stencil.sides[3], (radius + across, way_b, -way_a))
    stencil.low[2] = min(c, c + run_c)
    store(stencil.lid, (min(c, c + run_c), 0.0, 0.0))
    stencil.length, stencil.radius, stencil.widening = length, radius, widening
    stencil.taper = widening / math.sqrt(length * length - widening * widening)
    stencil.start, stencil.rise = c, run_c


@routine
def add_face_stencil(view: Record, stencils: StencilWriter, face: Corners) -> None:
    is_paint = stencils.layer != SHADOW_LAYER
    axes = view.axes[PLAN if is_paint else SUNLIGHT]
    a, b, c, d = face
    corners = in_axes(axes, a), in_axes(axes, b), in_axes(axes, c), in_axes(axes, d)
    normal = face_normal(corners)
    if normal[2] * normal[2] <= _EDGE_ON**2 * dot(normal, normal):
        return
    size, turn = _size(corners[0]), 1.0 if normal[2] > 0.0 else -1.0
    gap = -view.reach[PLAN] / 2 if is_paint else _LEAST_GAP + _GAP_PER_METER * size
    stencil = _new_stencil(stencils, False)
    middle = dot(normal, corners[0]) / normal[2]
    store(stencil.lid, (middle + gap, -normal[0] / normal[2], -normal[1] / normal[2]))
    for axis in range(3):
        one, two, three, four = corners
        stencil.low[axis] = min(one[axis], two[axis], three[axis], four[axis])
        if axis < 2:
            stencil.high[axis] = max(one[axis], two[axis], three[axis], four[axis])
    stencil.low[2] += gap
    for side in range(4):
        here, there = corners[side], corners[(side + 1) % 4]
        per_a, per_b = here[1] - there[1], there[0] - here[0]
        length = math.sqrt(per_a * per_a + per_b * per_b)
        if length == 0.0:
            store(stencil.sides[side], (_FAR_OFF, 0.0, 0.0))
            continue
        per_a, per_b = turn * per_a / length, turn * per_b / length
        inside = _ROUNDING * size - per_a * here[0] - per_b * here[1]
        store(stencil.sides[side], (inside, per_a, per_b))
