"""Playing a reel at one rate: its frames are posed ahead, drawn ahead, and dropped if late."""

import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from cinema.film.reel import Reel
from cinema.picture.canvas import Pixels
from cinema.picture.frame import Frame
from cinema.picture.raster import draw_frame

DRAWING_THREADS = 2
_QUICKEST, _SLOWEST = 1 / 60, 0.5
# Posing costs about the same for this many frames as for one.
_POSED_AT_ONCE, _DRAWN_AHEAD = 48, 6


class Player:
    """Its times are the film's, divided by the rate: they go forward with the wall clock."""

    def __init__(
        self, reel: Reel, rate: float, drawers: ThreadPoolExecutor, planner: ThreadPoolExecutor
    ) -> None:
        self.reel, self.rate, self._drawers, self._planner = reel, rate, drawers, planner
        self._posed: deque[tuple[float, Frame]] = deque()
        self._posing: Future[list[tuple[float, Frame]]] | None = None
        self._drawing: deque[tuple[float, Future[Pixels]]] = deque()
        self._now: float | None = None
        self._posed_until, self._drawing_seconds = 0.0, 0.0

    def newer(self, film_time: float) -> Pixels | None:
        now = film_time / self.rate
        if self._now is None or not 0 <= now - self._now < 1:  # The playhead has jumped.
            self.stop()
            self._posed_until = now
            self._posed.extend(self._pose(self._next_times(now, _POSED_AT_ONCE // 3)))
        self._now = now
        self._pose_ahead(now)
        newest = None
        while self._drawing and self._drawing[0][0] <= now and self._drawing[0][1].done():
            newest = self._drawing.popleft()[1].result()
        # Of those that are already due, only the last is worth drawing.
        while len(self._posed) > 1 and self._posed[1][0] <= now:
            self._posed.popleft()
        while self._posed and len(self._drawing) < _DRAWN_AHEAD:
            is_late = self._posed[0][0] < now + self._drawing_seconds
            if is_late and sum(not future.done() for _, future in self._drawing) > DRAWING_THREADS:
                break
            due, frame = self._posed.popleft()
            self._drawing.append((due, self._drawers.submit(self._draw, frame)))
        return newest

    def stop(self) -> None:
        for future in (self._posing, *(future for _, future in self._drawing)):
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
        step = min(max(self._drawing_seconds / (0.8 * DRAWING_THREADS), _QUICKEST), _SLOWEST)
        first = max(self._posed_until, now)
        self._posed_until = first + count * step
        return [first + number * step for number in range(count)]

    def _pose(self, times: list[float]) -> list[tuple[float, Frame]]:
        film_times = np.clip(np.multiply(times, self.rate), 0, self.reel.timeline.duration)
        return list(zip(times, self.reel.frames_at(film_times), strict=True))

    def _draw(self, frame: Frame) -> Pixels:
        start = time.thread_time()
        pixels = draw_frame(frame)
        self._drawing_seconds += 0.1 * (time.thread_time() - start - self._drawing_seconds)
        return pixels
