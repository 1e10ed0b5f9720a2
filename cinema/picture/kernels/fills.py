"""Flat color on the solids, in the tiles that need it.

One ray through each pixel finds a piece's color and the slopes of its edge and of its depth. From
those, each of the pixel's samples decides whether the piece is in front there.
"""

import math

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, dot, moved, vec
from cinema.picture.kernels.color import EVEN, mix, shading, u32
from cinema.picture.kernels.pieces import meet_rod, pass_rod, slenderness_of
from cinema.picture.kernels.records import TILE, record_type
from cinema.picture.kernels.tiles import Tiling, plane_at

PIXELS = TILE * TILE
f32 = np.float32
# From a pixel's middle to its samples: one, or four on a rotated grid.
_SAMPLES = np.array([[0, 0], [-1, -3], [3, -1], [-3, 1], [1, 3]], f32) / 8
# After this many pieces, it pays to look whether the rest of a tile's are all hidden.
_BETWEEN_LOOKS = 6
# The least cosine between a ray and a rod's normal, so that depth is not too steep at the outline.
_LEAST_FACING = f32(0.3)
# These only keep divisors from zero.
_LEAST_RADIUS, _LEAST_GAP = f32(1e-9), f32(1e-12)

_EACH_PIXEL = (f32, PIXELS)
# Scratch space for one tile. It is one record, so that the compiler knows that no rows overlap.
TILE_WORK = record_type(
    ray_x=_EACH_PIXEL,
    ray_y=_EACH_PIXEL,
    ray_z=_EACH_PIXEL,
    near=_EACH_PIXEL,  # a rod's inverse depth, and its slopes
    near_u=_EACH_PIXEL,
    near_v=_EACH_PIXEL,
    off=_EACH_PIXEL,  # how many radii a ray is off a rod's axis, and its slopes
    off_u=_EACH_PIXEL,
    off_v=_EACH_PIXEL,
    lit=(u32, PIXELS),  # a rod's color
    nearest=(f32, 4 * PIXELS),  # the inverse depth and the color that each sample has so far
    colors=(u32, 4 * PIXELS),
)


@inline
def _single(a: Vec) -> Array:
    return f32(a[0]), f32(a[1]), f32(a[2])


@inline
def _from_corner(plane: Array, left: int, top: int) -> Array:
    """A plane measured from the tile's corner, where single precision is enough."""
    _, per_u, per_v = vec(plane)
    return _single((plane_at(vec(plane), float(left), float(top)), per_u, per_v))


@inline
def _middle_of(pixel: int) -> Array:
    return f32(np.int32(pixel) & 7) + f32(0.5), f32(np.int32(pixel) >> 3) + f32(0.5)


@inline
def _offset_of(sample: int, count: int) -> Array:
    row = sample + (count > 1)
    return _SAMPLES[row, 0], _SAMPLES[row, 1]


@inline
def _keep_nearer(work: Record, index: int, is_inside: Array, nearness: Array, color: Array) -> None:
    """In arithmetic, since a choice would become a masked store, which is slow."""
    before, nearest = work.colors[index], work.nearest[index]
    wins = is_inside & (nearness > nearest)
    work.colors[index] = u32(before ^ u32(u32(before ^ color) * u32(wins)))
    work.nearest[index] = max(nearness if wins else f32(0.0), nearest)


@routine
def _cast_face(piece: Record, left: int, top: int, count: int, work: Record) -> None:
    a, b = _from_corner(piece.sides[0], left, top), _from_corner(piece.sides[1], left, top)
    c, d = _from_corner(piece.sides[2], left, top), _from_corner(piece.sides[3], left, top)
    plane, fill = _from_corner(piece.start, left, top), piece.fill
    for sample in range(count):
        du, dv = _offset_of(sample, count)
        for pixel in range(PIXELS):
            u, v = _middle_of(pixel)
            u, v = u + du, v + dv
            inside = min(plane_at(a, u, v), plane_at(b, u, v), plane_at(c, u, v), plane_at(d, u, v))
            index = (sample & 3) * PIXELS + pixel
            _keep_nearer(work, index, inside >= f32(0.0), plane_at(plane, u, v), fill)


@routine
def _aim_rays(view: Record, left: int, top: int, work: Record) -> None:
    step = f32(1.0 / view.focal)
    y0, z0 = f32((left - view.center_u) / view.focal), f32((top - view.center_v) / view.focal)
    for pixel in range(PIXELS):
        u, v = _middle_of(pixel)
        y, z = y0 + step * u, z0 + step * v
        x = f32(1.0) / f32(math.sqrt(f32(1.0) + y * y + z * z))
        work.ray_x[pixel], work.ray_y[pixel], work.ray_z[pixel] = x, x * y, x * z


@inline
def _in_single(rod: Record) -> Array:
    sizes = (rod.radius, rod.widening, slenderness_of(vec(rod.axis), rod.widening))
    return (
        _single(vec(rod.start)),
        _single(vec(rod.axis)),
        _single(sizes),
        (rod.light[0], rod.light[1], rod.light[2]),
    )


@routine
def _cast_rod_once(piece: Record, work: Record) -> None:
    start, axis, (radius, widening, slenderness), light = _in_single(piece)
    fill, shade = piece.fill, piece.shade
    for pixel in range(PIXELS):
        ray = (work.ray_x[pixel], work.ray_y[pixel], work.ray_z[pixel])
        distance, share, margin = meet_rod(ray, start, axis, radius, widening, slenderness)
        inward = moved(moved(start, ray, -distance), axis, share)
        lit = -dot(inward, light) / max(radius + share * widening, _LEAST_RADIUS)
        nearness, color = f32(1.0) / (distance * ray[0]), mix(fill, shade, shading(lit))
        _keep_nearer(work, pixel, margin > f32(0.0), nearness, color)


@routine
def _survey_rod(view: Record, piece: Record, work: Record) -> None:
    """For each pixel: the color, the inverse depth, and how many radii off the axis its ray is."""
    start, axis, (radius, widening, slenderness), light = _in_single(piece)
    fill, shade, step = piece.fill, piece.shade, f32(1.0 / view.focal)
    for pixel in range(PIXELS):
        ray = (work.ray_x[pixel], work.ray_y[pixel], work.ray_z[pixel])
        distance, share, _ = meet_rod(ray, start, axis, radius, widening, slenderness)
        inward = moved(moved(start, ray, -distance), axis, share)
        thickness: Array = max(radius + share * widening, _LEAST_RADIUS)
        work.lit[pixel] = mix(fill, shade, shading(-dot(inward, light) / thickness))
        # The plane that touches the rod, kept from turning edge on at the outline.
        facing: Array = max(dot(inward, ray), _LEAST_FACING * thickness)
        tilt = step / (distance * facing)
        depth = distance * ray[0]
        work.near[pixel] = f32(1.0) / depth
        work.near_u[pixel], work.near_v[pixel] = tilt * inward[1], tilt * inward[2]
        aside, reach = pass_rod(ray, start, axis, radius, widening)
        gap: Array = max(f32(math.sqrt(dot(aside, aside))), _LEAST_GAP)
        scale = f32(1.0) / (gap * (reach + _LEAST_RADIUS))
        slope = -depth * step * scale
        work.off[pixel] = gap * gap * scale
        work.off_u[pixel], work.off_v[pixel] = slope * aside[1], slope * aside[2]


@routine
def _sample_rod(work: Record) -> None:
    for sample in range(4):
        du, dv = _offset_of(sample, 4)
        for pixel in range(PIXELS):
            index = sample * PIXELS + pixel
            off = work.off[pixel] + du * work.off_u[pixel] + dv * work.off_v[pixel]
            nearness = work.near[pixel] + du * work.near_u[pixel] + dv * work.near_v[pixel]
            _keep_nearer(work, index, abs(off) < f32(1.0), nearness, work.lit[pixel])


@routine
def _load(pixels: Array, left: int, top: int, count: int, work: Record) -> None:
    for row in range(TILE):
        source, target = pixels[top + row, left:], work.colors[row * TILE :]
        for column in range(TILE):
            target[column] = source[column]
    if count > 1:
        for pixel in range(PIXELS):
            for sample in range(1, 4):
                work.colors[pixel + sample * PIXELS] = work.colors[pixel]
    for index in range(4 * PIXELS):
        work.nearest[index] = 0.0


@inline
def _average_samples(work: Record) -> None:
    for index in range(PIXELS):
        even = odd = u32(0x00020002)
        for sample in range(4):
            color = work.colors[index + sample * PIXELS]
            even = u32(even + u32(color & EVEN))
            odd = u32(odd + u32(u32(color >> u32(8)) & EVEN))
        work.colors[index] = u32(u32(even >> u32(2)) & EVEN) | u32(u32(odd << u32(6)) & ~EVEN)


@routine
def _resolve(pixels: Array, left: int, top: int, count: int, work: Record) -> None:
    if count > 1:
        _average_samples(work)
    for row in range(TILE):
        source, target = work.colors[row * TILE :], pixels[top + row, left:]
        for column in range(TILE):
            target[column] = source[column]


@routine
def _is_all_nearer(work: Record, count: int, depth: float) -> bool:
    """Whether every sample already shows something in front of this depth, as in a crowd."""
    behind, nearness = 0, f32(1.0 / depth)
    for index in range(count * PIXELS):
        behind += work.nearest[index] < nearness
    return behind == 0


@inline
def _is_one_material(pieces: Array, entries: Array, tile: Record) -> bool:
    """Inside one round solid there is no edge to smooth, so one sample a pixel is enough."""
    if tile.cover < 0 or not pieces[tile.cover].is_round:
        return False
    entry = tile.first
    while entry >= 0 and pieces[entries[entry].piece].shade == pieces[tile.cover].shade:
        entry = entries[entry].next
    return bool(entry < 0)


@inline
def _fill_flat(pixels: Array, left: int, top: int, fill: Array) -> None:
    for row in range(TILE):
        target = pixels[top + row, left:]
        for column in range(TILE):
            target[column] = fill


@kernel
def fill_solids(view: Record, tiling: Tiling, pixels: Array, work: Record) -> None:
    """`pixels` must be a whole number of tiles each way."""
    pieces, tiles, entries = tiling.pieces, tiling.tiles, tiling.entries
    for row in range(tiles.shape[0]):
        for column in range(tiles.shape[1]):
            tile, left, top = tiles[row, column], column * TILE, row * TILE
            if tile.first < 0 and (tile.cover < 0 or not pieces[tile.cover].is_rod):
                if tile.cover >= 0:
                    _fill_flat(pixels, left, top, pieces[tile.cover].fill)
                continue
            count = 1 if view.is_draft or _is_one_material(pieces, entries, tile) else 4
            _load(pixels, left, top, count, work)
            has_rays, index, entry, cast = False, tile.cover, tile.first, 0
            while index >= 0 or entry >= 0:
                if index < 0:
                    index, entry = entries[entry].piece, entries[entry].next
                piece, index = pieces[index], -1
                cast += 1
                if cast % _BETWEEN_LOOKS == 0 and _is_all_nearer(work, count, piece.nearest):
                    break
                if not piece.is_rod:
                    _cast_face(piece, left, top, count, work)
                    continue
                if not has_rays:
                    _aim_rays(view, left, top, work)
                    has_rays = True
                if count == 1:
                    _cast_rod_once(piece, work)
                else:
                    _survey_rod(view, piece, work)
                    _sample_rod(work)
            _resolve(pixels, left, top, count, work)
