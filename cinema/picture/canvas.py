"""Drawing one picture: the table of contents of a frame."""

import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.camera.view import View
from cinema.geometry.transforms import origin_of
from cinema.geometry.vectors import unit
from cinema.picture.kernels import records
from cinema.picture.kernels.backdrop import CELL, paint_layer, paint_sky
from cinema.picture.kernels.fills import fill_solids, new_samples
from cinema.picture.kernels.frustum import FRONT_LIGHT, SIDE_LIGHT
from cinema.picture.kernels.ground import MOST_CORNERS
from cinema.picture.kernels.hidden_lines import find_visible
from cinema.picture.kernels.objects import place, place_segments
from cinema.picture.kernels.records import BORDERS, ENTRIES, LINES, PIECES, STROKES, TILE
from cinema.picture.kernels.strokes import draw_strokes
from cinema.picture.kernels.tiles import sort_into_tiles
from cinema.picture.marks import Patch, Stroke, closed
from cinema.picture.pack import PAINT_LAYERS, Records, packed_color
from cinema.picture.scene import Scene, polyline_ends
from cinema.picture.style import Style

Pixels = NDArray[np.uint32]
"""Premultiplied RGBA, (rows, columns), padded to whole tiles beyond the picture's size."""

GLOW_WIDTHS = 7.0
_SIZES_KEPT = 4
_FEW_STROKES = 200
# However wide a panorama is, it sees as far as a lens of this many pixels of a 1080p picture.
_PANORAMA_SIGHT = 1500.0


@dataclass(frozen=True)
class Finish:
    """How a picture is to be made, apart from its style."""

    pen: float = 1.0
    """Pixels for each one of a 1080p picture."""
    fast: bool = False
    transparent: bool = False


def new_pixels(width: int, height: int) -> Pixels:
    return np.empty((-(-height // TILE) * TILE, -(-width // TILE) * TILE), np.uint32)


def fog_distance(view: View, altitude: float, style: Style, pen: float) -> float:
    """Where scenery has faded away: farther through a long lens, and from high up."""
    sight = max(view.focal_pixels / pen, 0.0 if view.surface == "plane" else _PANORAMA_SIGHT)
    return style.visibility * (0.055 * sight + 14 * altitude)


class Canvas:
    """The working memory for pictures of one size. Each thread has its own."""

    _of_thread = threading.local()

    def __init__(self, width: int, height: int) -> None:
        rows, columns = new_pixels(width, height).shape
        self._views = np.zeros(1, records.VIEW)
        self._counts = np.zeros(5, np.int64)
        self._lists = {
            LINES: np.empty(1 << 14, records.LINE),
            PIECES: np.empty(1 << 12, records.PIECE),
            BORDERS: np.empty(1 << 15, records.BORDER),
            ENTRIES: np.empty(1 << 17, records.ENTRY),
            STROKES: np.empty(1 << 14, records.STROKE),
        }
        self._points = np.empty((1024, 4))
        self._scratch = (np.empty((3, 4)), np.empty((128, 3)), np.empty((2, MOST_CORNERS, 3)))
        self._pens = np.zeros(1, records.LINE)
        self._tiles = np.empty((rows // TILE, columns // TILE), records.TILE_CONTENT)
        self._crossed = np.zeros((rows, columns // CELL + 2), np.bool_)
        self._areas = np.zeros((rows, self._crossed.shape[1] * CELL), np.float32)
        self._inked = np.empty((rows, columns), np.uint8)
        self._samples = new_samples()

    @classmethod
    def of_size(cls, width: int, height: int) -> "Canvas":
        kept: dict[tuple[int, int], Canvas] = vars(cls._of_thread).setdefault("kept", {})
        if (width, height) not in kept:
            if len(kept) == _SIZES_KEPT:
                del kept[next(iter(kept))]
            kept[width, height] = cls(width, height)
        return kept[width, height]

    def draw(self, scene: Scene, view: View, style: Style, finish: Finish, inked: bool) -> Pixels:
        strokes = self.trace(scene, view, style, finish)
        pixels = self.paint(style, finish)
        if inked:
            self.ink_in(style, strokes, pixels)
        return pixels

    def trace(self, scene: Scene, view: View, style: Style, finish: Finish) -> Records:
        """The visible strokes. They are good until the canvas is used again."""
        self._set_view(scene, view, style, finish)
        camera, counts = np.ascontiguousarray(view.world_from_camera), self._counts
        while True:
            counts[:] = 0
            self._place(scene, camera)
            if self._grow():
                continue
            pieces, entries = self._used(PIECES), self._lists[ENTRIES]
            order = np.argsort(pieces["nearest"])
            sort_into_tiles(self._views[0], pieces, order, self._tiles, entries, counts)
            if self._grow():
                continue
            lines, strokes = self._used(LINES), self._lists[STROKES]
            find_visible(self._views[0], lines, pieces, self._tiles, entries, strokes, counts)
            if not self._grow():
                return self._used(STROKES)

    def paint(self, style: Style, finish: Finish) -> Pixels:
        """All that lies under the strokes of the scene that was traced last."""
        view, borders = self._views[0], self._used(BORDERS)
        pixels = new_pixels(view["width"], view["height"])
        sky, ground = (
            packed_color(color)
            if color and style.fills and not finish.transparent
            else view["haze"]
            for color in (style.sky, style.ground)
        )
        paint_sky(view, pixels, sky, ground)
        layers = [
            (layer, style.materials[name].fill or style.paper, 1.0)
            for layer, name in enumerate(PAINT_LAYERS if style.fills else (), start=1)
        ]
        for layer, color, opacity in [
            *layers,
            (records.SHADOW_LAYER, style.shadow_color, style.shadow),
        ]:
            paint = packed_color(color)
            paint_layer(
                view, borders, layer, paint, float(opacity), pixels, self._areas, self._crossed
            )
        pieces, entries = self._used(PIECES), self._lists[ENTRIES]
        fill_solids(view, pieces, self._tiles, entries, pixels, *self._samples)
        return pixels

    def ink_in(self, style: Style, strokes: Records, pixels: Pixels) -> None:
        if style.glow:
            self.ink(strokes, pixels, GLOW_WIDTHS, style.glow)
        self.ink(strokes, pixels)

    def ink(
        self, strokes: Records, pixels: Pixels, halo: float = 0.0, strength: float = 1.0
    ) -> None:
        if len(strokes) < _FEW_STROKES:
            reach = strokes["width"].max(initial=0) * (1 + halo) + 2
            top, bottom = strokes["v"].min(initial=1e9) - reach, strokes["v"].max(initial=0) + reach
            self._inked[max(int(top), 0) : int(bottom) + 1] = 0
        else:
            self._inked.fill(0)
        draw_strokes(strokes, pixels, self._inked, halo, float(strength))

    def line(self, line: Stroke, pixels: Pixels) -> None:
        strokes = np.zeros(len(line.points) - 1, records.STROKE)
        strokes["u"], strokes["v"] = np.moveaxis(polyline_ends(line.points), -1, 0)
        strokes["width"], strokes["opacity"] = line.width, line.opacity
        strokes["color"] = packed_color(line.color)
        self.ink(strokes, pixels)

    def patch(self, patch: Patch, pixels: Pixels) -> None:
        """Painted like ground that is seen from straight above, with no haze."""
        rows, columns = pixels.shape
        corners = np.clip(closed(patch.points), 0, [columns, rows])
        if np.sum((corners[1:, 0] + corners[:-1, 0]) * np.diff(corners[:, 1])) > 0:
            corners = corners[::-1]
        borders, view = np.zeros(len(corners) - 1, records.BORDER), np.zeros(1, records.VIEW)[0]
        (borders["u0"], borders["v0"]), (borders["u1"], borders["v1"]) = (
            corners[:-1].T,
            corners[1:].T,
        )
        view["width"], view["focal"], view["fog"], view["down"] = columns, 1.0, 1.0, (1, 0, 1e-9)
        color, opacity = packed_color(patch.color), float(patch.opacity)
        paint_layer(view, borders, 0, color, opacity, pixels, self._areas, self._crossed)

    def _set_view(self, scene: Scene, view: View, style: Style, finish: Finish) -> None:
        record, camera = self._views[0], view.world_from_camera
        azimuth, elevation = math.radians(style.sun_azimuth), math.radians(style.sun_elevation)
        level = math.cos(elevation)
        sun = [level * math.cos(azimuth), level * math.sin(azimuth), -math.sin(elevation)]
        altitude = max(float(scene.ground[3] - scene.ground[:3] @ origin_of(camera)), 0.02)
        record["width"], record["height"] = view.width, view.height
        record["center_u"], record["center_v"] = view.center
        record["is_strip"] = view.surface == "strip"
        record["focal"], record["pen"] = view.focal_pixels, finish.pen
        record["is_draft"] = finish.fast
        # In a small picture lines shrink more slowly, or they would all turn gray.
        record["nib"] = max(finish.pen, finish.pen**0.65)
        record["sun"], record["down"] = sun @ camera[:3, :3], scene.ground[:3] @ camera[:3, :3]
        # As an illustrator would, bring the light round far enough that no view is all in shade.
        record["light"] = unit(record["sun"] - [FRONT_LIGHT, SIDE_LIGHT, 0.0])
        record["altitude"], record["fog"] = (
            altitude,
            fog_distance(view, altitude, style, finish.pen),
        )
        record["haze"] = 0 if finish.transparent else packed_color(style.paper)
        record["hides"], record["shadows"] = style.hidden, style.shadow > 0

    def _place(self, scene: Scene, camera: Floats) -> None:
        lines = self._lists[LINES]
        lists = (lines, self._lists[PIECES], self._lists[BORDERS], self._counts)
        for placed in scene.placed:
            if placed.pack.most_points > len(self._points):
                self._points = np.empty((placed.pack.most_points, 4))
            scratch = (self._points, *self._scratch, self._pens)
            tables = placed.pack.tables
            place(self._views[0], camera, tables, placed.palette, placed.placements, lists, scratch)
        for segments in scene.segments:
            ends = np.ascontiguousarray(segments.ends)
            view, material = self._views[0], segments.material
            place_segments(view, camera, ends, material, lines, self._counts, self._pens)

    def _used(self, which: int) -> Records:
        return self._lists[which][: self._counts[which]]

    def _grow(self) -> bool:
        """Make room in every list that has overflowed, and say whether any had."""
        full = [which for which, rows in self._lists.items() if self._counts[which] >= len(rows)]
        for which in full:
            rows = self._lists[which]
            self._lists[which] = np.empty((2 * self._counts[which], *rows.shape[1:]), rows.dtype)
        return bool(full)
