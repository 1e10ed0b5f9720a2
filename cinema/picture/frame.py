"""Everything in one frame of a film, ready to be drawn as pixels or as vectors."""

from dataclasses import dataclass
from typing import NamedTuple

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


@dataclass(frozen=True, eq=False)
class Panel:
    """A rectangle of the frame."""

    box: Rect
    exposures: tuple[Exposure, ...]
    """Several make motion blur. The middle one is the frame's own instant."""
    marks: tuple[Mark, ...] = ()
    """In the panel's own pixels, and cut off at its edges."""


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
