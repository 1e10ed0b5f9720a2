"""A frame as vectors: true strokes with their hidden parts removed, for SVG and PDF."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Bytes, Floats
from cinema.errors import InputError
from cinema.picture.canvas import GLOW_WIDTHS, Canvas
from cinema.picture.frame import Exposure, Frame, Rect, Slide, fitted
from cinema.picture.marks import Mark, Patch, Stroke, Text
from cinema.picture.pack import Records
from cinema.picture.panorama import trace_panorama
from cinema.picture.raster import as_rgba, draw_exposure
from cinema.picture.style import Rgb, rgb

# Color fills and videos are drawn at up to twice the picture's size, but no wider than this.
_WIDEST_IMAGE = 4096
# Strokes that differ by less than these ratios share one path.
_WIDTH_STEP, _OPACITY_STEP = 1.06, 0.04
# Thinner strokes are taken as this wide, so that each width has a logarithm.
_THINNEST = 1e-3
# A glow is two wider copies of each path: their multiples of its width, and of its opacity.
_GLOW_COPIES = ((1.1 * GLOW_WIDTHS, 0.12), (0.55 * GLOW_WIDTHS, 0.3))
# A shadow's outline is where it covers this share of a pixel: under half, so thin ones stay whole.
_SHADOW_EDGE = 0.45
_MID_GRAY = 127


@dataclass(frozen=True, eq=False)
class Strokes:
    polylines: list[Floats]
    color: Rgb
    width: float
    opacity: float


@dataclass(frozen=True, eq=False)
class Area:
    rings: list[Floats]
    """A ring inside another is a hole."""
    color: Rgb
    opacity: float


@dataclass(frozen=True, eq=False)
class Image:
    """It fills its layer."""

    rgba: Bytes


Element = Strokes | Area | Image | Text


@dataclass(frozen=True, eq=False)
class Layer:
    """Elements that are measured from a box's corner, and cut off at its edges."""

    box: Rect
    elements: list[Element]


def trace_frame(frame: Frame) -> list[Layer]:
    """In a dissolve or a fade, the picture that has the greater share. There is no motion blur."""
    if frame.veil and (frame.veil.share > 0.5 or not frame.panels):
        return trace_frame(frame.veil.frame)
    if frame.right_eye:
        raise InputError(
            "stereo: an anaglyph is mixed pixel by pixel, so it cannot be an SVG or a PDF. "
            "Write a .png, or make the stereo side-by-side."
        )
    whole = Rect(0, 0, frame.width, frame.height)
    is_covered = bool(frame.panels) and frame.panels[0].box == whole
    layers = []
    if frame.background and not is_covered:
        layers.append(Layer(whole, [_sheet(whole, frame.background)]))
    for panel in frame.panels:
        if panel.slide:
            layers += _slide_layers(panel.slide, panel.box)
            elements = []
        else:
            elements = _trace_exposure(panel.exposures[len(panel.exposures) // 2])
        layers.append(Layer(panel.box, [*elements, *map(_element, panel.marks)]))
    return [*layers, Layer(whole, [_element(mark) for mark in frame.marks])]


def _slide_layers(slide: Slide, box: Rect) -> list[Layer]:
    left, top, width, height = fitted(slide.aspect, box.width, box.height)
    place = Rect(box.left + left, box.top + top, width, height)
    layers = [Layer(box, [_sheet(box, slide.margin)])] if slide.margin else []
    if slide.read is None:
        return [*layers, Layer(place, [_sheet(place, slide.blank)])]
    factor = _image_factor(width, height)
    colors = slide.read((factor * width, factor * height))
    opaque = np.pad(colors, ((0, 0), (0, 0), (0, 1)), constant_values=255)
    return [*layers, Layer(place, [Image(opaque)])]


def _image_factor(width: int, height: int) -> int:
    return 2 if 2 * max(width, height) <= _WIDEST_IMAGE else 1


def _element(mark: Mark) -> Element:
    match mark:
        case Stroke():
            return Strokes([mark.points], rgb(mark.color), mark.width, mark.opacity)
        case Patch():
            return Area([mark.points], rgb(mark.color), mark.opacity)
    return mark


def _sheet(box: Rect, color: str) -> Area:
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float) * (box.width, box.height)
    return Area([corners], rgb(color), 1.0)


def _trace_exposure(exposure: Exposure) -> list[Element]:
    view, style, finish = exposure.view, exposure.style, exposure.finish
    elements = _underlay(exposure)
    is_round = view.surface == "cylinder"
    trace = trace_panorama if is_round else Canvas.of_size(view.width, view.height).trace
    for scene, opacity in ((exposure.haunted, exposure.ghost), (exposure.scene, 1.0)):
        if scene is None:
            continue
        paths = _paths(trace(scene, view, style, finish), opacity)
        if style.glow:
            elements += _glow(paths, style.glow)
        elements += paths
    return elements


def _glow(paths: list[Strokes], strength: float) -> list[Strokes]:
    return [
        replace(path, width=path.width * widths, opacity=path.opacity * strength * share)
        for widths, share in _GLOW_COPIES
        for path in paths
    ]


def _underlay(exposure: Exposure) -> list[Element]:
    """Color fills as an image; or in a style without them, the paper and the shadow's outline."""
    view, style, finish = exposure.view, exposure.style, exposure.finish
    if style.fills:
        factor = _image_factor(view.width, view.height)
        large = replace(
            view,
            focal_pixels=factor * view.focal_pixels,
            width=factor * view.width,
            height=factor * view.height,
        )
        enlarged = replace(exposure, view=large, finish=replace(finish, pen=factor * finish.pen))
        return [
            Image(as_rgba(draw_exposure(enlarged, inked=False), large.width, large.height, True))
        ]
    box = Rect(0, 0, view.width, view.height)
    elements: list[Element] = [] if finish.transparent else [_sheet(box, style.paper)]
    if style.shadow:
        from contourpy import contour_generator

        paper_red, _, _ = rgb(style.paper)
        # The shadow that can be seen is the difference that a stark one makes.
        stark = {"shadow": 1.0, "shadow_color": "black" if paper_red > _MID_GRAY else "white"}
        opaque = replace(exposure, haunted=None, finish=replace(finish, transparent=False))
        shaded, lit = (
            draw_exposure(replace(opaque, style=style.model_copy(update=change)), inked=False) & 255
            for change in (stark, {"shadow": 0.0})
        )
        contrast = max(paper_red, 255 - paper_red)
        cover = np.pad(np.abs(shaded.astype(int) - lit)[: view.height, : view.width] / contrast, 1)
        outlines = contour_generator(z=cover).lines(_SHADOW_EDGE)
        rings = [np.asarray(ring) - 0.5 for ring in outlines]
        elements.append(Area(rings, rgb(style.shadow_color), style.shadow))
    return elements


def _paths(strokes: Records, opacity: float) -> list[Strokes]:
    """One path for each look, the faintest first, with strokes that meet end to end joined."""
    mean_widths = np.maximum(strokes["width"].mean(axis=1), _THINNEST)
    widths = np.round(np.log(mean_widths) / np.log(_WIDTH_STEP))
    inks = np.round(strokes["opacity"].mean(axis=1) / _OPACITY_STEP)
    ends = np.round(np.stack([strokes["u"], strokes["v"]], axis=-1), 2).tolist()
    looks: dict[tuple[float, float, int], list[list[list[float]]]] = defaultdict(list)
    for look, pair in zip(
        zip(inks, widths, strokes["color"].tolist(), strict=True), ends, strict=True
    ):
        looks[look].append(pair)
    return [
        Strokes(
            _joined(pairs),
            (color & 255, color >> 8 & 255, color >> 16 & 255),
            float(_WIDTH_STEP**width),
            float(ink * _OPACITY_STEP * opacity),
        )
        for (ink, width, color), pairs in sorted(looks.items())
        if ink > 0
    ]


def _joined(pairs: list[list[list[float]]]) -> list[Floats]:
    touching: dict[tuple[float, ...], list[tuple[float, ...]]] = defaultdict(list)
    for start, end in ((tuple(a), tuple(b)) for a, b in pairs):
        if start != end and end not in touching[start]:
            touching[start].append(end)
            touching[end].append(start)
    polylines = []
    for start in touching:
        while touching[start]:
            chain = [start]
            for _ in range(2):
                while touching[chain[-1]]:
                    following = touching[chain[-1]].pop()
                    touching[following].remove(chain[-1])
                    chain.append(following)
                chain.reverse()
            polylines.append(np.array(chain))
    return polylines
