"""The pixels of an aerial picture."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import shapely
from PIL import ExifTags, Image, ImageOps

from cinema.errors import InputError
from cinema.files.text import MEGABYTE, read_bytes

MOST_PIXELS = 100_000_000
"""Of all pictures together. That is one usual tile of a land survey, and 530 MB of memory."""
_LARGEST_FILE = 450 * MEGABYTE
_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP")
# The outline of a picture's opaque part is found on a copy that is at most this many pixels wide.
_OUTLINE_PIXELS = 512
_HALF_OPAQUE = 127.5


def open_image(path: Path, pixels_left: int) -> Image.Image:
    """Only its header is decoded so far."""
    data = read_bytes(path, _LARGEST_FILE)
    try:
        with _decoding(path):
            image = Image.open(io.BytesIO(data), formats=_FORMATS)
    except Image.DecompressionBombError:
        raise _too_large(path) from None
    if image.width * image.height > pixels_left:
        raise _too_large(path)
    return image


def upright(image: Image.Image, path: Path) -> Image.Image:
    """As a picture viewer shows it, where a camera has noted that it is turned."""
    with _decoding(path):
        if ExifTags.Base.Orientation in image.getexif():
            ImageOps.exif_transpose(image, in_place=True)
    return image


def decoded(image: Image.Image, path: Path) -> Image.Image:
    """In the mode RGB, or premultiplied in RGBa."""
    if image.mode in ("I", "F"):
        raise InputError(
            f"{path}: its pixels are measurements, such as heights, and not colors. "
            "Export it as a picture with 8 bits a channel."
        )
    with _decoding(path):
        image.load()
    if image.mode.startswith("I;16"):
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        return (image if image.mode == "RGBA" else image.convert("RGBA")).convert("RGBa")
    return image if image.mode == "RGB" else image.convert("RGB")


def opaque_part(image: Image.Image) -> shapely.Geometry:
    """Of a `decoded` image, in its pixels."""
    whole = shapely.box(0, 0, *image.size)
    if image.mode == "RGB":
        return whole
    from contourpy import contour_generator

    step = -(-max(image.size) // _OUTLINE_PIXELS)
    alpha = np.asarray(image.getchannel(3).reduce(step))
    # Repeating the rim carries the outline out to the picture's very corners.
    rings = contour_generator(z=np.pad(np.pad(alpha, 1, "edge"), 1)).lines(_HALF_OPAQUE)
    lines = [shapely.LineString((np.asarray(ring) - 1.5) * step) for ring in rings]
    return shapely.intersection(shapely.build_area(shapely.MultiLineString(lines)), whole)


@contextmanager
def _decoding(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of odd tags, and of sizes that we allow.
            yield
    except (OSError, SyntaxError, ValueError, EOFError):
        raise InputError(
            f"{path}: this picture is damaged, or of a kind that cinema does not read. "
            "Save it again as a PNG or a JPEG."
        ) from None


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: aerial pictures may have {MOST_PIXELS // 1_000_000} million pixels in all, and "
        "with this one they have more. Crop it to the place of the rides, or scale it down."
    )
