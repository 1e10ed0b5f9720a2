"""Sorting pieces into small squares of the picture, for hiding and for filling.

A tile has a cover, the nearest face that spans all of it, and a linked list of the pieces that
may be in front of that cover. So a wall costs almost nothing, and nor does what stands behind it.
"""

import math

from cinema.picture.kernels.compiling import Array, Record, inline, kernel, routine
from cinema.picture.kernels.records import ENTRIES, TILE
from cinema.picture.kernels.vec import Vec, clamp, minus, vec

COVER, FIRST = 0, 1
"""What `tiles[row, column]` holds: a piece, and the head of its list; -1 for none."""
PIECE, NEXT = 0, 1
"""What an entry of a list holds."""
_HALF = TILE / 2


@inline
def plane_at(plane: Vec, u: float, v: float) -> float:
    return plane[0] + plane[1] * u + plane[2] * v


@inline
def _least_in_tile(plane: Vec, row: int, column: int) -> float:
    middle = plane_at(plane, column * TILE + _HALF, row * TILE + _HALF)
    return middle - _HALF * (abs(plane[1]) + abs(plane[2]))


@inline
def _tile_range(low: float, high: float, count: int) -> tuple[int, int]:
    limit = float(count)
    return int(clamp(low / TILE, 0.0, limit)), int(clamp(high / TILE + 1.0, 0.0, limit))


@routine
def _columns(piece: Record, row: int, count: int, inset: float) -> tuple[int, int]:
    """The tiles of a row that a piece touches (`inset` -1) or spans wholly (`inset` 1)."""
    first, end = _tile_range(piece.box[0], piece.box[1], count)
    low, high = float(first), float(end - 1)
    for side in range(4):
        a, b, c = vec(piece.sides[side])
        at_first = plane_at((a, b, c), _HALF, row * TILE + _HALF) - inset * _HALF * (
            abs(b) + abs(c)
        )
        if b > 1e-12:
            low = max(low, -at_first / (b * TILE))
        elif b < -1e-12:
            high = min(high, -at_first / (b * TILE))
        elif at_first < 0.0:
            return 0, 0
    return (math.ceil(low), math.floor(high) + 1) if low <= high else (0, 0)


@routine
def _find_covers(pieces: Array, tiles: Array) -> None:
    rows, columns = tiles.shape[:2]
    for index in range(len(pieces)):
        piece = pieces[index]
        if piece.is_rod:
            continue
        plane = vec(piece.start)
        top, bottom = _tile_range(piece.box[2], piece.box[3], rows)
        for row in range(top, bottom):
            left, right = _columns(piece, row, columns, 1.0)
            v = row * TILE + _HALF
            for column in range(left, right):
                cover = tiles[row, column, COVER]
                u = column * TILE + _HALF
                if cover < 0 or plane_at(minus(plane, vec(pieces[cover].start)), u, v) > 0.0:
                    tiles[row, column, COVER] = index


@kernel
def sort_into_tiles(pieces: Array, tiles: Array, entries: Array, counts: Array) -> None:
    """`tiles` must come in full of -1."""
    _find_covers(pieces, tiles)
    rows, columns = tiles.shape[:2]
    count = 0
    for index in range(len(pieces)):
        piece = pieces[index]
        plane = (1.0 / piece.nearest, 0.0, 0.0) if piece.is_rod else vec(piece.start)
        top, bottom = _tile_range(piece.box[2], piece.box[3], rows)
        for row in range(top, bottom):
            left, right = _columns(piece, row, columns, -1.0)
            for column in range(left, right):
                cover = tiles[row, column, COVER]
                if cover >= 0:
                    lead = minus(vec(pieces[cover].start), plane)
                    if cover == index or _least_in_tile(lead, row, column) >= 0.0:
                        continue
                if count < len(entries):
                    entries[count, PIECE], entries[count, NEXT] = index, tiles[row, column, FIRST]
                    tiles[row, column, FIRST] = count
                count += 1
    counts[ENTRIES] = count
