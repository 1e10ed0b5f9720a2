"""The picture for the playhead: a fast one while things move, and the final one at rest."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cinema.errors import InputError
from cinema.film.reel import Reel
from cinema.output.pool import share_interpreter
from cinema.picture.canvas import Pixels
from cinema.picture.raster import draw_frame
from cinema.preview.editor import Editor
from cinema.preview.player import DRAWING_THREADS, Player


class Pictures:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._run: Player | None = None
        self._pool = ThreadPoolExecutor(DRAWING_THREADS, thread_name_prefix="cinema-preview")
        self._planner = ThreadPoolExecutor(1, thread_name_prefix="cinema-planner")
        share_interpreter()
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
            self._run = self._run or Player(reel, rate, self._pool, self._planner)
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
        for pool in (self._planner, self._pool):
            pool.shutdown(cancel_futures=True)


def fitted_size(film: tuple[int, int], room: tuple[int, int]) -> tuple[int, int]:
    """The largest size that fits, in exactly the film's proportions if they are simple ones."""
    scale, common = min(room[0] / film[0], room[1] / film[1]), math.gcd(*film)
    if max(film) / common <= 32:
        scale = max(math.floor(scale * common + 1e-9), 1) / common
    return max(round(film[0] * scale), 16), max(round(film[1] * scale), 16)
