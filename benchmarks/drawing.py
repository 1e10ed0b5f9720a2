"""A whole frame, beside matplotlib drawing the same frame's visible strokes and nothing else."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from benchmarks.timing import report, side_by_side
from cinema.film.reel import Reel
from cinema.film.script import Script
from cinema.picture.canvas import Canvas
from cinema.picture.raster import draw_frame

FRAMES = 20


def strokes_of(frame):
    exposure = frame.panels[0].exposures[0]
    canvas = Canvas.of_size(frame.width, frame.height)
    strokes = canvas.trace(exposure.scene, exposure.view, exposure.style, exposure.finish)
    return np.stack([strokes["u"], strokes["v"]], axis=-1)


def bare_figure(width, height):
    """A figure with nothing on it but one collection of lines, in pixels."""
    figure = Figure(figsize=(width / 100, height / 100), dpi=100)
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return figure, axes.add_collection(LineCollection([], colors="black", linewidths=1.2))


def compare(what, scenery, fast):
    reel = Reel(Script(rider={"tape": "slalom"}, scenery=scenery), fast)
    frames = reel.frames_at(np.linspace(0, reel.timeline.duration, FRAMES))
    strokes = [strokes_of(frame) for frame in frames]
    figure, lines = bare_figure(*reel.size)

    def with_cinema():
        for frame in frames:
            draw_frame(frame)

    def with_matplotlib():
        for segments in strokes:
            lines.set_segments(segments)
            figure.canvas.draw()

    ours, theirs = side_by_side(with_cinema, with_matplotlib, per=FRAMES)
    count = np.mean([len(segments) for segments in strokes])
    report(what, ours, f"matplotlib, {count:,.0f} bare strokes", theirs)


def run():
    compare("1080p color frame, grid", "grid", fast=False)
    compare("1080p color frame, street", "street", fast=False)
    compare("--fast frame, street", "street", fast=True)
