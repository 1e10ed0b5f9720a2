"""Sorting pieces into small squares of the picture, for hiding and for filling.

A tile has a cover, the nearest piece that spans all of it, and a linked list of the pieces that
may be in front of that cover. So a wall costs almost nothing, and nor does what stands behind it.
The lists go from near to far, so a search ends at the first piece that hides, or that is too deep.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, clamp, minus, moved, norm, vec
from cinema.picture.kernels.frustum import pixel_ray
from cinema.picture.kernels.pieces import meet_rod, slenderness_of
from cinema.picture.kernels.records import LEAST_DEPTH, TILE

# Whatever is behind this many pieces in one tile is taken as hidden. Without that, a far crowd
# would cost the square of its number.
_FULLEST = 320
_HALF = TILE / 2
_CORNER = _HALF * math.sqrt(2)
# A side that slopes less than this along a row is parallel to it.
_PARALLEL = 1e-12


class Tiling(NamedTuple):
    """The pieces, and for each tile those that may be seen in it."""

    pieces: Array
    tiles: Array
    entries: Array


@inline
def plane_at(plane: Vec, u: float, v: float) -> float:
    at_origin, per_u, per_v = plane
    return at_origin + per_u * u + per_v * v


@inline
def _range_in_tile(plane: Vec, row: int, column: int) -> tuple[float, float]:
    middle = plane_at(plane, column * TILE + _HALF, row * TILE + _HALF)
    _, per_u, per_v = plane
    spread = _HALF * (abs(per_u) + abs(per_v))
    return middle - spread, middle + spread


@inline
def _tile_range(low: float, high: float, count: int) -> tuple[int, int]:
    limit = float(count)
    return int(clamp(low / TILE, 0.0, limit)), int(clamp(high / TILE + 1.0, 0.0, limit))


@routine
def _columns(piece: Record, row: int, count: int, inset: float) -> tuple[int, int]:
    """The tiles of a row that a piece's sides touch (`inset` -1) or hold wholly (`inset` 1)."""
    first, end = _tile_range(piece.box.left, piece.box.right, count)
    low, high = float(first), float(end - 1)
    for side in range(2 if piece.is_rod else 4):
        a, b, c = vec(piece.sides[side])
        reach = inset * _HALF * (abs(b) + abs(c))
        at_first = plane_at((a, b, c), _HALF, row * TILE + _HALF) - reach
        if b > _PARALLEL:
            low = max(low, -at_first / (b * TILE))
        elif b < -_PARALLEL:
            high = min(high, -at_first / (b * TILE))
        elif at_first < 0.0:
            return 0, 0
    return (math.ceil(low), math.floor(high) + 1) if low <= high else (0, 0)


@inline
def _swollen_nearness(view: Record, rod: Record, row: int, column: int, swelling: float) -> float:
    """The inverse depth of a rod made thicker by `swelling`, at a tile's middle; 0 if it misses.

    All of a tile's rays run within some gap of its middle one. So a rod that is thicker by that gap
    is met wherever the rod might be, and one that is thinner only where it surely is.
    """
    ray = pixel_ray(view, column * TILE + _HALF, row * TILE + _HALF)
    axis, widening = vec(rod.axis), rod.widening
    slenderness = slenderness_of(axis, widening)
    distance, _, margin = meet_rod(
        ray, vec(rod.start), axis, rod.radius + swelling, widening, slenderness
    )
    if margin <= 0.0 or (swelling < 0.0 and distance <= 0.0):
        return 0.0
    # Off the axis, the same distance is another depth on each of the tile's rays.
    leeway = swelling * math.sqrt(ray[1] * ray[1] + ray[2] * ray[2])
    return 1.0 / max(distance * ray[0] - leeway, LEAST_DEPTH)


@inline
def _gap(view: Record, rod: Record) -> float:
    farthest = max(norm(vec(rod.start)), norm(moved(vec(rod.start), vec(rod.axis), 1.0)))
    return float(_CORNER * (farthest + rod.radius) / view.focal)


@routine
def _find_covers(view: Record, pieces: Array, tiles: Array) -> None:
    rows, columns = tiles.shape
    for index in range(len(pieces)):
        piece = pieces[index]
        gap = _gap(view, piece) if piece.is_rod else 0.0
        if piece.is_rod and gap >= piece.radius + piece.widening:
            continue
        top, bottom = _tile_range(piece.box.top, piece.box.bottom, rows)
        for row in range(top, bottom):
            left, right = _columns(piece, row, columns, 1.0)
            for column in range(left, right):
                tile = tiles[row, column]
                if not piece.is_rod:
                    nearness, _ = _range_in_tile(vec(piece.start), row, column)
                elif tile.nearness * piece.nearest < 1.0:
                    nearness = _swollen_nearness(view, piece, row, column, -gap)
                else:
                    continue
                if nearness > tile.nearness:
                    tile.cover, tile.nearness = index, nearness


@inline
def _may_show(view: Record, tiling: Tiling, index: int, row: int, column: int, gap: float) -> bool:
    pieces, tile = tiling.pieces, tiling.tiles[row, column]
    piece = pieces[index]
    if tile.cover == index:
        return False
    if piece.is_rod:
        if tile.nearness * piece.nearest >= 1.0:
            return False
        return bool(_swollen_nearness(view, piece, row, column, gap) > tile.nearness)
    if tile.cover >= 0 and not pieces[tile.cover].is_rod:
        lead = minus(vec(pieces[tile.cover].start), vec(piece.start))
        least_lead, _ = _range_in_tile(lead, row, column)
        return least_lead < 0.0
    _, most_nearness = _range_in_tile(vec(piece.start), row, column)
    return bool(most_nearness > tile.nearness)


@inline
def _append(tile: Record, entries: Array, entry: int, piece: int, depth: float) -> None:
    entries[entry].piece, entries[entry].next = piece, -1
    if tile.count == 0:
        tile.first = entry
    else:
        entries[tile.last].next = entry
    tile.last, tile.count = entry, tile.count + 1
    if tile.count == _FULLEST:
        tile.crowded = 1.0 / depth


@kernel
def sort_into_tiles(view: Record, tiling: Tiling, order: Array, counts: Record) -> None:
    """`order` has the nearest piece first."""
    pieces, tiles, entries = tiling.pieces, tiling.tiles, tiling.entries
    rows, columns = tiles.shape
    for tile in tiles.flat:
        tile.cover, tile.first, tile.count, tile.nearness, tile.crowded = -1, -1, 0, 0.0, 0.0
    _find_covers(view, pieces, tiles)
    count = 0
    for index in order:
        piece = pieces[index]
        gap = _gap(view, piece) if piece.is_rod else 0.0
        top, bottom = _tile_range(piece.box.top, piece.box.bottom, rows)
        for row in range(top, bottom):
            left, right = _columns(piece, row, columns, -1.0)
            for column in range(left, right):
                tile = tiles[row, column]
                if tile.count < _FULLEST and _may_show(view, tiling, index, row, column, gap):
                    if count < len(entries):
                        _append(tile, entries, count, index, piece.nearest)
                    count += 1
    counts.entries = count
