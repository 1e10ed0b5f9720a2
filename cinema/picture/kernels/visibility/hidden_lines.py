"""From lines in space to their visible stretches in the picture.

Each line is probed every few pixels, and each change between seen and hidden is then bisected.
The last word is always an exact ray test, so nothing snaps to pixels.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import Vec, clamp, minus, moved, smoothstep, vec
from cinema.picture.kernels.color import fog_at
from cinema.picture.kernels.frustum import SIDES, inside_by, project, strip_cosine
from cinema.picture.kernels.records import LEAST_DEPTH, NEAR
from cinema.picture.kernels.visibility.probes import (
    BEHIND,
    BURIED,
    SEEN,
    Probe,
    advanced,
    find_hider,
    ground_nearness,
    is_clear_of_entries,
    is_under_cover,
    on_picture,
    steps_in_tile,
    tile_of,
)
from cinema.picture.kernels.visibility.tiles import Tiling

_PROBE_PIXELS, _DRAFT_PROBE_PIXELS = 3.5, 6.0
_BISECTIONS = 4
_UNSURE = -3
# A line shorter than this share of the probes' spacing is seen or hidden as a whole.
_SHORT = 0.7
# Lines are clipped this many pixels of a 1080p picture outside it, so that no round end shows.
_CLIP_MARGIN = 4.0
# A line that would change a pixel by less than this share is left out.
_FAINTEST = 0.012
# Lines have their full weight at this many pixels of a 1080p picture to the meter.
_FULL_SCALE = 450.0
# Far lines stay legible and near ones do not bloat, within these multiples of their weight.
_THINNEST, _THICKEST = 0.36, 1.45
# A detail's lines fade in as it grows over this range, in pixels of a 1080p picture.
_DETAIL_GONE, _DETAIL_WHOLE = 1.5, 6.0
# A line is no wider than this share of its solid's girth, so that some fill shows between two.
_WIDEST_OF_GIRTH = 0.62
# A long line is cut into strokes of this length, so that its weight and fading follow its depth.
_LONGEST_STROKE = 160.0
# A crest's line fades in as the ground that is seen this many pixels over it goes from the first of
# these multiples of its depth to the second. So a ripple in the road has none.
_OVER_CREST, _CREST_GONE, _CREST_WHOLE = 1.5, 1.15, 1.6


class ProjectedLine(NamedTuple):
    """As much of a line as is in the picture."""

    line: Record
    origin: Probe
    way: Probe
    start_ink: float
    end_ink: float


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
    margin = _CLIP_MARGIN * view.pen + 1.0
    for side in range(SIDES):
        first = inside_by(view, side, margin, start)
        second = inside_by(view, side, margin, end)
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
    width = line.weight * view.nib * clamp(math.sqrt(scale / _FULL_SCALE), _THINNEST, _THICKEST)
    if line.detail > 0.0:
        ink *= smoothstep(_DETAIL_GONE, _DETAIL_WHOLE, line.detail * scale)
    if line.fades:
        ink *= 1.0 - fog_at(view, 1.0 / nearness)
    return min(width, _WIDEST_OF_GIRTH * line.girth * pixels_per_meter), ink


@inline
def _is_too_faint(view: Record, line: Record, nearness: float, ink: float) -> bool:
    width, ink = _width_and_ink(view, line, nearness, ink)
    return min(width, 1.0) * ink < _FAINTEST


@inline
def _probe_at(view: Record, point: Vec) -> Probe:
    u, v = project(view, point)
    return Probe(u, v, 1.0 / point[0])


@routine
def _prominence(view: Record, tiling: Tiling, crest: Probe) -> float:
    over = on_picture(view, advanced(crest, Probe(view.down[1], view.down[2], 0.0), -_OVER_CREST))
    beyond = max(ground_nearness(view, tiling, over), LEAST_DEPTH)
    return smoothstep(_CREST_GONE, _CREST_WHOLE, crest.nearness / beyond)


@routine
def _add_strokes(
    view: Record, strokes: Array, counts: Record, flat: ProjectedLine, low: float, high: float
) -> None:
    """The stretch of a line between two shares of its length."""
    line, way = flat.line, flat.way
    pixels = (high - low) * math.sqrt(way.u * way.u + way.v * way.v)
    count = int(pixels / (_LONGEST_STROKE * view.pen)) + 1
    for index in range(count):
        stroke = strokes[min(counts.strokes, len(strokes) - 1)]
        stroke.color = line.color
        for end in range(2):
            share = low + (high - low) * (index + end) / count
            ink = flat.start_ink + share * (flat.end_ink - flat.start_ink)
            probe = advanced(flat.origin, way, share)
            stroke.u[end], stroke.v[end] = probe.u, probe.v
            nearness = probe.nearness * strip_cosine(view, probe.u)
            stroke.width[end], stroke.opacity[end] = _width_and_ink(view, line, nearness, ink)
        counts.strokes += 1


@inline
def _for_whole_stretch(tiling: Tiling, line: Record, first: Probe, last: Probe) -> int:
    """Whether a line is plainly seen or hidden between two probes in one tile."""
    tile = tile_of(tiling.tiles, first)
    if max(first.nearness, last.nearness) * BEHIND < tile.nearness:
        return BURIED
    is_under = is_under_cover(tiling, tile, line, first)
    if is_under != is_under_cover(tiling, tile, line, last):
        return _UNSURE
    if is_under:
        return BURIED
    farthest = min(first.nearness, last.nearness)
    is_clear = farthest > tile.nearness or (tile.count == 0 and tile.cover >= 0)
    return SEEN if is_clear and is_clear_of_entries(tiling, tile, line, farthest) else _UNSURE


@kernel
def find_visible(
    view: Record, lines: Array, tiling: Tiling, strokes: Array, counts: Record
) -> None:
    counts.strokes = 0
    hider, spacing = SEEN, _DRAFT_PROBE_PIXELS if view.is_draft else _PROBE_PIXELS
    for line in lines:
        start, span = vec(line.start), minus(vec(line.end), vec(line.start))
        low, high = _clipped(view, start, vec(line.end))
        if not low < high or line.weight * max(line.start_opacity, line.end_opacity) == 0.0:
            continue
        origin = _probe_at(view, moved(start, span, low))
        last = _probe_at(view, moved(start, span, high))
        way = Probe(last.u - origin.u, last.v - origin.v, last.nearness - origin.nearness)
        fading = line.end_opacity - line.start_opacity
        start_ink, end_ink = line.start_opacity + low * fading, line.start_opacity + high * fading
        if _is_too_faint(view, line, max(origin.nearness, last.nearness), max(start_ink, end_ink)):
            continue
        if line.is_crest:
            start_ink *= _prominence(view, tiling, origin)
            end_ink *= _prominence(view, tiling, last)
            if start_ink + end_ink == 0.0:
                continue
        flat = ProjectedLine(line, origin, way, start_ink, end_ink)
        pixels = math.sqrt(way.u * way.u + way.v * way.v)
        # On the inside of a ring, only the middle of each line is seen, so that is always probed.
        steps = max(int(pixels / spacing) + 1, 2)
        if pixels < _SHORT * spacing:
            probe = on_picture(view, advanced(origin, way, 0.5))
            hider = find_hider(view, tiling, line, probe, hider)
            if hider == SEEN:
                _add_strokes(view, strokes, counts, flat, 0.0, 1.0)
            continue
        share = 1.0 / steps
        stride = Probe(way.u * share, way.v * share, way.nearness * share)
        step, seen_from, was_seen = 0, 0.0, False
        while step <= steps:
            probe = on_picture(view, advanced(origin, stride, float(step)))
            skipped = min(steps_in_tile(probe, stride), steps - step)
            verdict = _for_whole_stretch(
                tiling, line, probe, advanced(probe, stride, float(skipped))
            )
            if verdict == _UNSURE:
                hider, skipped = find_hider(view, tiling, line, probe, hider), 0
            else:
                hider = verdict
            if step > 0 and (hider == SEEN) != was_seen:
                edge, half = step - 0.5, 0.25
                for _ in range(_BISECTIONS):
                    middle = on_picture(view, advanced(origin, stride, edge))
                    is_seen = find_hider(view, tiling, line, middle, hider) == SEEN
                    edge, half = edge + (half if is_seen == was_seen else -half), half / 2
                if was_seen:
                    _add_strokes(view, strokes, counts, flat, seen_from, edge / steps)
                seen_from = edge / steps
            was_seen = hider == SEEN
            step += 1 + skipped
        if was_seen:
            _add_strokes(view, strokes, counts, flat, seen_from, 1.0)
