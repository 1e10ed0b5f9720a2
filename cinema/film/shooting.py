"""One shot's frames: its cameras side by side or inset, their blur, and the overlays on top."""

from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.camera.keys import Keys
from cinema.errors import located
from cinema.film.layout import best_columns, cells, inset_box
from cinema.film.overlays.board import Board
from cinema.film.overlays.words import pane_marks
from cinema.film.script import Inset, Pane
from cinema.film.setup import Extras, Moments, Setup
from cinema.film.stage import Stage
from cinema.film.timeline import Take
from cinema.picture.canvas import Finish
from cinema.picture.frame import Box, Frame, Panel
from cinema.picture.marks import Mark

BLUR_EXPOSURES = 13
_GAP, _INSET_MARGIN = 4, 36


@dataclass(frozen=True, eq=False)
class Window:
    """One of a shot's cameras, and its place in the frame."""

    setup: Setup
    box: Box
    pane: Pane | None
    finish: Finish
    trim: list[Mark]
    """Its border and title."""


class Shooting:
    def __init__(
        self, stage: Stage, take: Take, size: tuple[int, int], finish: Finish, extras: Extras | None
    ) -> None:
        self.take, self.size, self._finish, self._extras = take, size, finish, extras
        script, shot = stage.script, take.shot
        self._frame_time = float(1 / script.fps)
        self._shutter = (script.shutter if shot.shutter is None else shot.shutter) or 0.0
        self.windows = []
        # Cameras frame for the film's own size, so that a draft's rounding does not move them.
        boxes = zip(
            self._boxes(size, finish.pen),
            self._boxes(script.size, min(script.size) / 1080),
            strict=True,
        )
        for (entry, pane, box), (_, _, full) in boxes:
            with located(entry):
                looks = [pane, shot, script] if pane else [shot, script]
                setup = Setup(stage, take, looks, full.height / full.width)
            share = np.sqrt(min(box.width, box.height) / min(size))
            trim = pane_marks(pane, box, setup.style, finish.pen)
            own = replace(finish, pen=finish.pen * float(share))
            self.windows.append(Window(setup, box, pane, own, trim))
        insets = [window.box for window in self.windows if isinstance(window.pane, Inset)]
        setups = [window.setup for window in self.windows]
        self.board = Board(take, setups, size, finish.pen, insets)

    @property
    def notices(self) -> list[str]:
        shot, (first, last) = self.take.shot, self.take.span
        clock = "tape seconds" if shot.hold is None else "seconds of the hold"
        return self.board.notices + [
            f"camera.{name} stands still: its keys all lie outside {first:g} to {last:g} {clock}."
            for look in (shot, *shot.pane, *shot.inset)
            for name, value in (look.camera.given() if look.camera else {}).items()
            if isinstance(value, Keys) and (value.keys[-1][0] < first or value.keys[0][0] > last)
        ]

    def _boxes(self, size: tuple[int, int], pen: float) -> list[tuple[str, Pane | None, Box]]:
        shot = self.take.shot
        boxes: list[tuple[str, Pane | None, Box]] = [("", None, Box(0, 0, *size))]
        if shot.pane:
            columns = best_columns(len(shot.pane), *size, aspect=1.0)
            panes = cells(len(shot.pane), columns, *size, gap=max(1, round(_GAP * pen)))
            boxes = [(f"pane {n + 1}", shot.pane[n], box) for n, box in enumerate(panes)]
        margin = round(_INSET_MARGIN * pen)
        return boxes + [
            (f"inset {number}", inset, inset_box(inset, *size, margin))
            for number, inset in enumerate(shot.inset, start=1)
        ]

    def frames(self, film_times: Floats, is_moving: bool) -> list[Frame]:
        """A still has sharp spokes, since it has no next frame to strobe against."""
        take = self.take
        count = BLUR_EXPOSURES if self._shutter and not self._finish.fast else 1
        opening = (np.arange(count) - count // 2) / count * self._shutter / 360 * self._frame_time
        instants = (film_times[:, None] + opening).ravel()
        clock = take.clock_at(instants)
        steps = take.speed_at(instants) * self._frame_time * is_moving
        moments = [self._expose(window, clock, steps) for window in self.windows]
        style = self.windows[0].setup.style
        frames = []
        for number, film_time in enumerate(film_times.tolist()):
            first, middle = number * count, number * count + count // 2
            panels = []
            for window, moment in zip(self.windows, moments, strict=True):
                marks = self.board.in_scene(window.setup, moment, middle, film_time)
                marks += window.trim
                exposures = tuple(moment.exposures[first : first + count])
                panels.append(Panel(window.box, exposures, tuple(marks)))
            time = float(moments[0].times[middle])
            marks = self.board.on_frame(film_time, time)
            background = None if self._finish.transparent else style.paper
            frames.append(Frame(*self.size, background, tuple(panels), tuple(marks)))
        return frames

    def _expose(self, window: Window, clock: Floats, steps: Floats) -> Moments:
        views = window.setup.operator.path(clock).views(window.box.width, window.box.height)
        return window.setup.expose(clock, steps, views, window.finish, self._extras)
