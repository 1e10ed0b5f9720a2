"""A frame as pixels."""

import math
from collections.abc import Iterable

import numpy as np

from cinema.arrays import Bytes
from cinema.picture.canvas import Canvas, Pixels, new_pixels
from cinema.picture.frame import Exposure, Frame, Panel, Rect, Slide, fitted
from cinema.picture.kernels.pixels import YUV_STEP, mix_pictures, stamp, to_yuv420
from cinema.picture.kernels.projections import mix_anaglyph
from cinema.picture.letters import SUBPIXELS, text_mask, text_width
from cinema.picture.marks import Mark, Patch, Stroke, Text
from cinema.picture.pack import packed_color
from cinema.picture.panorama import draw_panorama

_ALIGNMENT = {"start": 0.0, "middle": 0.5, "end": 1.0}
# In pixels: off any picture, and still a number that a kernel can take.
_FARTHEST_TEXT = 1e6


def draw_frame(frame: Frame) -> Pixels:
    if frame.panels and frame.panels[0].box == (0, 0, frame.width, frame.height):
        pixels, others = _draw_panel(frame.panels[0]), frame.panels[1:]
    else:
        pixels, others = new_pixels(frame.width, frame.height), frame.panels
        pixels.fill(packed_color(frame.background) if frame.background else 0)
    for panel in others:
        left, top, width, height = panel.box
        pixels[top : top + height, left : left + width] = _draw_panel(panel)[:height, :width]
    _draw_marks(frame.marks, pixels, frame.width, frame.height)
    if frame.right_eye:
        mix_anaglyph(pixels, draw_frame(frame.right_eye))
    if frame.veil:
        mix_pictures(pixels, draw_frame(frame.veil.frame), round(256 * frame.veil.share))
    return pixels


def _draw_panel(panel: Panel) -> Pixels:
    pixels = (
        _draw_slide(panel.slide, panel.box) if panel.slide else draw_exposure(panel.exposures[0])
    )
    if len(panel.exposures) > 1:
        total = pixels.view(np.uint8).astype(np.uint16) + np.uint16(len(panel.exposures) // 2)
        for exposure in panel.exposures[1:]:
            total += draw_exposure(exposure).view(np.uint8)
        pixels = (total // len(panel.exposures)).astype(np.uint8).view(np.uint32)
    _draw_marks(panel.marks, pixels, panel.box.width, panel.box.height)
    return pixels


def _draw_slide(slide: Slide, box: Rect) -> Pixels:
    from PIL import Image

    pixels = new_pixels(box.width, box.height)
    pixels.fill(packed_color(slide.margin) if slide.margin else 0)
    left, top, width, height = fitted(slide.aspect, box.width, box.height)
    place = pixels[top : top + height, left : left + width]
    if slide.read is None:
        place.fill(packed_color(slide.blank))
        return pixels
    image = Image.fromarray(slide.read(slide.size))
    if image.size != (width, height):  # The preview shrinks frames while it is behind.
        image = image.resize((width, height), Image.Resampling.NEAREST)
    place[:] = np.frombuffer(image.tobytes("raw", "RGBX"), np.uint32).reshape(height, width)
    place |= packed_color("black")  # It is opaque, whatever Pillow pads with.
    return pixels


def draw_exposure(exposure: Exposure, inked: bool = True) -> Pixels:
    view, style = exposure.view, exposure.style
    is_round = view.surface == "cylinder"
    draw = draw_panorama if is_round else Canvas.of_size(view.width, view.height).draw
    pixels = draw(exposure.scene, view, style, exposure.finish, inked)
    if exposure.haunted:
        haunted = draw(exposure.haunted, view, style, exposure.finish, inked)
        mix_pictures(pixels, haunted, round(256 * exposure.ghost))
    return pixels


def _draw_marks(marks: Iterable[Mark], pixels: Pixels, width: int, height: int) -> None:
    for mark in marks:
        if not np.isfinite(mark.points).all():
            continue
        match mark:
            case Stroke():
                Canvas.of_size(width, height).line(mark, pixels)
            case Patch():
                Canvas.of_size(width, height).patch(mark, pixels)
            case Text():
                _draw_text(mark, pixels)


def _draw_text(text: Text, pixels: Pixels) -> None:
    size = round(text.size, 2)
    x, y = (min(max(at, -_FARTHEST_TEXT), _FARTHEST_TEXT) for at in text.points[0].tolist())
    x -= _ALIGNMENT[text.align] * text_width(text.text, size, text.bold)
    (column, x_phase), (row, y_phase) = (
        divmod(math.floor(v * SUBPIXELS + 0.5), SUBPIXELS) for v in (x, y)
    )
    mask, left, top = text_mask(text.text, size, text.bold, (x_phase, y_phase))
    stamp(pixels, mask, column + left, row + top, packed_color(text.color), float(text.opacity))


def as_rgba(pixels: Pixels, width: int, height: int, alpha: bool) -> Bytes:
    """(height, width, 4) with straight alpha, as files hold it; or (height, width, 3)."""
    from PIL import Image

    raw, wanted = ("RGBa", "RGBA") if alpha else ("RGBX", "RGB")
    image = Image.frombuffer(raw, (width, height), pixels, "raw", raw, pixels.strides[0], 1)
    return np.array(image.convert(wanted))


def as_yuv420(pixels: Pixels, width: int, height: int) -> Bytes:
    """The three planes in one row, in BT.709 at video levels. Both sides must be even."""
    if width < YUV_STEP:
        wide = as_yuv420(np.pad(pixels, ((0, 0), (0, YUV_STEP))), YUV_STEP, height)
        luma, chroma = np.split(wide, [YUV_STEP * height])
        rows = luma.reshape(height, -1)[:, :width], chroma.reshape(height, -1)[:, : width // 2]
        return np.concatenate([plane.ravel() for plane in rows])
    planes = np.empty(width * height * 3 // 2, np.uint8)
    blue, red = planes[width * height :].reshape(2, height // 2, width // 2)
    to_yuv420(pixels, planes[: width * height].reshape(height, width), blue, red)
    return planes
