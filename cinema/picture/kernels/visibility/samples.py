"""Casting pieces into the samples of one tile, each of which keeps the nearest.

A tile is four blocks of four pixels by four, and a block is one set of lanes. One ray through each
pixel finds a piece's color and the slopes of its edge and of its depth. From those, each of the
pixel's samples decides whether the piece is in front there.
"""

from typing import NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.lanes import LANES, Lanes, bits, least, load, save, save_where, spread, where
from cinema.compiled.vec import Vec, vec
from cinema.picture.kernels.color import u32
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.records import BLOCK, LAYERS, record_type
from cinema.picture.kernels.visibility.photos import PhotoTables
from cinema.picture.kernels.visibility.surfaces import cover_color, face_color

BLOCKS, MOST_SAMPLES = 4, 4
f32 = np.float32
_ROWS, _COLUMNS = np.divmod(np.arange(LANES), BLOCK)
# The middles of the pixels of each block in turn, from the tile's corner.
_U = np.concatenate([_COLUMNS + 0.5 + BLOCK * (block % 2) for block in range(BLOCKS)]).astype(f32)
_V = np.concatenate([_ROWS + 0.5 + BLOCK * (block // 2) for block in range(BLOCKS)]).astype(f32)
# From a pixel's middle to its samples: one, or four on a rotated grid.
_SAMPLES = np.array([[0, 0], [-1, -3], [3, -1], [-3, 1], [1, 3]], f32) / 8
# No part of a pixel is farther than this from its middle, nor any sample along a row or a column.
PIXEL_REACH, _SAMPLE_REACH = 0.75, 0.375
NEAREST = 1e30

_EACH_PIXEL, _EACH_SAMPLE = BLOCKS * LANES, MOST_SAMPLES * BLOCKS * LANES
# Scratch space for one tile. It has the first sample of every pixel, then the second, and so on.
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
    # For each sample, bits for the pixels in which it is on anything or on the ground, and
    # those in which each layer has marked it.
    takes=(np.int64, (2, MOST_SAMPLES)),
    marked=(np.int64, (LAYERS, MOST_SAMPLES)),
)


class Square(NamedTuple):
    """A tile's corner in the picture, and the number of samples in each of its pixels."""

    left: int
    top: int
    samples: int


@inline
def block_and_bit(u: int, v: int) -> tuple[int, int]:
    """Which of its tile's blocks a pixel is in, and the bit that stands for it there."""
    return (u >> 2 & 1) + (v >> 1 & 2), 1 << ((v & 3) * BLOCK + (u & 3))


@inline
def index_of(sample: int, block: int) -> int:
    return (sample * BLOCKS + block) * LANES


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
def keep(work: Record, at: int, inside: Lanes, near: Lanes, color: Lanes, exposure: Lanes) -> Lanes:
    """Take a piece into some samples where it is in front, and give their new inverse depths."""
    before = load(work.nearness, at)
    wins = inside & (near > before)
    save_where(work.colors, at, wins, color)
    save_where(work.exposure, at, wins, exposure)
    save_where(work.nearness, at, wins, near)
    return where(wins, near, before)


@routine
def start_tile(
    view: Record,
    photos: PhotoTables | None,
    pieces: Array,
    cover: int,
    square: Square,
    work: Record,
) -> None:
    """Give every sample the tile's cover, or the backdrop, which is behind everything."""
    plane = from_corner(vec(pieces[cover].start) if cover >= 0 else (0.0, 0.0, 0.0), square)
    for block in range(BLOCKS):
        u, v = middles(block)
        color, exposure = cover_color(view, photos, pieces, cover, u + square.left, v + square.top)
        nearness = plane_at(plane, u, v)
        save(
            work.farthest, block * LANES, nearness - _SAMPLE_REACH * (abs(plane[1]) + abs(plane[2]))
        )
        for sample in range(square.samples):
            at, (du, dv) = index_of(sample, block), offset_of(sample, square)
            save(work.colors, at, color)
            save(work.exposure, at, exposure)
            save(work.nearness, at, nearness + _change(plane, du, dv))


@inline
def is_all_nearer(work: Record, nearness: float) -> bool:
    one = least(load(work.farthest, 0), load(work.farthest, LANES))
    other = least(load(work.farthest, 2 * LANES), load(work.farthest, 3 * LANES))
    return not bits(least(one, other) <= nearness)


@routine
def cast_face(
    view: Record, photos: PhotoTables | None, face: Record, square: Square, work: Record
) -> int:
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
        touched = bits(least(least(in_a, in_b), least(in_c, in_d)) > -PIXEL_REACH)
        pixels |= touched << block * LANES
        nearness = plane_at(plane, u, v)
        if not touched & bits(nearness + steepness > load(work.farthest, block * LANES)):
            continue
        color, exposure = face_color(view, photos, face, u + square.left, v + square.top)
        farthest = spread(NEAREST)
        for sample in range(square.samples):
            at, (du, dv) = index_of(sample, block), offset_of(sample, square)
            one = least(in_a + _change(a, du, dv), in_b + _change(b, du, dv))
            other = least(in_c + _change(c, du, dv), in_d + _change(d, du, dv))
            inside, near = least(one, other) >= 0.0, nearness + _change(plane, du, dv)
            farthest = least(farthest, keep(work, at, inside, near, color, exposure))
        save(work.farthest, block * LANES, farthest)
    return pixels
