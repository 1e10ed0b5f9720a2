"""Playing a reel at one rate: its frames are posed ahead, drawn ahead, and dropped if late."""

import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from cinema.film.reel import Reel
from cinema.picture.canvas import Pixels
from cinema.picture.frame import Frame
from cinema.picture.raster import draw_frame

DRAWING_THREADS = 2
_QUICKEST, _SLOWEST = 1 / 60, 0.5
# Posing costs about the same for this many frames as for one.
_POSED_AT_ONCE, _DRAWN_AHEAD = 48, 6
# In seconds. A playhead that moves farther than this between two pictures has jumped.
_LONGEST_STEP = 1
# The share of their time that the drawing threads are planned to be busy.
_LOAD = 0.8
# How much the latest picture counts in the running mean of the time that one takes.
_LATEST_WEIGHT = 0.1


@dataclass(frozen=True)
class _PosedFrame:
    due: float
    frame: Frame


@dataclass(frozen=True)
class _PendingPicture:
    due: float
    pixels: Future[Pixels]


class Player:
    """Its times are the film's, divided by the rate: they go forward with the wall clock."""

    def __init__(
        self, reel: Reel, rate: float, drawers: ThreadPoolExecutor, planner: ThreadPoolExecutor
    ) -> None:
        self.reel, self.rate, self._drawers, self._planner = reel, rate, drawers, planner
        self._posed: deque[_PosedFrame] = deque()
        self._posing: Future[list[_PosedFrame]] | None = None
        self._drawing: deque[_PendingPicture] = deque()
        self._now: float | None = None
        self._posed_until, self._drawing_seconds = 0.0, 0.0

    def newer(self, film_time: float) -> Pixels | None:
        now = film_time / self.rate
        if self._now is None or not 0 <= now - self._now < _LONGEST_STEP:
            self.stop()
            self._posed_until = now
            self._posed.extend(self._pose(self._next_times(now, _POSED_AT_ONCE // 3)))
        self._now = now
        self._pose_ahead(now)
        newest = None
        while self._drawing and self._drawing[0].due <= now and self._drawing[0].pixels.done():
            newest = self._drawing.popleft().pixels.result()
        # Of those that are already due, only the last is worth drawing.
        while len(self._posed) > 1 and self._posed[1].due <= now:
            self._posed.popleft()
        while self._posed and len(self._drawing) < _DRAWN_AHEAD:
            is_late = self._posed[0].due < now + self._drawing_seconds
            unfinished = sum(not picture.pixels.done() for picture in self._drawing)
            if is_late and unfinished > DRAWING_THREADS:
                break
            posed = self._posed.popleft()
            pixels = self._drawers.submit(self._draw, posed.frame)
            self._drawing.append(_PendingPicture(posed.due, pixels))
        return newest

    def stop(self) -> None:
        for future in (self._posing, *(picture.pixels for picture in self._drawing)):
            if future:
                future.cancel()
        self._posed.clear()
        self._drawing.clear()
        self._posing = None

    def _pose_ahead(self, now: float) -> None:
        if self._posing and self._posing.done():
            self._posed.extend(self._posing.result())
            self._posing = None
        if not self._posing and len(self._posed) < _POSED_AT_ONCE:
            self._posing = self._planner.submit(self._pose, self._next_times(now, _POSED_AT_ONCE))

    def _next_times(self, now: float, count: int) -> list[float]:
        """As close together as the pictures can be drawn."""
        step = min(max(self._drawing_seconds / (_LOAD * DRAWING_THREADS), _QUICKEST), _SLOWEST)
        first = max(self._posed_until, now)
        self._posed_until = first + count * step
        return [first + number * step for number in range(count)]

    def _pose(self, times: list[float]) -> list[_PosedFrame]:
        film_times = np.clip(np.multiply(times, self.rate), 0, self.reel.timeline.duration)
        frames = self.reel.frames_at(film_times)
        return [_PosedFrame(due, frame) for due, frame in zip(times, frames, strict=True)]

    def _draw(self, frame: Frame) -> Pixels:
        start = time.thread_time()
        pixels = draw_frame(frame)
        self._drawing_seconds += _LATEST_WEIGHT * (
            time.thread_time() - start - self._drawing_seconds
        )
        return pixels
