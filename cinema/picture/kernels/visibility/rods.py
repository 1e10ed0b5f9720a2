"""Where many rays meet a rod: those of a tile's pixels, or those of the middles of many tiles.

`meet_rod` explains the geometry.
"""

from typing import NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.lanes import LANES, Lanes, bits, least, load, most, root, save, spread, where
from cinema.compiled.vec import single, vec
from cinema.picture.kernels.color import (
    SHADOW_TONE,
    mix_lanes,
    night_lanes,
    saturated,
    shading_lanes,
)
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.lists.pieces import slenderness_of
from cinema.picture.kernels.records import LEAST_DEPTH, TILE
from cinema.picture.kernels.visibility.samples import (
    BLOCKS,
    NEAREST,
    PIXEL_REACH,
    Square,
    index_of,
    keep,
    middles,
    offset_of,
)

f32 = np.float32
# The mean square of the way from a pixel's middle to its samples, across an edge.
_SAMPLE_SCATTER = 0.078
# No part of a tile is farther than this many pixels from its middle.
_TILE_REACH = 0.71 * TILE
# The least cosine between a ray and a rod's normal, so that depth is not too steep at the outline.
_LEAST_FACING = 0.3
# These only keep divisors from zero.
_LEAST_RADIUS, _LEAST_SQUARE = 1e-9, 1e-18


class _Rod(NamedTuple):
    """In single precision."""

    start: Array
    axis: Array
    radius: Array
    widening: Array
    slenderness: Array
    is_sphere: bool


class _Passing(NamedTuple):
    """A rod's start and axis, along some rays and aside from them."""

    start_along: Lanes
    axis_along: Lanes
    start_aside: Array
    axis_aside: Array
    a: Lanes
    per_a: Lanes


@inline
def _dot(a: Array, b: Array) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _moved(a: Array, way: Array, amount: Lanes) -> Array:
    return a[0] + amount * way[0], a[1] + amount * way[1], a[2] + amount * way[2]


@inline
def _rays(view: Record, u: Lanes, v: Lanes) -> Array:
    """Through places that are measured from the middle of the view."""
    y, z = u * view.per_focal, v * view.per_focal
    x = 1.0 / root(1.0 + y * y + z * z)
    return x, x * y, x * z


@inline
def _in_single(rod: Record) -> _Rod:
    axis = vec(rod.axis)
    radius, widening, slenderness = single(
        (rod.radius, rod.widening, slenderness_of(axis, rod.widening))
    )
    return _Rod(
        single(rod.start), single(axis), radius, widening, slenderness, axis == (0.0, 0.0, 0.0)
    )


@inline
def _passing(rod: _Rod, ray: Array) -> _Passing:
    start, axis = rod.start, rod.axis
    start_along, axis_along = _dot(start, ray), _dot(axis, ray)
    start_aside, axis_aside = (
        _moved(start, ray, 0.0 - start_along),
        _moved(axis, ray, 0.0 - axis_along),
    )
    a = per_a = _dot(axis_aside, axis_aside) - rod.widening * rod.widening
    if not rod.is_sphere:
        per_a = 1.0 / where(a * a > _LEAST_SQUARE**2, a, _LEAST_SQUARE)
    return _Passing(start_along, axis_along, start_aside, axis_aside, a, per_a)


@inline
def _first_sphere(rod: _Rod, passing: _Passing, radius: Array) -> tuple[Lanes, Array, Lanes]:
    """The one that each ray meets first, if the rod starts with this radius.

    Gives its share along the rod, the way to its middle from the ray, and its margin.
    """
    share, aside = spread(0.0), passing.start_aside
    if not rod.is_sphere:
        a, along, widening = passing.a, passing.axis_along, rod.widening
        b = radius * widening - _dot(aside, passing.axis_aside)
        c = radius * radius - _dot(aside, aside)
        square = (b * b + a * c) * rod.slenderness
        share = saturated((b - along * root(most(square, 0.0))) * passing.per_a)
        is_end_on = (a <= _LEAST_SQUARE) & (along * widening <= 0.0)
        share = where(is_end_on, where(along > 0.0, 0.0, 1.0), share)
        aside = _moved(aside, passing.axis_aside, share)
    thickness = radius + share * rod.widening
    return share, aside, thickness * thickness - _dot(aside, aside)


@inline
def _swollen_nearness(rod: _Rod, passing: _Passing, ray: Array, swelling: float) -> Lanes:
    """The inverse depth of a rod that is made thicker, or 0 where a ray misses it."""
    share, _, margin = _first_sphere(rod, passing, f32(rod.radius + swelling))
    distance = passing.start_along + share * passing.axis_along - root(most(margin, 0.0))
    # Off the axis, the same distance is another depth on each of a tile's rays.
    depth = distance * ray[0] - swelling * root(ray[1] * ray[1] + ray[2] * ray[2])
    is_met = (margin > 0.0) & (distance > (0.0 if swelling < 0.0 else -NEAREST))
    return where(is_met, 1.0 / most(depth, LEAST_DEPTH), 0.0)


@routine
def bound_rod(view: Record, piece: Record, row: int, column: int, work: Record) -> int:
    """Bits for those of four tiles by four that a rod may touch.

    All of a tile's rays run within some gap of its middle one. So a rod that is thicker by that gap
    is met wherever the rod might be, and one that is thinner only where it surely is. Their inverse
    depths go into `work.nearness` and `work.farthest`.
    """
    rod, (u, v) = _in_single(piece), middles(0)
    ray = _rays(
        view, u * TILE + (column * TILE - view.center_u), v * TILE + (row * TILE - view.center_v)
    )
    gap = _TILE_REACH * (max(rod.start[0], rod.start[0] + rod.axis[0]) + rod.radius) / view.focal
    passing = _passing(rod, ray)
    nearness = least(_swollen_nearness(rod, passing, ray, gap), 1.0 / piece.nearest)
    save(work.nearness, 0, nearness)
    if gap < rod.radius + rod.widening:
        save(work.farthest, 0, _swollen_nearness(rod, passing, ray, -gap))
    else:
        save(work.farthest, 0, spread(0.0))
    return int(bits(nearness > 0.0))


@routine
def aim_rays(view: Record, square: Square, work: Record) -> None:
    for block in range(BLOCKS):
        u, v = middles(block)
        x, y, z = _rays(view, u + (square.left - view.center_u), v + (square.top - view.center_v))
        save(work.ray_x, block * LANES, x)
        save(work.ray_y, block * LANES, y)
        save(work.ray_z, block * LANES, z)


@inline
def _shaded(view: Record, rod: Record, inward: Array, per_radius: Lanes) -> tuple[Lanes, Lanes]:
    """The color and the exposure."""
    tone = shading_lanes(0.0 - _dot(inward, single(rod.light)) * per_radius)
    if view.solid_shadow > 0.0:
        tone = most(tone, night_lanes(0.0 - _dot(inward, single(view.sun)) * per_radius))
    return mix_lanes(rod.fill, rod.shade, tone), rod.exposure * most(SHADOW_TONE - tone, 0.0)


@routine
def cast_rod(view: Record, piece: Record, most_near: float, square: Square, work: Record) -> int:
    """Gives a bit for each pixel that it may touch. `most_near` bounds its inverse depth here."""
    rod, step, pixels = _in_single(piece), view.per_focal, 0
    radius, widening = rod.radius, rod.widening
    for block in range(BLOCKS):
        first = block * LANES
        ray = load(work.ray_x, first), load(work.ray_y, first), load(work.ray_z, first)
        passing = _passing(rod, ray)
        # The sphere that a ray goes deepest into, or misses by least, gives the outline.
        b = radius * widening - _dot(passing.start_aside, passing.axis_aside)
        share = where(passing.a > 0.0, saturated(b * passing.per_a), 0.0)
        aside = _moved(passing.start_aside, passing.axis_aside, share)
        reach, gap = radius + share * widening, _dot(aside, aside)
        pixel = most(passing.start_along + share * passing.axis_along, 0.0) * ray[0] * step
        touch, before = reach + PIXEL_REACH * pixel, load(work.farthest, first)
        touched = bits(gap < touch * touch)
        pixels |= touched << first
        if not touched & bits(before < most_near):
            continue
        # The sphere that it meets first gives the depth and the normal.
        share, inward, margin = _first_sphere(rod, passing, radius)
        facing, thickness = root(most(margin, 0.0)), most(radius + share * widening, _LEAST_RADIUS)
        distance = passing.start_along + share * passing.axis_along - facing
        inward, facing = _moved(inward, ray, facing), most(facing, _LEAST_FACING * thickness)
        shared = 1.0 / (distance * facing * ray[0] * thickness)
        nearness, tilt = shared * facing * thickness, shared * thickness * ray[0] * step
        color, exposure = _shaded(view, piece, inward, shared * distance * facing * ray[0])
        margin = reach * reach - gap - _SAMPLE_SCATTER * pixel * pixel
        margins = margin, 2.0 * pixel * aside[1], 2.0 * pixel * aside[2]
        nears, farthest = (nearness, tilt * inward[1], tilt * inward[2]), spread(NEAREST)
        for sample in range(square.samples):
            at, (du, dv) = index_of(sample, block), offset_of(sample, square)
            inside, near = plane_at(margins, du, dv) > 0.0, plane_at(nears, du, dv)
            farthest = least(farthest, keep(work, at, inside, near, color, exposure))
        save(work.farthest, first, farthest)
    return pixels
