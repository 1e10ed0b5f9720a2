"""Keeping up with the playhead, by drawing the same frames with less detail and fewer pixels."""

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cinema.film.cast.detail import PlacedRiders
from cinema.picture.frame import Exposure, Frame, Panel, Rect
from cinema.picture.marks import Mark, moved
from cinema.picture.scene import Scene


class Coarseness(NamedTuple):
    side: float
    """The share of the picture's width and height that is drawn."""
    detail: float
    """Riders have the detail that they would have at this share of their size."""


# Each takes about 0.7 of the time of the one before. A thread keeps four sizes of canvas.
STEPS = (Coarseness(1, 1), Coarseness(3 / 4, 0.4), Coarseness(1 / 2, 0.2), Coarseness(1 / 3, 0.1))
# A finer step is taken when pictures need less than this share of their time, so that it fits too.
_ROOM_TO_REFINE = 0.55
# A step is judged by the median of so many pictures, since one alone may have been interrupted.
# Refining waits longer, or the picture's sharpness would flicker.
_TO_COARSEN, _TO_REFINE = 3, 30


class Governor:
    """Chooses among the STEPS, from the time that pictures take. Any thread may tell it."""

    def __init__(self, allowed_seconds: float) -> None:
        self.step = 0
        self._allowed, self._lock = allowed_seconds, threading.Lock()
        self._seconds: list[float] = []

    def note(self, step: int, seconds: float) -> None:
        with self._lock:
            if step != self.step:  # It was begun before the last change.
                return
            self._seconds = [*self._seconds, seconds][-_TO_REFINE:]
            if step < len(STEPS) - 1 and self._allowed < self._lately(_TO_COARSEN):
                self.step, self._seconds = step + 1, []
            elif step > 0 and 0 < self._lately(_TO_REFINE) < _ROOM_TO_REFINE * self._allowed:
                self.step, self._seconds = step - 1, []

    def _lately(self, count: int) -> float:
        """The median of the last pictures' times, or zero if there are not yet so many."""
        return sorted(self._seconds[-count:])[count // 2] if len(self._seconds) >= count else 0.0


def coarser(frame: Frame, by: Coarseness) -> Frame:
    """The same framing in a smaller frame."""
    if by == STEPS[0]:
        return frame
    _, _, width, height = _smaller(Rect(0, 0, frame.width, frame.height), by.side)
    return replace(
        frame,
        width=width,
        height=height,
        panels=tuple(_coarser_panel(panel, by) for panel in frame.panels),
        marks=_smaller_marks(frame.marks, by.side),
        veil=frame.veil._replace(frame=coarser(frame.veil.frame, by)) if frame.veil else None,
        right_eye=coarser(frame.right_eye, by) if frame.right_eye else None,
    )


def _smaller(box: Rect, share: float) -> Rect:
    """Its edges are rounded outward, so that it stays within its frame and is never empty."""
    left, top = (int(share * edge) for edge in (box.left, box.top))
    right, bottom = np.ceil(share * np.add(box[:2], box[2:])).astype(int).tolist()
    return Rect(left, top, right - left, bottom - top)


def _smaller_marks(marks: tuple[Mark, ...], share: float) -> tuple[Mark, ...]:
    return tuple(moved(mark, np.zeros(2), share) for mark in marks)


def _coarser_panel(panel: Panel, by: Coarseness) -> Panel:
    box = _smaller(panel.box, by.side)
    exposures = tuple(_coarser_exposure(exposure, box, by) for exposure in panel.exposures)
    return replace(panel, box=box, exposures=exposures, marks=_smaller_marks(panel.marks, by.side))


def _coarser_exposure(exposure: Exposure, box: Rect, by: Coarseness) -> Exposure:
    view, finish, share = exposure.view, exposure.finish, box.width / exposure.view.width
    return replace(
        exposure,
        scene=_simpler(exposure.scene, by.detail),
        haunted=_simpler(exposure.haunted, by.detail) if exposure.haunted else None,
        view=replace(
            view, focal_pixels=share * view.focal_pixels, width=box.width, height=box.height
        ),
        finish=replace(finish, pen=share * finish.pen),
    )


def _simpler(scene: Scene, detail: float) -> Scene:
    placed = (p.simpler(detail) if isinstance(p, PlacedRiders) else p for p in scene.placed)
    return replace(scene, placed=tuple(placed))
