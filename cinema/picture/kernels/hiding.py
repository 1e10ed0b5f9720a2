"""From lines in space to their visible stretches in the picture.

Each line is probed every few pixels with an exact ray test against the pieces in that tile, and
each change between seen and hidden is then bisected. No depth buffer is used, so there is no bias
to tune and nothing snaps to pixels.
"""

import math

from cinema.picture.kernels.color import fog_at
from cinema.picture.kernels.compiling import Array, Record, inline, kernel, routine
from cinema.picture.kernels.frustum import SIDES, inside_by, project
from cinema.picture.kernels.pieces import meet_rod, slenderness_of
from cinema.picture.kernels.records import STROKES, TILE
from cinema.picture.kernels.tiles import COVER, FIRST, NEXT, PIECE, plane_at
from cinema.picture.kernels.vec import Vec, clamp, minus, moved, norm, scaled, smoothstep, vec

_PROBE_PIXELS = 2.0
_BISECTIONS = 5
# Solids are taken as this much smaller, so that none hides a line on its own surface.
_SHRINK = 0.999
_FACE_SHRINK = 1 - 2e-6
# Lines have their full weight at this many pixels of a 1080p picture to the meter.
_FULL_SCALE = 450.0
# A long line is cut into strokes of this length, so that its weight and fading follow its depth.
_LONGEST_STROKE = 160.0

Probe = Vec
"""u, v and inverse depth, all of which are linear along a line in the picture."""


@inline
def _hides(view: Record, piece: Record, probe: Probe) -> bool:
    u, v, nearness = probe
    box = piece.box
    if piece.nearest * nearness > 1.0 or not (box[0] <= u <= box[1] and box[2] <= v <= box[3]):
        return False
    for side in range(2 if piece.is_rod else 4):
        if plane_at(vec(piece.sides[side]), u, v) < 0.0:
            return False
    if not piece.is_rod:
        return plane_at(vec(piece.start), u, v) * _FACE_SHRINK > nearness
    ray = (1.0, (u - view.center_u) / view.focal, (v - view.center_v) / view.focal)
    length = norm(ray)
    axis, widening = vec(piece.axis), piece.widening * _SHRINK
    distance, _, margin = meet_rod(
        scaled(ray, 1.0 / length),
        vec(piece.start),
        axis,
        piece.radius * _SHRINK,
        widening,
        slenderness_of(axis, widening),
    )
    return margin > 0.0 and 0.0 < distance * nearness < length


@routine
def _hider(
    view: Record, pieces: Array, tiles: Array, entries: Array, probe: Probe, likely: int
) -> int:
    """A piece that hides the probe, or -1. The one that hid the last probe is tried first."""
    u, v = clamp(probe[0], 0.0, view.width - 1e-6), clamp(probe[1], 0.0, view.height - 1e-6)
    tile = tiles[int(v) // TILE, int(u) // TILE]
    index, entry = likely, int(tile[FIRST])
    cover = int(tile[COVER])
    while True:
        if index >= 0 and _hides(view, pieces[index], (u, v, probe[2])):
            return index
        if cover >= 0:
            index, cover = cover, -1
        elif entry >= 0:
            index, entry = int(entries[entry, PIECE]), int(entries[entry, NEXT])
        else:
            return -1


@routine
def _clipped(view: Record, start: Vec, end: Vec) -> tuple[float, float]:
    """The shares of a line between which it is in the picture and beyond the near plane."""
    low, high = 0.0, 1.0
    for side in range(SIDES):
        first = inside_by(view, side, 4.0 * view.pen + 1.0, start)
        second = inside_by(view, side, 4.0 * view.pen + 1.0, end)
        if first < 0.0 and second < 0.0:
            return 1.0, 0.0
        if first < 0.0:
            low = max(low, first / (first - second))
        elif second < 0.0:
            high = min(high, first / (first - second))
    return low, high


@routine
def _set_end(
    view: Record, stroke: Record, end: int, line: Record, probe: Probe, ink: float
) -> None:
    """A line thins and fades as it gets smaller in the picture, so that far things do not clot."""
    pixels_per_meter = view.focal * probe[2]
    scale = pixels_per_meter / view.pen
    width = line.weight * view.pen * clamp(math.sqrt(scale / _FULL_SCALE), 0.36, 1.45)
    if line.detail > 0.0:
        ink *= smoothstep(1.5, 6.0, line.detail * scale)
    if line.fades:
        ink *= 1.0 - fog_at(view, 1.0 / probe[2])
    stroke.u[end], stroke.v[end] = probe[0], probe[1]
    stroke.width[end] = min(width, 0.62 * line.girth * pixels_per_meter)
    stroke.opacity[end] = ink


@routine
def _add_strokes(
    view: Record,
    strokes: Array,
    counts: Array,
    line: Record,
    origin: Probe,
    way: Probe,
    inks: tuple[float, float],
    low: float,
    high: float,
) -> None:
    parts = int((high - low) * math.hypot(way[0], way[1]) / (_LONGEST_STROKE * view.pen)) + 1
    for part in range(parts):
        stroke = strokes[min(counts[STROKES], len(strokes) - 1)]
        stroke.color = line.color
        for end in range(2):
            share = low + (high - low) * (part + end) / parts
            ink = inks[0] + share * (inks[1] - inks[0])
            _set_end(view, stroke, end, line, moved(origin, way, share), ink)
        if max(stroke.opacity[0], stroke.opacity[1]) * stroke.width[0] > 0.004:
            counts[STROKES] += 1


@kernel
def find_visible(
    view: Record,
    lines: Array,
    pieces: Array,
    tiles: Array,
    entries: Array,
    strokes: Array,
    counts: Array,
) -> None:
    counts[STROKES] = 0
    hider = -1
    for line in lines:
        start, span = vec(line.start), minus(vec(line.end), vec(line.start))
        low, high = _clipped(view, start, vec(line.end))
        if not low < high or line.weight * max(line.opacity[0], line.opacity[1]) == 0.0:
            continue
        first, last = moved(start, span, low), moved(start, span, high)
        origin = (*project(view, first), 1.0 / first[0])
        way = minus((*project(view, last), 1.0 / last[0]), origin)
        fading = line.opacity[1] - line.opacity[0]
        inks = (line.opacity[0] + low * fading, line.opacity[0] + high * fading)
        steps = int(math.hypot(way[0], way[1]) / _PROBE_PIXELS) + 1 if len(pieces) else 1
        seen_from, was_seen = 0.0, False
        for step in range(steps + 1):
            share = step / steps
            hider = _hider(view, pieces, tiles, entries, moved(origin, way, share), hider)
            is_seen = hider < 0
            if step > 0 and is_seen != was_seen:
                half = 0.5 / steps
                share -= half
                for _ in range(_BISECTIONS):
                    half /= 2
                    found = _hider(view, pieces, tiles, entries, moved(origin, way, share), hider)
                    share += half if (found < 0) == was_seen else -half
                if was_seen:
                    _add_strokes(view, strokes, counts, line, origin, way, inks, seen_from, share)
                seen_from = share
            was_seen = is_seen
        if was_seen:
            _add_strokes(view, strokes, counts, line, origin, way, inks, seen_from, 1.0)
