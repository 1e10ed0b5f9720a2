"""Flat color on the solids, by casting a few rays through each pixel of the tiles that need it."""

import math

import numpy as np

from cinema.compiled.compiling import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, dot, moved, vec
from cinema.picture.kernels.color import EVEN, mix, shading, u32
from cinema.picture.kernels.pieces import meet_rod, slenderness_of
from cinema.picture.kernels.records import TILE
from cinema.picture.kernels.tiles import plane_at

PIXELS = TILE * TILE
_U, _V, _X, _Y, _Z, _NEARNESS = range(6)
f32 = np.float32


def new_samples(count: int) -> tuple[Array, Array]:
    """Scratch space for one tile, with 1 sample a pixel or 4 on a rotated grid."""
    offsets = [(4, 4)] if count == 1 else [(3, 1), (7, 3), (1, 5), (5, 7)]
    rows, columns = np.divmod(np.arange(PIXELS), TILE)
    samples = np.zeros((6, count * PIXELS), f32)
    samples[_U] = np.concatenate([columns + u / 8 for u, _ in offsets])
    samples[_V] = np.concatenate([rows + v / 8 for _, v in offsets])
    return samples, np.zeros(count * PIXELS, u32)


@inline
def _single(a: Vec) -> Array:
    return f32(a[0]), f32(a[1]), f32(a[2])


@inline
def _from_corner(plane: Array, left: int, top: int) -> Array:
    """A plane measured from the tile's corner, where single precision is enough."""
    return _single((plane_at(vec(plane), float(left), float(top)), plane[1], plane[2]))


@routine
def _cast_face(piece: Record, left: int, top: int, samples: Array, colors: Array) -> None:
    a, b = _from_corner(piece.sides[0], left, top), _from_corner(piece.sides[1], left, top)
    c, d = _from_corner(piece.sides[2], left, top), _from_corner(piece.sides[3], left, top)
    plane, fill = _from_corner(piece.start, left, top), piece.fill
    us, vs, nearest = samples[_U], samples[_V], samples[_NEARNESS]
    for index in range(len(colors)):
        u, v = us[index], vs[index]
        inside = min(plane_at(a, u, v), plane_at(b, u, v), plane_at(c, u, v), plane_at(d, u, v))
        nearness = plane_at(plane, u, v)
        wins = (inside >= f32(0.0)) & (nearness > nearest[index])
        colors[index] = fill if wins else colors[index]
        nearest[index] = nearness if wins else nearest[index]


@routine
def _aim_rays(view: Record, left: int, top: int, samples: Array, count: int) -> None:
    step = f32(1.0 / view.focal)
    y0, z0 = f32((left - view.center_u) / view.focal), f32((top - view.center_v) / view.focal)
    us, vs, xs, ys, zs = samples[_U], samples[_V], samples[_X], samples[_Y], samples[_Z]
    for index in range(count):
        y, z = y0 + step * us[index], z0 + step * vs[index]
        x = f32(1.0) / f32(math.sqrt(f32(1.0) + y * y + z * z))
        xs[index], ys[index], zs[index] = x, x * y, x * z


@routine
def _cast_rod(view: Record, piece: Record, samples: Array, colors: Array) -> None:
    start, axis, light = (
        _single(vec(piece.start)),
        _single(vec(piece.axis)),
        _single(vec(view.light)),
    )
    radius, widening, slenderness = _single(
        (piece.radius, piece.widening, slenderness_of(vec(piece.axis), piece.widening))
    )
    fill, shade = piece.fill, piece.shade
    xs, ys, zs, nearest = samples[_X], samples[_Y], samples[_Z], samples[_NEARNESS]
    for index in range(len(colors)):
        ray = (xs[index], ys[index], zs[index])
        distance, share, margin = meet_rod(ray, start, axis, radius, widening, slenderness)
        inward = moved(moved(start, ray, -distance), axis, share)
        lit = -dot(inward, light) / max(radius + share * widening, f32(1e-9))
        nearness = f32(1.0) / (distance * ray[0])
        wins = (margin > f32(0.0)) & (nearness > nearest[index])
        color = mix(fill, shade, shading(lit))
        colors[index] = color if wins else colors[index]
        nearest[index] = nearness if wins else nearest[index]


@routine
def _load(pixels: Array, left: int, top: int, samples: Array, colors: Array) -> None:
    for row in range(TILE):
        source, target = pixels[top + row, left:], colors[row * TILE :]
        for column in range(TILE):
            target[column] = source[column]
    for index in range(len(colors) - PIXELS):
        colors[index + PIXELS] = colors[index]
    nearest = samples[_NEARNESS]
    for index in range(len(colors)):
        nearest[index] = 0.0


@routine
def _resolve(pixels: Array, left: int, top: int, colors: Array) -> None:
    for index in range(PIXELS if len(colors) > PIXELS else 0):
        even = odd = u32(0x00020002)
        for sample in range(4):
            color = colors[index + sample * PIXELS]
            even = u32(even + u32(color & EVEN))
            odd = u32(odd + u32(u32(color >> u32(8)) & EVEN))
        colors[index] = u32(u32(even >> u32(2)) & EVEN) | u32(u32(odd << u32(6)) & ~EVEN)
    for row in range(TILE):
        source, target = colors[row * TILE :], pixels[top + row, left:]
        for column in range(TILE):
            target[column] = source[column]


@inline
def _is_one_material(pieces: Array, entries: Array, tile: Record) -> bool:
    """Inside one round solid there is no edge to smooth, so one sample a pixel is enough."""
    if tile.cover < 0 or not pieces[tile.cover].is_round:
        return False
    entry = tile.first
    while entry >= 0 and pieces[entries[entry].piece].shade == pieces[tile.cover].shade:
        entry = entries[entry].next
    return bool(entry < 0)


@kernel
def fill_solids(
    view: Record,
    pieces: Array,
    tiles: Array,
    entries: Array,
    pixels: Array,
    samples: Array,
    colors: Array,
) -> None:
    """`pixels` must be a whole number of tiles each way."""
    for row in range(tiles.shape[0]):
        for column in range(tiles.shape[1]):
            tile, left, top = tiles[row, column], column * TILE, row * TILE
            if tile.first < 0 and (tile.cover < 0 or not pieces[tile.cover].is_rod):
                for line in range(TILE if tile.cover >= 0 else 0):
                    fill, target = pieces[tile.cover].fill, pixels[top + line, left:]
                    for index in range(TILE):
                        target[index] = fill
                continue
            used = colors[:PIXELS] if _is_one_material(pieces, entries, tile) else colors
            _load(pixels, left, top, samples, used)
            has_rays, index, entry = False, tile.cover, tile.first
            while index >= 0 or entry >= 0:
                if index < 0:
                    index, entry = entries[entry].piece, entries[entry].next
                piece, index = pieces[index], -1
                if not piece.is_rod:
                    _cast_face(piece, left, top, samples, used)
                    continue
                if not has_rays:
                    _aim_rays(view, left, top, samples, len(used))
                    has_rays = True
                _cast_rod(view, piece, samples, used)
            _resolve(pixels, left, top, used)
