"""A picture on a cylinder, made from flat strips that stand round it.

Each strip's strokes are carried over to the cylinder exactly, and inked there all at once. Only
what lies under them is resampled. Strips measure depth from the cylinder's axis and light each
drawing from where it stands, so that neighbors agree where they meet.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cinema.camera.view import View
from cinema.geometry.transforms import rotation_z
from cinema.picture.canvas import GLOW_WIDTHS, Canvas, Pixels, new_pixels
from cinema.picture.kernels.projections import bend_strip
from cinema.picture.kernels.records import END, START, STRIP_COLUMN
from cinema.picture.light import Finish
from cinema.picture.pack import Records, as_records
from cinema.picture.scene import Scene
from cinema.picture.style import Style

_WIDEST_STRIP = math.radians(30)
# Pixels round a strip's sector, for samples and hidden lines at its edges.
_RIM = 4
# A straight line's curve is drawn in chords that miss it by at most this many pixels.
_SAG_PIXELS = 0.05
# Too little to count: of a strip when they are counted, and of a pixel in a stroke's run.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class _Strip:
    view: View
    left: float
    right: float
    """Its sector of the panorama, in the panorama's pixels."""


def trace_panorama(scene: Scene, view: View, style: Style, finish: Finish) -> Records:
    """The visible strokes."""
    return _joined([strokes for *_, strokes in _traced(scene, view, style, finish)], view)


def draw_panorama(scene: Scene, view: View, style: Style, finish: Finish, inked: bool) -> Pixels:
    pixels, strip_strokes = new_pixels(view.width, view.height), []
    pixels[view.height :] = pixels[:, view.width :] = 0
    for strip, painted, strokes in _traced(scene, view, style, finish):
        _paste(painted, strip, view, pixels)
        strip_strokes.append(strokes)
    if inked:
        Canvas.of_size(view.width, view.height).ink_in(style, _joined(strip_strokes, view), pixels)
    return pixels


def _traced(
    scene: Scene, view: View, style: Style, finish: Finish
) -> Iterator[tuple[_Strip, Pixels, Records]]:
    """Each strip, all that lies under its strokes, and those strokes on the cylinder."""
    for strip in _strips(view):
        canvas = Canvas.of_size(strip.view.width, strip.view.height)
        painted, strokes = canvas.expose(scene, strip.view, style, finish)
        yield strip, painted, _bent(strokes, strip, view)


def _strips(view: View) -> list[_Strip]:
    """All of one size, so that they share a canvas."""
    focal, (middle, horizon) = view.focal_pixels, view.center
    count = math.ceil(view.width / focal / _WIDEST_STRIP - _ROUNDING)
    half, edges = view.width / focal / count / 2, np.linspace(0, view.width, count + 1)
    # Toward its sides a strip is farther off than the cylinder, and has to be taller.
    heights = np.outer([-horizon, view.height - horizon], [1, 1 / math.cos(half)])
    above = horizon + math.ceil(-heights.min() - horizon) + _RIM  # Rows line up in its middle.
    width = 2 * (math.ceil(focal * math.tan(half)) + _RIM)
    height = math.ceil(above + heights.max()) + _RIM
    shift = (0.0, (height / 2 - above) / focal)
    strips = []
    for left, right in pairwise(edges.tolist()):
        camera = view.world_from_camera @ rotation_z(((left + right) / 2 - middle) / focal)
        strips.append(_Strip(View(camera, focal, width, height, "strip", shift), left, right))
    return strips


def _paste(painted: Pixels, strip: _Strip, view: View, pixels: Pixels) -> None:
    first, end = math.ceil(strip.left - 0.5), math.ceil(strip.right - 0.5)
    turns = (np.arange(first, end) + 0.5 - (strip.left + strip.right) / 2) / view.focal_pixels
    (u, v), stretch = strip.view.center - 0.5, 1 / np.cos(turns)
    across, top = u + view.focal_pixels * np.tan(turns), v + (0.5 - view.center[1]) * stretch
    columns = np.round(65536 * np.column_stack([across, top, stretch]))
    bend_strip(painted, as_records(columns, STRIP_COLUMN, np.int64), pixels[: view.height], first)


def _bent(strokes: Records, strip: _Strip, view: View) -> Records:
    """A strip's strokes on the cylinder: cut to its sector, and into chords of their curves."""
    focal, (middle, horizon) = view.focal_pixels, strip.view.center
    reach = focal * math.tan((strip.right - strip.left) / 2 / focal)
    least, most = -reach, reach
    # At an open edge of the picture, a stroke just outside still shows in part.
    if strip.left == 0 and not view.is_closed:
        least -= _RIM
    if strip.right == view.width and not view.is_closed:
        most += _RIM
    start, run = strokes["u"][:, START] - middle, strokes["u"][:, END] - strokes["u"][:, START]
    run = np.where(np.abs(run) < _ROUNDING, _ROUNDING, run)
    cuts = np.clip([(least - start) / run, (most - start) / run], 0, 1)
    low, span = cuts.min(axis=0), np.ptp(cuts, axis=0)
    # Against the turn, a line's height over the horizon is a sinusoid: it bends by that height.
    height = np.maximum(*np.abs(strokes["v"] - horizon).T)
    chords = np.abs(run) * span / focal * np.sqrt(height / (8 * _SAG_PIXELS))
    counts = np.where(span > 0, chords.astype(int) + 1, 0)
    rows = np.repeat(np.arange(len(strokes)), counts)
    steps = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    shares = low[rows, None] + (span[rows] / counts[rows])[:, None] * (steps[:, None] + [0, 1])
    bent = strokes.take(rows)
    for field in ("u", "v", "width", "opacity"):
        first, last = bent[field][:, START, None], bent[field][:, END, None]
        bent[field] = first + shares * (last - first)
    turns = np.arctan((bent["u"] - middle) / focal)
    bent["u"] = (strip.left + strip.right) / 2 + focal * turns
    bent["v"] = view.center[1] + (bent["v"] - horizon) * np.cos(turns)
    return bent


def _joined(strip_strokes: list[Records], view: View) -> Records:
    """Where the picture's edges meet, ink that runs over one comes in at the other."""
    strokes = np.concatenate(strip_strokes, dtype=strip_strokes[0].dtype)
    if not view.is_closed:
        return strokes
    reach = strokes["width"].max(initial=0) * (1 + GLOW_WIDTHS) + 1
    after = strokes[np.minimum(*strokes["u"].T) < reach]
    before = strokes[np.maximum(*strokes["u"].T) > view.width - reach]
    after["u"] += view.width
    before["u"] -= view.width
    return np.concatenate([before, strokes, after], dtype=strokes.dtype)
