"""Playing a reel at one rate: its frames are posed ahead, drawn ahead, and dropped if late."""

import math
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cinema.film.reel import Reel
from cinema.picture.canvas import Pixels
from cinema.picture.frame import Frame
from cinema.picture.raster import draw_frame
from cinema.preview.coarseness import STEPS, Governor, coarser

DRAWING_THREADS = 2
_QUICKEST, _SLOWEST = 1 / 60, 0.5
# Each block costs as much again as some fifty frames do. The first is short, so that playing starts
# at once, and each after it is twice as long, up to the most.
_FIRST_POSED, _MOST_POSED = 24, 96
# So many pictures are in hand, to bridge a slow one. Live, fewer keep the keys quick.
_DRAWN_AHEAD, _DRAWN_AHEAD_LIVE = 10, 4
# In seconds. A playhead that moves farther than this between two pictures has jumped.
_LONGEST_STEP = 1
# The share of their time that the threads are planned to be busy.
_LOAD = 0.8
# How much the latest picture counts in the running mean of the time that one takes. It is little,
# since the mean spaces a whole block of frames, which is shown seconds later.
_LATEST_WEIGHT = 0.02


class Picture(NamedTuple):
    pixels: Pixels
    size: tuple[int, int]
    """The reel's, or smaller while playback needs that to keep up."""


def picture_of(frame: Frame) -> Picture:
    return Picture(draw_frame(frame), (frame.width, frame.height))


@dataclass(frozen=True)
class _PosedFrame:
    due: float
    frame: Frame


@dataclass(frozen=True)
class _PendingPicture:
    due: float
    drawn: Future[Picture]


class Player:
    """Its times are the film's, divided by the rate: they go forward with the wall clock."""

    def __init__(
        self, reel: Reel, rate: float, drawers: ThreadPoolExecutor, planner: ThreadPoolExecutor
    ) -> None:
        self.reel, self.rate, self._drawers, self._planner = reel, rate, drawers, planner
        self.start = 0.0
        """Of the reel, on the clock of a live show."""
        self._most_posed, self._drawn_ahead, self._is_outdated = _MOST_POSED, _DRAWN_AHEAD, False
        self._is_live = False
        self._posed: deque[_PosedFrame] = deque()
        self._posing: Future[list[_PosedFrame]] | None = None
        self._drawing: deque[_PendingPicture] = deque()
        self._handed_on = -math.inf
        """When the last frame that was given to be drawn is due."""
        self._now: float | None = None
        self._posed_until, self._block = 0.0, _FIRST_POSED
        self._posing_seconds = self._drawing_seconds = 0.0
        """For one frame, by the wall clock, which counts the wait for a busy core too."""
        self._governor = Governor(_QUICKEST * _LOAD * DRAWING_THREADS)

    def carry_on(self, reel: Reel, start: float) -> None:
        """With a live show's next reel. The old one's frames serve until this one's are posed."""
        self.reel, self.start, self._is_outdated = reel, start, True
        self._is_live, self._most_posed, self._drawn_ahead = True, _FIRST_POSED, _DRAWN_AHEAD_LIVE

    def newer(self, film_time: float) -> Picture | None:
        now = film_time / self.rate
        has_jumped = self._now is None or not 0 <= now - self._now < _LONGEST_STEP
        # A live clock runs on while frames are posed here, which would look like another jump.
        if has_jumped and not self._is_live:
            self.stop()
            self._posed_until, self._block = now, _FIRST_POSED
            self._posed.extend(self._pose(self.reel, self.start, self._next_times(now)))
        self._now = now
        self._pose_ahead(now)
        newest = None
        while self._drawing and self._drawing[0].due <= now and self._drawing[0].drawn.done():
            newest = self._drawing.popleft().drawn.result()
        # Of those that are already due, only the last is worth drawing.
        while len(self._posed) > 1 and self._posed[1].due <= now:
            self._posed.popleft()
        while self._posed and len(self._drawing) < self._drawn_ahead:
            is_late = self._posed[0].due < now + self._drawing_seconds
            unfinished = sum(not picture.drawn.done() for picture in self._drawing)
            if is_late and unfinished > DRAWING_THREADS:
                break
            posed = self._posed.popleft()
            self._handed_on = posed.due
            drawn = self._drawers.submit(self._draw, posed.frame)
            self._drawing.append(_PendingPicture(posed.due, drawn))
        return newest

    def stop(self) -> None:
        for future in (self._posing, *(picture.drawn for picture in self._drawing)):
            if future:
                future.cancel()
        self._posed.clear()
        self._drawing.clear()
        self._posing, self._handed_on = None, -math.inf

    def _pose_ahead(self, now: float) -> None:
        if self._posing and self._posing.done():
            block, self._posing = self._posing.result(), None
            while self._posed and self._posed[-1].due >= block[0].due:
                self._posed.pop()
            self._posed.extend(posed for posed in block if posed.due > self._handed_on)
        if self._posing:
            return
        if self._is_outdated and self._posed:
            self._posed_until = self._posed[0].due
        if self._is_outdated or len(self._posed) < self._most_posed:
            self._is_outdated, times = False, self._next_times(now)
            self._posing = self._planner.submit(self._pose, self.reel, self.start, times)

    def _next_times(self, now: float) -> list[float]:
        """As close together as the frames can be posed and, at their coarsest, drawn."""
        seconds = self._posing_seconds / _LOAD
        if self._governor.step == len(STEPS) - 1:
            seconds = max(seconds, self._drawing_seconds / DRAWING_THREADS)
        step = min(max(seconds, _QUICKEST), _SLOWEST)
        count, self._block = self._block, min(2 * self._block, self._most_posed)
        first = max(self._posed_until, now)
        self._posed_until = first + count * step
        return [first + number * step for number in range(count)]

    def _pose(self, reel: Reel, start: float, times: list[float]) -> list[_PosedFrame]:
        film_times = np.clip(np.multiply(times, self.rate) - start, 0, reel.timeline.duration)
        began = time.perf_counter()
        frames = reel.frames_at(film_times)
        if len(times) == self._most_posed:  # The first blocks include work that is done only once.
            self._posing_seconds = (time.perf_counter() - began) / len(times)
        return [_PosedFrame(due, frame) for due, frame in zip(times, frames, strict=True)]

    def _draw(self, frame: Frame) -> Picture:
        step, start = self._governor.step, time.perf_counter()
        picture = picture_of(coarser(frame, STEPS[step]))
        seconds = time.perf_counter() - start
        self._governor.note(step, seconds)
        self._drawing_seconds += _LATEST_WEIGHT * (seconds - self._drawing_seconds)
        return picture
