"""Whether one point of a line is hidden.

Filling a tile has left the depth behind which all is hidden, and the pixels that each nearer piece
touches. Only a piece that is in the point's own pixel, and may be in front, takes a ray test.
"""

import math
from typing import NamedTuple

import numpy as np

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.lanes import LANES, as_floats, bits, load, lowest_bit
from cinema.compiled.vec import clamp, vec
from cinema.picture.kernels.frustum import pixel_ray, plane_at
from cinema.picture.kernels.lists.pieces import OVERLAP, meet_rod, slenderness_of
from cinema.picture.kernels.records import GROUND_BIAS, TILE
from cinema.picture.kernels.visibility.samples import block_and_bit
from cinema.picture.kernels.visibility.tiles import GROUND_DOUBT, Entries, Tiling

SEEN, BURIED = -1, -2
"""In place of a hider: there is none, or the point is too deep to ask which."""
# Solids are taken as this much smaller, so that none hides a line on its own surface.
_SHRINK = 0.999
_FACE_SHRINK = 1 - 2e-6
# A face that is seen almost edge on must not reach out over the outline beside it. So round pieces
# give up more than their overlap, while flat faces keep just enough of it to leave no crack.
_ROUND_INSET, _FLAT_INSET = 1.1, 0.9999
# A line that is this many times deeper than a tile's cover is hidden without a ray test.
BEHIND = 1.001
# This many pixels inside the picture's far edges, a probe is still in the last tile.
_JUST_INSIDE = 1e-6
# In pixels. It keeps a line that runs along a row or a column from dividing by zero.
_LEAST_STRIDE = 1e-3


class Probe(NamedTuple):
    """A point of a line, or a step along it. All three are linear along a line in the picture."""

    u: float
    v: float
    nearness: float
    """The inverse of depth."""


@inline
def advanced(probe: Probe, way: Probe, amount: float) -> Probe:
    u, v = probe.u + amount * way.u, probe.v + amount * way.v
    return Probe(u, v, probe.nearness + amount * way.nearness)


@inline
def _is_behind(face: Record, probe: Probe, slack: float) -> bool:
    """Whether a probe is behind the plane of a face."""
    nearness: float = plane_at(vec(face.start), probe.u, probe.v)
    if face.is_ground:
        deeper = nearness / (GROUND_BIAS * probe.nearness)
        return bool(deeper > GROUND_DOUBT or face.height * (deeper - 1.0) > slack)
    return nearness * _FACE_SHRINK > probe.nearness


@routine
def _hides(view: Record, piece: Record, probe: Probe, slack: float) -> bool:
    u, v, nearness = probe.u, probe.v, probe.nearness
    box, sides = piece.box, piece.sides
    in_box = min(u - box.left, box.right - u, v - box.top, box.bottom - v)
    if piece.is_rod:
        if in_box < 0.0:
            return False
        ray = pixel_ray(view, u, v)
        axis, widening = vec(piece.axis), piece.widening * _SHRINK
        slenderness = slenderness_of(axis, widening)
        distance, _, margin = meet_rod(
            ray, vec(piece.start), axis, piece.radius * _SHRINK, widening, slenderness
        )
        depth = distance * ray[0] * nearness
        return min(margin, depth, 1.0 - depth) > 0.0
    inset = OVERLAP * (_ROUND_INSET if piece.is_round else _FLAT_INSET)
    # As one test, since the processor cannot guess any of its parts.
    first = min(plane_at(vec(sides[0]), u, v), plane_at(vec(sides[1]), u, v))
    second = min(plane_at(vec(sides[2]), u, v), plane_at(vec(sides[3]), u, v))
    return bool(min(in_box, min(first, second) - inset) >= 0.0) & _is_behind(piece, probe, slack)


@inline
def on_picture(view: Record, probe: Probe) -> Probe:
    """A line just off the picture is taken as hidden if it would be at the edge."""
    u = clamp(probe.u, 0.0, view.width - _JUST_INSIDE)
    return Probe(u, clamp(probe.v, 0.0, view.height - _JUST_INSIDE), probe.nearness)


@inline
def tile_of(tiles: Array, probe: Probe) -> Record:
    return tiles[np.uint32(np.int32(probe.v / TILE)), np.uint32(np.int32(probe.u / TILE))]


@inline
def is_under_cover(tiling: Tiling, tile: Record, line: Record, probe: Probe) -> bool:
    return tile.cover >= 0 and _is_behind(tiling.pieces[tile.cover], probe, line.slack)


@inline
def _in_front(entries: Entries, first: int, end: int, line: Record, nearness: float) -> int:
    """Bits for those of sixteen entries that may be nearer than a line, and are not its own."""
    shapes, own = load(entries.shapes, first), line.shape
    is_other = (shapes < own) | (shapes > own) | (shapes < 0.0)
    in_front = bits((load(entries.nearness, first) > nearness) & is_other)
    return int(in_front & ((1 << min(end - first, LANES)) - 1))


@inline
def is_clear_of_entries(tiling: Tiling, tile: Record, line: Record, nearness: float) -> bool:
    """Whether none of a tile's entries can hide a line that has at least this inverse depth."""
    end = tile.first + tile.count
    return tile.count <= LANES and not _in_front(tiling.entries, tile.first, end, line, nearness)


@inline
def _is_beyond(piece: Record, probe: Probe) -> bool:
    return bool(piece.nearest * probe.nearness > BEHIND)


@inline
def find_hider(view: Record, tiling: Tiling, line: Record, probe: Probe, likely: int) -> int:
    """A piece that hides the probe. The one that hid the last probe is tried first."""
    tile, entries = tile_of(tiling.tiles, probe), tiling.entries
    if probe.nearness * BEHIND < tile.nearness or is_under_cover(tiling, tile, line, probe):
        return BURIED
    if likely >= 0 and _hides(view, tiling.pieces[likely], probe, line.slack):
        return likely
    (block, bit), end = block_and_bit(int(probe.u), int(probe.v)), tile.first + tile.count
    for first in range(tile.first, end, LANES):
        # Entries run from near to far, so the rest of a crowd is behind the probe.
        if first > tile.first and _is_beyond(tiling.pieces[entries.pieces[first]], probe):
            break
        pixels = load(entries.pixels, block * entries.pixels.shape[1] + first)
        risks = _in_front(entries, first, end, line, probe.nearness) & bits(
            as_floats(pixels & bit) > 0.0
        )
        while risks:
            piece = entries.pieces[first + lowest_bit(risks)]
            risks &= risks - 1
            if _hides(view, tiling.pieces[piece], probe, line.slack):
                return int(piece)
    return SEEN


@routine
def ground_nearness(view: Record, tiling: Tiling, probe: Probe) -> float:
    """The inverse depth of the nearest ground at a probe's place in the picture."""
    tile, u, v = tile_of(tiling.tiles, probe), probe.u, probe.v
    nearness: float = plane_at(vec(view.level), u, v)
    for number in range(-1, tile.count):
        index = tile.cover if number < 0 else tiling.entries.pieces[tile.first + number]
        if index >= 0 and tiling.pieces[index].is_ground:
            piece, inside = tiling.pieces[index], 1.0
            for side in range(4):
                inside = min(inside, plane_at(vec(piece.sides[side]), u, v))
            if inside >= 0.0:
                nearness = max(nearness, plane_at(vec(piece.start), u, v))
    return nearness


@inline
def steps_in_tile(probe: Probe, stride: Probe) -> int:
    """How many more strides a probe can take without leaving its tile."""
    across, down = probe.u / TILE, probe.v / TILE
    across, down = across - math.floor(across), down - math.floor(down)
    across = (1.0 - across if stride.u > 0.0 else across) / max(abs(stride.u), _LEAST_STRIDE)
    down = (1.0 - down if stride.v > 0.0 else down) / max(abs(stride.v), _LEAST_STRIDE)
    return int(TILE * min(across, down))
