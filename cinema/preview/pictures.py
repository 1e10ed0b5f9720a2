"""The picture for the playhead: a fast one while things move, and the final one at rest."""

import math
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from cinema.errors import InputError
from cinema.film.reel import Reel
from cinema.picture.canvas import Pixels
from cinema.picture.frame import Frame
from cinema.picture.raster import draw_frame
from cinema.preview.editor import Editor

TICKS_A_SECOND = 60
# Posing costs about the same for this many frames as for one.
_PLANNED_AHEAD = 16
_DRAWN_AHEAD = 6


class Pictures:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._run: _Run | None = None
        self._pool = ThreadPoolExecutor(2, thread_name_prefix="cinema-preview")
        self._final: tuple[Reel, Reel] | None = None
        self._shown: object = None
        self.is_final = False

    def newer(self, at_rest: bool) -> Pixels | None:
        """A picture of the editor's `reel.size`, or None if the last one is still the best."""
        editor, reel = self._editor, self._editor.reel
        if reel is None:
            return None
        now, rate = editor.now(), editor.playback.rate
        if self._run and (self._run.reel, self._run.rate) != (reel, rate):
            self._run.stop()
            self._run = None
        if rate:
            self._run = self._run or _Run(reel, rate, self._pool)
            self._shown, self.is_final = None, False
            return self._run.newer(now)
        if (reel, now) != self._shown:
            self._shown, self.is_final = (reel, now), False
            return draw_frame(reel.frames_at(np.array([now]), is_moving=bool(editor.live))[0])
        if self.is_final or not at_rest or editor.error:
            return None
        self.is_final = True
        try:
            if self._final is None or self._final[0] is not reel:
                self._final = reel, editor.build(fast=False)
        except InputError:  # A file has just been spoiled, and the next poll will say so.
            return None
        return draw_frame(self._final[1].still(now))

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class _Run:
    """Playing at one rate. Pictures are drawn ahead, and those that come too late are dropped."""

    def __init__(self, reel: Reel, rate: float, pool: ThreadPoolExecutor) -> None:
        self.reel, self.rate, self._pool = reel, rate, pool
        self._step = rate / TICKS_A_SECOND
        self._planned: dict[int, Frame] = {}
        self._drawing: dict[int, Future[Pixels]] = {}
        self._tick: int | None = None

    def newer(self, film_time: float) -> Pixels | None:
        tick = math.floor(film_time / self._step)
        if self._tick is not None and not 0 <= tick - self._tick < TICKS_A_SECOND:
            self.stop()  # The playhead has jumped.
        first = tick if not self._drawing else max(tick, max(self._drawing) + 1)
        self._tick, newest = tick, None
        for due in [due for due in self._drawing if due <= tick]:
            if self._drawing[due].done():
                newest = self._drawing.pop(due).result()
                for overtaken in [earlier for earlier in self._drawing if earlier < due]:
                    del self._drawing[overtaken]
            elif due < tick and self._drawing[due].cancel():
                del self._drawing[due]
        for coming in range(first, tick + _DRAWN_AHEAD):
            self._drawing[coming] = self._pool.submit(draw_frame, self._frame(coming))
        return newest

    def _frame(self, tick: int) -> Frame:
        if tick not in self._planned:
            ticks = tick + np.arange(_PLANNED_AHEAD)
            frames = self.reel.frames_at(
                np.clip(ticks * self._step, 0, self.reel.timeline.duration)
            )
            self._planned = dict(zip(ticks.tolist(), frames, strict=True))
        return self._planned[tick]

    def stop(self) -> None:
        for future in self._drawing.values():
            future.cancel()
        self._drawing = {}


def fitted_size(film: tuple[int, int], room: tuple[int, int]) -> tuple[int, int]:
    """The largest size that fits, in exactly the film's proportions if they are simple ones."""
    scale, common = min(room[0] / film[0], room[1] / film[1]), math.gcd(*film)
    if max(film) / common <= 32:
        scale = max(math.floor(scale * common + 1e-9), 1) / common
    return max(round(film[0] * scale), 16), max(round(film[1] * scale), 16)
