"""From lines in space to their visible stretches in the picture.

Each line is probed every few pixels with an exact ray test against the pieces in that tile, and
each change between seen and hidden is then bisected. No depth buffer is used, so there is no bias
to tune and nothing snaps to pixels.
"""

import math

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, clamp, minus, moved, scaled, smoothstep, vec
from cinema.picture.kernels.color import fog_at
from cinema.picture.kernels.frustum import SIDES, inside_by, pixel_ray, project, strip_cosine
from cinema.picture.kernels.pieces import OVERLAP, meet_rod, slenderness_of
from cinema.picture.kernels.records import NEAR, STROKES, TILE
from cinema.picture.kernels.tiles import plane_at

_PROBE_PIXELS, _DRAFT_PROBE_PIXELS = 2.5, 5.0
_BISECTIONS = 4
_SHORT = 0.6
# A line that would change a pixel by less than this share is left out.
_FAINTEST = 0.012
# Solids are taken as this much smaller, so that none hides a line on its own surface.
_SHRINK = 0.999
_FACE_SHRINK = 1 - 2e-6
# A line that is this many times deeper than a tile's cover is hidden without a ray test.
_BEHIND = 1.001
# Lines have their full weight at this many pixels of a 1080p picture to the meter.
_FULL_SCALE = 450.0
# A long line is cut into strokes of this length, so that its weight and fading follow its depth.
_LONGEST_STROKE = 160.0

Probe = Vec
"""u, v and inverse depth, all of which are linear along a line in the picture."""


@inline
def _hides(view: Record, piece: Record, probe: Probe) -> bool:
    u, v, nearness = probe
    box, sides = piece.box, piece.sides
    # A face that is seen almost edge on must not reach out over the outline beside it.
    inset = OVERLAP * (1.1 if piece.is_round else 0.9999)
    # As one test, since the processor cannot guess any of its parts.
    in_box = min(u - box[0], box[1] - u, v - box[2], box[3] - v, 1.0 - piece.nearest * nearness)
    first = min(plane_at(vec(sides[0]), u, v), plane_at(vec(sides[1]), u, v))
    second = min(plane_at(vec(sides[2]), u, v), plane_at(vec(sides[3]), u, v))
    if min(in_box, min(first, second) - inset) < 0.0:
        return False
    if not piece.is_rod:
        return plane_at(vec(piece.start), u, v) * _FACE_SHRINK > nearness
    ray = pixel_ray(view, u, v)
    axis, widening = vec(piece.axis), piece.widening * _SHRINK
    slenderness = slenderness_of(axis, widening)
    distance, _, margin = meet_rod(
        ray, vec(piece.start), axis, piece.radius * _SHRINK, widening, slenderness
    )
    return margin > 0.0 and 0.0 < distance * ray[0] * nearness < 1.0


@inline
def _on_picture(view: Record, probe: Probe) -> Probe:
    """A line just off the picture is taken as hidden if it would be at the edge."""
    u, v = clamp(probe[0], 0.0, view.width - 1e-6), clamp(probe[1], 0.0, view.height - 1e-6)
    return u, v, probe[2]


@inline
def _tile_of(tiles: Array, probe: Probe) -> Record:
    return tiles[int(probe[1] / TILE), int(probe[0] / TILE)]


@routine
def _hider(
    view: Record, pieces: Array, entries: Array, tile: Record, probe: Probe, likely: int
) -> int:
    """A piece that hides the probe, or -1. The one that hid the last probe is tried first."""
    if probe[2] * _BEHIND < tile.nearness:
        return int(tile.cover)
    if probe[2] < tile.crowded:
        return int(entries[tile.last].piece)
    index, cover, entry = likely, int(tile.cover), int(tile.first)
    while True:
        if index >= 0 and _hides(view, pieces[index], probe):
            return index
        if cover >= 0:
            index, cover = cover, -1
        elif entry >= 0:
            index, entry = int(entries[entry].piece), int(entries[entry].next)
            if pieces[index].nearest * probe[2] > 1.0:
                return -1
        else:
            return -1


@inline
def _steps_in_tile(probe: Probe, stride: Probe) -> int:
    """How many more strides a probe can take without leaving its tile."""
    across, down = probe[0] / TILE, probe[1] / TILE
    across, down = across - math.floor(across), down - math.floor(down)
    across = (1.0 - across if stride[0] > 0.0 else across) / max(abs(stride[0]), 1e-3)
    down = (1.0 - down if stride[1] > 0.0 else down) / max(abs(stride[1]), 1e-3)
    return int(TILE * min(across, down))


@inline
def _well_inside(view: Record, point: Vec) -> float:
    across = min(view.center_u, view.width - view.center_u) * point[0] - view.focal * abs(point[1])
    up = min(view.center_v, view.height - view.center_v) * point[0] - view.focal * abs(point[2])
    return float(min(across, up, point[0] - NEAR))


@inline
def _clipped(view: Record, start: Vec, end: Vec) -> tuple[float, float]:
    """The shares of a line between which it is in the picture and beyond the near plane."""
    low, high = 0.0, 1.0
    if min(_well_inside(view, start), _well_inside(view, end)) > 0.0:
        return low, high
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


@inline
def _width_and_ink(view: Record, line: Record, nearness: float, ink: float) -> tuple[float, float]:
    """A line thins and fades as it gets smaller in the picture, so that far things do not clot."""
    pixels_per_meter = view.focal * nearness
    scale = pixels_per_meter / view.pen
    width = line.weight * view.nib * clamp(math.sqrt(scale / _FULL_SCALE), 0.36, 1.45)
    if line.detail > 0.0:
        ink *= smoothstep(1.5, 6.0, line.detail * scale)
    if line.fades:
        ink *= 1.0 - fog_at(view, 1.0 / nearness)
    return min(width, 0.62 * line.girth * pixels_per_meter), ink


@inline
def _is_too_faint(view: Record, line: Record, nearness: float, ink: float) -> bool:
    width, ink = _width_and_ink(view, line, nearness, ink)
    return min(width, 1.0) * ink < _FAINTEST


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
    parts = (
        int(
            (high - low)
            * math.sqrt(way[0] * way[0] + way[1] * way[1])
            / (_LONGEST_STROKE * view.pen)
        )
        + 1
    )
    for part in range(parts):
        stroke = strokes[min(counts[STROKES], len(strokes) - 1)]
        stroke.color = line.color
        for end in range(2):
            share = low + (high - low) * (part + end) / parts
            ink = inks[0] + share * (inks[1] - inks[0])
            stroke.u[end], stroke.v[end], nearness = moved(origin, way, share)
            nearness *= strip_cosine(view, stroke.u[end])
            stroke.width[end], stroke.opacity[end] = _width_and_ink(view, line, nearness, ink)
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
    hider, spacing = -1, _DRAFT_PROBE_PIXELS if view.is_draft else _PROBE_PIXELS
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
        if _is_too_faint(view, line, max(origin[2], 1.0 / last[0]), max(inks)):
            continue
        pixels = math.sqrt(way[0] * way[0] + way[1] * way[1])
        steps = int(pixels / spacing) + 1 if len(pieces) else 1
        if pixels < _SHORT * spacing:  # It is seen or hidden as a whole.
            probe = _on_picture(view, moved(origin, way, 0.5))
            hider = _hider(view, pieces, entries, _tile_of(tiles, probe), probe, hider)
            if hider < 0:
                _add_strokes(view, strokes, counts, line, origin, way, inks, 0.0, 1.0)
            continue
        stride = scaled(way, 1.0 / steps)
        steps_across = min(steps, 1.5 * TILE * steps / pixels)
        step, seen_from, was_seen = 0, 0.0, False
        while step <= steps:
            probe = _on_picture(view, moved(origin, stride, float(step)))
            tile = _tile_of(tiles, probe)
            is_empty = tile.cover < 0 and tile.first < 0
            is_covered = (probe[2] + steps_across * abs(stride[2])) * _BEHIND < tile.nearness
            if is_empty or is_covered:
                hider = tile.cover
            else:
                hider = _hider(view, pieces, entries, tile, probe, hider)
            if step > 0 and (hider < 0) != was_seen:
                edge, half = step - 0.5, 0.25
                for _ in range(_BISECTIONS):
                    middle = _on_picture(view, moved(origin, stride, edge))
                    near = _tile_of(tiles, middle)
                    is_seen = _hider(view, pieces, entries, near, middle, hider) < 0
                    edge, half = edge + (half if is_seen == was_seen else -half), half / 2
                if was_seen:
                    _add_strokes(
                        view, strokes, counts, line, origin, way, inks, seen_from, edge / steps
                    )
                seen_from = edge / steps
            was_seen = hider < 0
            step += 1 + (_steps_in_tile(probe, stride) if is_empty or is_covered else 0)
        if was_seen:
            _add_strokes(view, strokes, counts, line, origin, way, inks, seen_from, 1.0)
