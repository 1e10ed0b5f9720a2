"""Everything in one frame of a film, ready to be drawn as pixels or as vectors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from cinema.arrays import Bytes
from cinema.camera.view import View
from cinema.picture.light import Finish
from cinema.picture.marks import Mark
from cinema.picture.scene import Scene
from cinema.picture.style import Style


@dataclass(frozen=True, eq=False)
class Exposure:
    """One camera at one instant."""

    scene: Scene
    haunted: Scene | None
    """The scene with its ghosts, which is laid faintly over the one without."""
    view: View
    style: Style
    finish: Finish
    fading: float | None = None
    """The opacity of what only `haunted` has, where that is not the style's for ghosts."""

    @property
    def ghost(self) -> float:
        return self.style.ghost if self.fading is None else self.fading


class Rect(NamedTuple):
    left: int
    top: int
    width: int
    height: int


def fitted(aspect: float, width: int, height: int) -> Rect:
    """The largest box of this height over width, in the middle of one of that size."""
    across, down = min(width, max(1, round(height / aspect))), max(1, round(width * aspect))
    # A margin of one pixel is only rounding, and would look like a fault.
    across, down = (
        (width if across >= width - 1 else across),
        (height if down >= height - 1 else down),
    )
    return Rect((width - across) // 2, (height - down) // 2, across, down)


@dataclass(frozen=True, eq=False)
class Slide:
    """One frame of a video, which is decoded only when it is drawn."""

    read: Callable[[tuple[int, int]], Bytes] | None
    """Gives (height, width, 3) for a width and height. None before and after the video."""
    size: tuple[int, int]
    """That at which its neighbors are read."""
    aspect: float
    blank: str
    """The color in its place while there is nothing to read."""
    margin: str | None
    """The color of the rest of its panel; None is transparent."""


@dataclass(frozen=True, eq=False)
class Panel:
    """A rectangle of the frame."""

    box: Rect
    exposures: tuple[Exposure, ...]
    """Several make motion blur. The middle one is the frame's own instant."""
    marks: tuple[Mark, ...] = ()
    """In the panel's own pixels, and cut off at its edges."""
    slide: Slide | None = None
    """In place of exposures."""


class Veil(NamedTuple):
    """Another frame and its share of this one, in a dissolve or a fade."""

    frame: "Frame"
    share: float


@dataclass(frozen=True, eq=False)
class Frame:
    width: int
    height: int
    background: str | None
    """What shows between panels; None is transparent."""
    panels: tuple[Panel, ...]
    marks: tuple[Mark, ...] = ()
    veil: Veil | None = None
    right_eye: "Frame | None" = None
    """With it, this frame is the left eye's, and the two are drawn as an anaglyph."""
