"""Drawing one picture: the table of contents of a frame."""

import math
import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cinema.arrays import Floats
from cinema.camera.view import View
from cinema.compiled.jit import Record
from cinema.geometry.transforms import origin_of
from cinema.geometry.vectors import unit
from cinema.picture.kernels import records
from cinema.picture.kernels.backdrop import CELL, paint_layer, paint_sky
from cinema.picture.kernels.fills import TILE_WORK, fill_solids
from cinema.picture.kernels.frustum import FRONT_LIGHT, SIDE_LIGHT
from cinema.picture.kernels.hidden_lines import find_visible
from cinema.picture.kernels.objects import Workbench, place, place_segments
from cinema.picture.kernels.outline import LineWriter
from cinema.picture.kernels.records import TILE
from cinema.picture.kernels.strokes import draw_strokes
from cinema.picture.kernels.tiles import Tiling, sort_into_tiles
from cinema.picture.marks import Patch, Stroke, closed
from cinema.picture.pack import PAINT_LAYERS, Records, as_records, packed_color
from cinema.picture.scene import Scene, as_planes, polyline_ends
from cinema.picture.style import Style

Pixels = NDArray[np.uint32]
"""Premultiplied RGBA, (rows, columns), padded to whole tiles beyond the picture's size."""

GLOW_WIDTHS = 7.0
_MOST_CANVASES = 4
# With fewer strokes, it is quicker to clear only the rows that they cross.
_FEW_STROKES = 200
# However wide a panorama is, it sees as far as a lens of this many pixels of a 1080p picture.
_PANORAMA_SIGHT = 1500.0
# Meters that one sees for each pixel of focal length, and for each meter of altitude.
_SIGHT_PER_PIXEL, _SIGHT_PER_ALTITUDE = 0.055, 14
# In meters, so that a camera on or under the ground still has a horizon.
_LEAST_ALTITUDE = 0.02
# In a small picture lines shrink by this power of its size, or they would all turn gray.
_NIB_POWER = 0.65
# Almost along the line of sight, with a horizon that is level.
_FACING_GROUND = (1, 0, 1e-9)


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
    return style.visibility * (_SIGHT_PER_PIXEL * sight + _SIGHT_PER_ALTITUDE * altitude)


def _blank(record: np.dtype[np.void]) -> Record:
    return np.zeros(1, record)[0]


class Canvas:
    """The working memory for pictures of one size. Each thread has its own."""

    _of_thread = threading.local()

    def __init__(self, width: int, height: int) -> None:
        rows, columns = new_pixels(width, height).shape
        self._view = _blank(records.VIEW)
        self._counts = _blank(records.COUNTS)
        self._lists = {
            "lines": np.empty(1 << 14, records.LINE),
            "pieces": np.empty(1 << 12, records.PIECE),
            "borders": np.empty(1 << 15, records.BORDER),
            "entries": np.empty(1 << 17, records.ENTRY),
            "strokes": np.empty(1 << 14, records.STROKE),
        }
        self._points = np.empty(1024, records.SPHERE)
        self._camera_from_drawing = np.empty((3, 4))
        self._arcs = np.empty(128, records.ARC)
        self._polygon = _blank(records.POLYGON)
        self._pen = _blank(records.LINE)
        self._coat = _blank(records.COAT)
        self._tiles = np.empty((rows // TILE, columns // TILE), records.TILE_CONTENT)
        self._crossed = np.zeros((rows, columns // CELL + 2), np.bool_)
        self._areas = np.zeros((rows, self._crossed.shape[1] * CELL), np.float32)
        self._inked = np.empty((rows, columns), np.uint8)
        self._tile_work = _blank(TILE_WORK)

    @classmethod
    def of_size(cls, width: int, height: int) -> "Canvas":
        of_thread = vars(cls._of_thread)
        canvases: dict[tuple[int, int], Canvas] = of_thread.setdefault("canvases", {})
        if (width, height) not in canvases:
            if len(canvases) == _MOST_CANVASES:
                del canvases[next(iter(canvases))]
            canvases[width, height] = cls(width, height)
        return canvases[width, height]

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
            for name in self._lists:
                counts[name] = 0
            self._place(scene, camera)
            if self._grow():
                continue
            tiling = self._tiling()
            sort_into_tiles(self._view, tiling, np.argsort(tiling.pieces["nearest"]), counts)
            if self._grow():
                continue
            lines, strokes = self._used("lines"), self._lists["strokes"]
            find_visible(self._view, lines, tiling, strokes, counts)
            if not self._grow():
                return self._used("strokes")

    def paint(self, style: Style, finish: Finish) -> Pixels:
        """All that lies under the strokes of the scene that was traced last."""
        view, borders = self._view, self._used("borders")
        pixels = new_pixels(view["width"], view["height"])
        sky, ground = (
            packed_color(color)
            if color and style.fills and not finish.transparent
            else view["haze"]
            for color in (style.sky, style.ground)
        )
        paint_sky(view, pixels, sky, ground)
        if style.fills:
            for layer, name in enumerate(PAINT_LAYERS, start=1):
                self._set_coat(layer, style.materials[name].fill or style.paper, 1.0)
                self._paint_layer(view, borders, pixels)
        self._set_coat(records.SHADOW_LAYER, style.shadow_color, style.shadow)
        self._paint_layer(view, borders, pixels)
        fill_solids(view, self._tiling(), pixels, self._tile_work)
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
        borders, view = np.zeros(len(corners) - 1, records.BORDER), _blank(records.VIEW)
        (borders["u0"], borders["v0"]), (borders["u1"], borders["v1"]) = (
            corners[:-1].T,
            corners[1:].T,
        )
        view["width"], view["focal"], view["fog"], view["down"] = columns, 1.0, 1.0, _FACING_GROUND
        self._set_coat(0, patch.color, patch.opacity)
        self._paint_layer(view, borders, pixels)

    def _set_coat(self, layer: int, color: str, opacity: float) -> None:
        coat = self._coat
        coat["layer"], coat["color"], coat["opacity"] = layer, packed_color(color), opacity

    def _paint_layer(self, view: Record, borders: Records, pixels: Pixels) -> None:
        paint_layer(view, borders, self._coat, pixels, self._areas, self._crossed)

    def _set_view(self, scene: Scene, view: View, style: Style, finish: Finish) -> None:
        record, camera = self._view, view.world_from_camera
        azimuth, elevation = math.radians(style.sun_azimuth), math.radians(style.sun_elevation)
        level = math.cos(elevation)
        sun = [level * math.cos(azimuth), level * math.sin(azimuth), -math.sin(elevation)]
        ground = as_planes(scene.ground)
        down = ground["normal"]
        altitude = max(float(ground["offset"] - down @ origin_of(camera)), _LEAST_ALTITUDE)
        record["width"], record["height"] = view.width, view.height
        record["center_u"], record["center_v"] = view.center
        record["is_strip"] = view.surface == "strip"
        record["focal"], record["pen"] = view.focal_pixels, finish.pen
        record["is_draft"] = finish.fast
        record["nib"] = max(finish.pen, finish.pen**_NIB_POWER)
        record["sun"], record["down"] = sun @ camera[:3, :3], down @ camera[:3, :3]
        # As an illustrator would, bring the light round far enough that no view is all in shade.
        record["light"] = unit(record["sun"] - [FRONT_LIGHT, SIDE_LIGHT, 0.0])
        record["altitude"] = altitude
        record["fog"] = fog_distance(view, altitude, style, finish.pen)
        record["haze"] = 0 if finish.transparent else packed_color(style.paper)
        record["hides"], record["shadows"] = style.hidden, style.shadow > 0

    def _place(self, scene: Scene, camera: Floats) -> None:
        most_points = max((placed.pack.most_points for placed in scene.placed), default=0)
        if most_points > len(self._points):
            self._points = np.empty(most_points, records.SPHERE)
        space = Workbench(
            lines=self._lists["lines"],
            pieces=self._lists["pieces"],
            borders=self._lists["borders"],
            counts=self._counts,
            points=self._points,
            camera_from_drawing=self._camera_from_drawing,
            arcs=self._arcs,
            polygon=self._polygon,
            pen=self._pen,
        )
        for placed in scene.placed:
            place(self._view, camera, placed.pack.tables, placed.palette, placed.placements, space)
        lines = LineWriter(space.lines, space.counts, space.pen)
        for segments in scene.segments:
            rows = as_records(segments.ends, records.SEGMENT)
            place_segments(self._view, camera, rows, segments.material, lines)

    def _tiling(self) -> Tiling:
        return Tiling(self._used("pieces"), self._tiles, self._lists["entries"])

    def _used(self, name: str) -> Records:
        return self._lists[name][: self._counts[name]]

    def _grow(self) -> bool:
        """Make room in every list that has overflowed, and say whether any had."""
        full = [name for name, rows in self._lists.items() if self._counts[name] >= len(rows)]
        for name in full:
            self._lists[name] = np.empty(2 * self._counts[name], self._lists[name].dtype)
        return bool(full)
