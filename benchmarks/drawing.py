"""A whole frame, beside matplotlib drawing the same frame's visible strokes and nothing else."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from benchmarks.timing import as_fast, on_one_core, side_by_side
from cinema.film.reel import Reel
from cinema.film.script.sources import find_source, read_script
from cinema.picture.canvas import Canvas
from cinema.picture.raster import draw_frame

FRAMES = 30


def slalom(fast=False, **changes):
    return Reel(read_script(find_source("slalom")).changed(**changes), fast)


def strokes_of(frame):
    """(n, 2, 2), with those of the frame that is dissolving into it."""
    found = [strokes_of(frame.veil.frame)] if frame.veil else []
    for exposure in (panel.exposures[0] for panel in frame.panels):
        canvas = Canvas.of_size(frame.width, frame.height)
        strokes = canvas.trace(exposure.scene, exposure.view, exposure.style, exposure.finish)
        found.append(np.stack([strokes["u"], strokes["v"]], axis=-1))
    return np.concatenate(found)


def bare_figure(width, height):
    """A figure with nothing on it but one collection of lines, in pixels."""
    figure = Figure(figsize=(width / 100, height / 100), dpi=100)
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return figure, axes.add_collection(LineCollection([], colors="black", linewidths=1.2))


def compare(what, fast, least):
    reel = slalom(fast)
    frames = reel.frames_at((np.arange(FRAMES) + 0.5) / FRAMES * reel.timeline.duration)
    strokes = [strokes_of(frame) for frame in frames]
    figure, lines = bare_figure(*reel.size)

    def with_cinema():
        for frame in frames:
            draw_frame(frame)

    def with_matplotlib():
        for segments in strokes:
            lines.set_segments(segments)
            figure.canvas.draw()

    ours, theirs = on_one_core(lambda: side_by_side(with_cinema, with_matplotlib, per=FRAMES))
    count = np.mean([len(segments) for segments in strokes])
    as_fast(what, ours, f"matplotlib, {count:,.0f} bare strokes", theirs, least)


def run():
    compare("drawing a 1080p frame", fast=False, least=2.5)
    compare("drawing a `--fast` frame", fast=True, least=4)
