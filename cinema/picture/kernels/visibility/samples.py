"""Casting pieces into the samples of one tile, each of which keeps the nearest.

A tile is four blocks of four pixels by four, and a block is one set of lanes. One ray through each
pixel finds a piece's color and the slopes of its edge and of its depth. From those, each of the
pixel's samples decides whether the piece is in front there.
"""

from typing import NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.lanes import LANES, Lanes, bits, least, load, most, root, save, spread, where
from cinema.compiled.vec import Vec, vec
from cinema.picture.kernels.color import (
    SHADOW_TONE,
    mix_lanes,
    night_lanes,
    saturated,
    shading_lanes,
    u32,
)
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.lists.pieces import slenderness_of
from cinema.picture.kernels.records import LAYERS, record_type
from cinema.picture.kernels.visibility.surfaces import cover_color, face_color

BLOCK, BLOCKS, MOST_SAMPLES = 4, 4, 4
f32 = np.float32
_ROWS, _COLUMNS = np.divmod(np.arange(LANES), BLOCK)
# The middles of the pixels of each block in turn, from the tile's corner.
_U = np.concatenate([_COLUMNS + 0.5 + BLOCK * (block % 2) for block in range(BLOCKS)]).astype(f32)
_V = np.concatenate([_ROWS + 0.5 + BLOCK * (block // 2) for block in range(BLOCKS)]).astype(f32)
# From a pixel's middle to its samples: one, or four on a rotated grid.
_SAMPLES = np.array([[0, 0], [-1, -3], [3, -1], [-3, 1], [1, 3]], f32) / 8
# The mean square of that way, across an edge.
_SAMPLE_SCATTER = 0.078
# No part of a pixel is farther than this from its middle, nor any sample along a row or a column.
_PIXEL_REACH, _SAMPLE_REACH = 0.75, 0.375
# The least cosine between a ray and a rod's normal, so that depth is not too steep at the outline.
_LEAST_FACING = 0.3
# These only keep divisors from zero.
_LEAST_RADIUS, _LEAST_SQUARE = 1e-9, 1e-18
_NEAREST = 1e30

_EACH_PIXEL, _EACH_SAMPLE = BLOCKS * LANES, MOST_SAMPLES * BLOCKS * LANES
# Scratch space for one tile. Samples are in sets of lanes, block by block.
TILE_WORK = record_type(
    ray_x=(f32, _EACH_PIXEL),
    ray_y=(f32, _EACH_PIXEL),
    ray_z=(f32, _EACH_PIXEL),
    farthest=(f32, _EACH_PIXEL),  # the least inverse depth among a pixel's samples
    nearness=(f32, _EACH_SAMPLE),
    colors=(u32, _EACH_SAMPLE),
    exposure=(f32, _EACH_SAMPLE),
    a=(f32, _EACH_SAMPLE),  # a sample's place in the axes of some stencils
    b=(f32, _EACH_SAMPLE),
    c=(f32, _EACH_SAMPLE),
    row_colors=(u32, LANES),
    # For each set of samples, as bits: those that a layer could mark, and those that it has.
    takes=(np.int32, (2, MOST_SAMPLES * BLOCKS)),
    marked=(np.int32, (LAYERS, MOST_SAMPLES * BLOCKS)),
)


class Square(NamedTuple):
    """A tile's corner in the picture, and the number of samples in each of its pixels."""

    left: int
    top: int
    samples: int


@inline
def pixel_bit(u: int, v: int) -> int:
    """The bit that stands for a pixel among those of its tile."""
    block = (u >> 2 & 1) + (v >> 1 & 2)
    return 1 << (block * LANES + (v & 3) * BLOCK + (u & 3))


@inline
def middles(block: int) -> tuple[Lanes, Lanes]:
    return load(_U, block * LANES), load(_V, block * LANES)


@inline
def offset_of(sample: int, square: Square) -> Array:
    row = sample + (square.samples > 1)
    return _SAMPLES[row, 0], _SAMPLES[row, 1]


@inline
def from_corner(plane: Vec, square: Square) -> Array:
    """A plane measured from the tile's corner, where single precision is enough."""
    return f32(plane_at(plane, float(square.left), float(square.top))), f32(plane[1]), f32(plane[2])


@inline
def _change(plane: Array, du: Array, dv: Array) -> Array:
    return plane[1] * du + plane[2] * dv


@inline
def _keep(
    work: Record, at: int, inside: Lanes, near: Lanes, color: Lanes, exposure: Lanes
) -> Lanes:
    """Take a piece into some samples where it is in front, and give their new inverse depths."""
    before = load(work.nearness, at)
    wins = inside & (near > before)
    save(work.colors, at, where(wins, color, load(work.colors, at)))
    save(work.exposure, at, where(wins, exposure, load(work.exposure, at)))
    save(work.nearness, at, where(wins, near, before))
    return where(wins, near, before)


@routine
def start_tile(view: Record, pieces: Array, cover: int, square: Square, work: Record) -> None:
    """Give every sample the tile's cover, or the backdrop, which is behind everything."""
    plane = from_corner(vec(pieces[cover].start) if cover >= 0 else (0.0, 0.0, 0.0), square)
    for block in range(BLOCKS):
        u, v = middles(block)
        color, exposure = cover_color(view, pieces, cover, u + square.left, v + square.top)
        nearness = plane_at(plane, u, v)
        save(
            work.farthest, block * LANES, nearness - _SAMPLE_REACH * (abs(plane[1]) + abs(plane[2]))
        )
        for sample in range(square.samples):
            at, (du, dv) = (block * square.samples + sample) * LANES, offset_of(sample, square)
            save(work.colors, at, color)
            save(work.exposure, at, exposure)
            save(work.nearness, at, nearness + _change(plane, du, dv))


@inline
def is_all_nearer(work: Record, nearness: float) -> bool:
    one = least(load(work.farthest, 0), load(work.farthest, LANES))
    other = least(load(work.farthest, 2 * LANES), load(work.farthest, 3 * LANES))
    return not bits(least(one, other) <= nearness)


@routine
def cast_face(view: Record, face: Record, square: Square, work: Record) -> int:
    """Gives a bit for each pixel that it may touch."""
    a, b = from_corner(vec(face.sides[0]), square), from_corner(vec(face.sides[1]), square)
    c, d = from_corner(vec(face.sides[2]), square), from_corner(vec(face.sides[3]), square)
    plane, pixels = from_corner(vec(face.start), square), 0
    steepness = _SAMPLE_REACH * (abs(plane[1]) + abs(plane[2]))
    for block in range(BLOCKS):
        u, v = middles(block)
        in_a, in_b, in_c, in_d = (
            plane_at(a, u, v),
            plane_at(b, u, v),
            plane_at(c, u, v),
            plane_at(d, u, v),
        )
        touched = bits(least(least(in_a, in_b), least(in_c, in_d)) > -_PIXEL_REACH)
        pixels |= touched << block * LANES
        nearness = plane_at(plane, u, v)
        if not touched & bits(nearness + steepness > load(work.farthest, block * LANES)):
            continue
        color, exposure = face_color(view, face, u + square.left, v + square.top)
        farthest = spread(_NEAREST)
        for sample in range(square.samples):
            at, (du, dv) = (block * square.samples + sample) * LANES, offset_of(sample, square)
            one = least(in_a + _change(a, du, dv), in_b + _change(b, du, dv))
            other = least(in_c + _change(c, du, dv), in_d + _change(d, du, dv))
            inside, near = least(one, other) >= 0.0, nearness + _change(plane, du, dv)
            farthest = least(farthest, _keep(work, at, inside, near, color, exposure))
        save(work.farthest, block * LANES, farthest)
    return pixels


@routine
def aim_rays(view: Record, square: Square, work: Record) -> None:
    step = 1.0 / view.focal
    for block in range(BLOCKS):
        u, v = middles(block)
        y, z = (u + (square.left - view.center_u)) * step, (v + (square.top - view.center_v)) * step
        x = 1.0 / root(1.0 + y * y + z * z)
        save(work.ray_x, block * LANES, x)
        save(work.ray_y, block * LANES, x * y)
        save(work.ray_z, block * LANES, x * z)


@inline
def _single(a: Array) -> Array:
    return f32(a[0]), f32(a[1]), f32(a[2])


@inline
def _dot(a: Array, b: Array) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _moved(a: Array, way: Array, amount: Lanes) -> Array:
    return a[0] + amount * way[0], a[1] + amount * way[1], a[2] + amount * way[2]


@routine
def cast_rod(view: Record, rod: Record, square: Square, work: Record) -> int:
    """Gives a bit for each pixel that it may touch. `meet_rod` explains the geometry."""
    start, axis, sun = _single(rod.start), _single(rod.axis), _single(view.sun)
    radius, widening, step = f32(rod.radius), f32(rod.widening), f32(1.0 / view.focal)
    slenderness, pixels = f32(slenderness_of(vec(rod.axis), rod.widening)), 0
    for block in range(BLOCKS):
        first = block * LANES
        ray = load(work.ray_x, first), load(work.ray_y, first), load(work.ray_z, first)
        start_along, axis_along = _dot(start, ray), _dot(axis, ray)
        start_aside = _moved(start, ray, 0.0 - start_along)
        axis_aside = _moved(axis, ray, 0.0 - axis_along)
        a = _dot(axis_aside, axis_aside) - widening * widening
        b = radius * widening - _dot(start_aside, axis_aside)
        per_a = 1.0 / where(a * a > _LEAST_SQUARE**2, a, _LEAST_SQUARE)
        # The sphere that the ray goes deepest into, or misses by least, gives the outline.
        share = where(a > 0.0, saturated(b * per_a), 0.0)
        aside, reach = _moved(start_aside, axis_aside, share), radius + share * widening
        pixel = most(start_along + share * axis_along, 0.0) * ray[0] * step
        gap, touch = _dot(aside, aside), reach + _PIXEL_REACH * pixel
        touched, before = bits(gap < touch * touch), load(work.farthest, first)
        pixels |= touched << first
        if not touched & bits(before * rod.nearest < 1.0):
            continue
        # The sphere that it meets first gives the depth and the normal.
        c = radius * radius - _dot(start_aside, start_aside)
        share = saturated((b - axis_along * root(most((b * b + a * c) * slenderness, 0.0))) * per_a)
        is_end_on = (a <= _LEAST_SQUARE) & (axis_along * widening <= 0.0)
        share = where(is_end_on, where(axis_along > 0.0, 0.0, 1.0), share)
        inward, thickness = _moved(start_aside, axis_aside, share), radius + share * widening
        facing = root(most(thickness * thickness - _dot(inward, inward), 0.0))
        inward, distance = _moved(inward, ray, facing), start_along + share * axis_along - facing
        thickness = most(thickness, _LEAST_RADIUS)
        facing = most(facing, _LEAST_FACING * thickness)
        shared = 1.0 / (distance * facing * ray[0] * thickness)
        nearness, tilt = shared * facing * thickness, shared * thickness * ray[0] * step
        if not touched & bits(nearness + tilt * thickness > before):
            continue
        outward = 0.0 - shared * distance * facing * ray[0]
        tone = shading_lanes(_dot(inward, _single(rod.light)) * outward)
        if view.solid_shadow > 0.0:
            tone = most(tone, night_lanes(_dot(inward, sun) * outward))
        color = mix_lanes(rod.fill, rod.shade, tone)
        exposure = rod.exposure * most(SHADOW_TONE - tone, 0.0)
        margin = reach * reach - gap - _SAMPLE_SCATTER * pixel * pixel
        margins = margin, 2.0 * pixel * aside[1], 2.0 * pixel * aside[2]
        nears, farthest = (nearness, tilt * inward[1], tilt * inward[2]), spread(_NEAREST)
        for sample in range(square.samples):
            at, (du, dv) = (block * square.samples + sample) * LANES, offset_of(sample, square)
            inside, near = plane_at(margins, du, dv) > 0.0, plane_at(nears, du, dv)
            farthest = least(farthest, _keep(work, at, inside, near, color, exposure))
        save(work.farthest, first, farthest)
    return pixels
