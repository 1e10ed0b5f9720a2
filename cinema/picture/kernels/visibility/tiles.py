"""Sorting pieces into small squares of the picture, for hiding and for filling.

A tile has a cover, the nearest face that spans all of it, and a list of the pieces that may be in
front of that cover, from near to far. So a wall costs almost nothing, and nor does what stands
behind it.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel
from cinema.compiled.lanes import lowest_bit
from cinema.compiled.vec import Vec, clamp, minus, vec
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.records import BLOCK, GROUND_BIAS, TILE
from cinema.picture.kernels.visibility.rods import bound_rod

GROUND_DOUBT = 1.15
"""A line that is this many times deeper than the ground is hidden, however little under it."""
_HALF = TILE / 2
# A side that slopes less than this along a row is parallel to it.
_PARALLEL = 1e-12


class Entries(NamedTuple):
    """The pieces in each tile in turn, field by field, so that many are one set of lanes."""

    pieces: Array
    shapes: Array
    """Their numbers, as floats."""
    nearness: Array
    """The most inverse depth that each has in its tile."""
    pixels: Array
    """(blocks, entries): bits for the pixels that each may touch."""


class Tiling(NamedTuple):
    """The pieces, and for each tile those that may be seen in it."""

    pieces: Array
    tiles: Array
    entries: Entries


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
def _columns(piece: Record, row: int, last: int, count: int, inset: float) -> tuple[int, int]:
    """The columns of some rows that a piece's sides touch (`inset` -1) or hold wholly (1)."""
    first, end = _tile_range(piece.box.left, piece.box.right, count)
    low, high = float(first), float(end - 1)
    for side in range(2 if piece.is_rod else 4):
        a, b, c = vec(piece.sides[side])
        reach = inset * _HALF * (abs(b) + abs(c) * (last + 1 - row))
        at_first = plane_at((a, b, c), _HALF, (row + last + 1) * _HALF) - reach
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
def _may_show(pieces: Array, tile: Record, visit: Record) -> bool:
    if visit.nearness <= tile.nearness:
        return False
    piece = pieces[visit.piece]
    if piece.is_rod or tile.cover < 0:
        return True
    return _lead(pieces, piece, tile.cover, visit.row, visit.column)[1] > 0.0


@inline
def _new_visit(visits: Array, counts: Record, piece: int, row: int, column: int) -> Record:
    """It counts only once the caller says so."""
    visit = visits[min(counts.visits, len(visits) - 1)]
    visit.piece, visit.row, visit.column = piece, row, column
    return visit


@inline
def _visit_face(tiling: Tiling, index: int, row: int, visits: Array, counts: Record) -> None:
    pieces, tiles = tiling.pieces, tiling.tiles[row]
    face, box = pieces[index], pieces[index].box
    may_cover = min(box.right - box.left, box.bottom - box.top) > TILE
    left, right = _columns(face, row, row, len(tiles), -1.0)
    inner_left, inner_right = _columns(face, row, row, len(tiles), 1.0) if may_cover else (0, 0)
    nearness = 1.0 / face.nearest
    for column in range(left, right):
        tile = tiles[column]
        if nearness <= tile.nearness:
            continue
        least, most = _range_in_tile(vec(face.start), row, column)
        visit = _new_visit(visits, counts, index, row, column)
        visit.nearness = min(most, nearness) / (GROUND_BIAS if face.is_ground else 1.0)
        if not _may_show(pieces, tile, visit):
            continue
        is_inner = inner_left <= column < inner_right
        if is_inner and (tile.cover < 0 or _lead(pieces, face, tile.cover, row, column)[0] > 0.0):
            tile.cover = index
            tile.nearness = max(tile.nearness, least / (GROUND_DOUBT if face.is_ground else 1.0))
        else:
            tile.count += 1
            counts.visits += 1


@kernel
def visit_tiles(
    view: Record, tiling: Tiling, order: Array, visits: Array, counts: Record, work: Record
) -> None:
    """Find each tile's cover, and list the other pieces' visits. `order` has the nearest first."""
    pieces, tiles = tiling.pieces, tiling.tiles
    rows, columns = tiles.shape
    for tile in tiles.flat:
        tile.cover, tile.first, tile.count, tile.nearness = -1, 0, 0, 0.0
    counts.visits = 0
    for index in order:
        piece = pieces[index]
        top, bottom = _tile_range(piece.box.top, piece.box.bottom, rows)
        if not piece.is_rod:
            for row in range(top, bottom):
                _visit_face(tiling, index, row, visits, counts)
            continue
        for row in range(top, bottom, BLOCK):
            last = min(row + BLOCK, bottom) - 1
            left, right = _columns(piece, row, last, columns, -1.0)
            for column in range(left, right, BLOCK):
                touched = bound_rod(view, piece, row, column, work)
                while touched:
                    lane = lowest_bit(touched)
                    touched &= touched - 1
                    visit = _new_visit(
                        visits, counts, index, row + lane // BLOCK, column + lane % BLOCK
                    )
                    if visit.row > last or visit.column >= right:
                        continue
                    tile, visit.nearness = tiles[visit.row, visit.column], work.nearness[lane]
                    if visit.nearness > tile.nearness:
                        tile.nearness = max(tile.nearness, work.farthest[lane])
                        tile.count += 1
                        counts.visits += 1


@kernel
def list_entries(tiling: Tiling, visits: Array) -> None:
    """Give each tile its entries, without the pieces that a later one has hidden."""
    (pieces, tiles, entries), first = tiling, 0
    for tile in tiles.flat:
        tile.first, first, tile.count = first, first + tile.count, 0
    for visit in visits:
        tile = tiles[visit.row, visit.column]
        if _may_show(pieces, tile, visit):
            entry = tile.first + tile.count
            entries.pieces[entry], entries.nearness[entry] = visit.piece, visit.nearness
            entries.shapes[entry] = pieces[visit.piece].shape
            tile.count += 1
