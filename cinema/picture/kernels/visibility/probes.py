"""Whether one point of a line is hidden.

Filling a tile has left the depth behind which all is hidden, and the pixels that each nearer piece
touches. Only a piece that is in the point's own pixel, and may be in front, takes a ray test.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import clamp, vec
from cinema.picture.kernels.frustum import pixel_plane, pixel_ray, plane_at
from cinema.picture.kernels.lists.pieces import OVERLAP, meet_rod, slenderness_of
from cinema.picture.kernels.records import GROUND_BIAS, NO_SHAPE, TILE
from cinema.picture.kernels.visibility.samples import pixel_bit
from cinema.picture.kernels.visibility.tiles import GROUND_DOUBT, Tiling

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
    inset = OVERLAP * (_ROUND_INSET if piece.is_round else _FLAT_INSET)
    # As one test, since the processor cannot guess any of its parts.
    in_box = min(
        u - box.left, box.right - u, v - box.top, box.bottom - v, 1.0 - piece.nearest * nearness
    )
    first = min(plane_at(vec(sides[0]), u, v), plane_at(vec(sides[1]), u, v))
    second = min(plane_at(vec(sides[2]), u, v), plane_at(vec(sides[3]), u, v))
    if min(in_box, min(first, second) - inset) < 0.0:
        return False
    if not piece.is_rod:
        return _is_behind(piece, probe, slack)
    ray = pixel_ray(view, u, v)
    axis, widening = vec(piece.axis), piece.widening * _SHRINK
    slenderness = slenderness_of(axis, widening)
    distance, _, margin = meet_rod(
        ray, vec(piece.start), axis, piece.radius * _SHRINK, widening, slenderness
    )
    return margin > 0.0 and 0.0 < distance * ray[0] * nearness < 1.0


@inline
def on_picture(view: Record, probe: Probe) -> Probe:
    """A line just off the picture is taken as hidden if it would be at the edge."""
    u = clamp(probe.u, 0.0, view.width - _JUST_INSIDE)
    return Probe(u, clamp(probe.v, 0.0, view.height - _JUST_INSIDE), probe.nearness)


@inline
def tile_of(tiles: Array, probe: Probe) -> Record:
    return tiles[int(probe.v / TILE), int(probe.u / TILE)]


@inline
def is_under_cover(tiling: Tiling, tile: Record, line: Record, probe: Probe) -> bool:
    return tile.cover >= 0 and _is_behind(tiling.pieces[tile.cover], probe, line.slack)


@inline
def _pixels_at_risk(entry: Record, line: Record, nearness: float) -> int:
    is_other = (entry.shape != line.shape) | (line.shape == NO_SHAPE)
    return int(entry.pixels * ((entry.nearness > nearness) & is_other))


@inline
def is_clear_of_entries(tiling: Tiling, tile: Record, line: Record, nearness: float) -> bool:
    """Whether none of a tile's entries can hide a line that has at least this inverse depth."""
    pixels = 0
    for entry in tiling.entries[tile.first : tile.first + tile.count]:
        pixels |= _pixels_at_risk(entry, line, nearness)
    return pixels == 0


@inline
def find_hider(view: Record, tiling: Tiling, line: Record, probe: Probe, likely: int) -> int:
    """A piece that hides the probe. The one that hid the last probe is tried first."""
    tile = tile_of(tiling.tiles, probe)
    if probe.nearness * BEHIND < tile.nearness or is_under_cover(tiling, tile, line, probe):
        return BURIED
    if likely >= 0 and _hides(view, tiling.pieces[likely], probe, line.slack):
        return likely
    pixel = pixel_bit(int(probe.u), int(probe.v))
    for entry in tiling.entries[tile.first : tile.first + tile.count]:
        is_at_risk = _pixels_at_risk(entry, line, probe.nearness) & pixel
        if is_at_risk and _hides(view, tiling.pieces[entry.piece], probe, line.slack):
            return int(entry.piece)
    return SEEN


@routine
def ground_nearness(view: Record, tiling: Tiling, probe: Probe) -> float:
    """The inverse depth of the nearest ground at a probe's place in the picture."""
    tile, u, v = tile_of(tiling.tiles, probe), probe.u, probe.v
    nearness: float = plane_at(pixel_plane(view, vec(view.down)), u, v) / view.altitude
    for number in range(-1, tile.count):
        index = tile.cover if number < 0 else tiling.entries[tile.first + number].piece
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
