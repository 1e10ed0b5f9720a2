"""Sorting pieces into small squares of the picture, for hiding and for filling.

A tile has a cover, the nearest face that spans all of it, and a list of the pieces that may be in
front of that cover, from near to far. So a wall costs almost nothing, and nor does what stands
behind it.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel
from cinema.compiled.vec import Vec, clamp, minus, vec
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.records import TILE

GROUND_DOUBT = 1.15
"""A line that is this many times deeper than the ground is hidden, however little under it."""
_HALF = TILE / 2
# A side that slopes less than this along a row is parallel to it.
_PARALLEL = 1e-12


class Tiling(NamedTuple):
    """The pieces, and for each tile those that may be seen in it."""

    pieces: Array
    tiles: Array
    entries: Array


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


@inline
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
def _lead(pieces: Array, face: Record, cover: int, row: int, column: int) -> tuple[float, float]:
    """The least and the most by which a face's inverse depth exceeds that of a tile's cover."""
    return _range_in_tile(minus(vec(face.start), vec(pieces[cover].start)), row, column)


@inline
def _may_show(pieces: Array, piece: Record, tile: Record, row: int, column: int) -> bool:
    if tile.nearness * piece.nearest >= 1.0:
        return False
    return piece.is_rod or tile.cover < 0 or _lead(pieces, piece, tile.cover, row, column)[1] > 0.0


@kernel
def visit_tiles(tiling: Tiling, order: Array, visits: Array, counts: Record) -> None:
    """Find each tile's cover, and list the other pieces' visits. `order` has the nearest first."""
    pieces, tiles = tiling.pieces, tiling.tiles
    rows, columns = tiles.shape
    for tile in tiles.flat:
        tile.cover, tile.first, tile.count, tile.nearness = -1, 0, 0, 0.0
    count = 0
    for index in order:
        piece, box = pieces[index], pieces[index].box
        may_cover = not piece.is_rod and min(box.right - box.left, box.bottom - box.top) > TILE
        doubt = GROUND_DOUBT if piece.is_ground else 1.0
        top, bottom = _tile_range(box.top, box.bottom, rows)
        for row in range(top, bottom):
            left, right = _columns(piece, row, columns, -1.0)
            inner_left, inner_right = _columns(piece, row, columns, 1.0) if may_cover else (0, 0)
            for column in range(left, right):
                tile = tiles[row, column]
                if not _may_show(pieces, piece, tile, row, column):
                    continue
                if inner_left <= column < inner_right and (
                    tile.cover < 0 or _lead(pieces, piece, tile.cover, row, column)[0] > 0.0
                ):
                    tile.cover = index
                    tile.nearness = _range_in_tile(vec(piece.start), row, column)[0] / doubt
                    continue
                visit = visits[min(count, len(visits) - 1)]
                visit.piece, visit.row, visit.column = index, row, column
                tile.count += 1
                count += 1
    counts.visits = count


@kernel
def list_entries(tiling: Tiling, visits: Array) -> None:
    """Give each tile its entries, without the pieces that a later cover has hidden."""
    pieces, tiles, first = tiling.pieces, tiling.tiles, 0
    for tile in tiles.flat:
        tile.first, first, tile.count = first, first + tile.count, 0
    for visit in visits:
        piece, tile = pieces[visit.piece], tiles[visit.row, visit.column]
        if _may_show(pieces, piece, tile, visit.row, visit.column):
            entry = tiling.entries[tile.first + tile.count]
            entry.piece, entry.shape, entry.nearness = visit.piece, piece.shape, 1.0 / piece.nearest
            tile.count += 1
