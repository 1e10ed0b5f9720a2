"""The real window, offscreen: its frame rate, and how soon it shows a reload, a seek and a row."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from benchmarks.timing import Timing, as_fast, row, side_by_side
from cinema.files.builtin import DATA
from cinema.film.script.form import Script
from cinema.film.script.sources import find_source, read_script
from cinema.preview.editor import Editor
from cinema.preview.live.follower import Follower
from cinema.preview.widgets.window import Window
from cinema.tape.settings import TapeSettings

HEADER = "time,speed,roll,steer\n"


def rows(first, last):
    times = np.arange(first, last) / 100
    return "".join(f"{t:.2f},5,{0.1 * np.sin(t):.5f},{0.05 * np.sin(t):.5f}\n" for t in times)


class Watched(QObject):
    """A window, and a count of the new pictures that have been painted in it."""

    def __init__(self, editor):
        super().__init__()
        self.editor, self.window, self.painted = editor, Window(editor), 0
        self.coarse = 0
        """How many of those had fewer pixels than the window shows."""
        self._last, self._loop, self._is_awaited = None, QEventLoop(), lambda: False
        self.window.viewer.installEventFilter(self)
        self.window.show()
        self.run_for(0.5)

    def eventFilter(self, viewer, event):
        if event.type() == QEvent.Type.Paint and viewer.image is not self._last:
            self._last, self.painted = viewer.image, self.painted + 1
            self.coarse += viewer.image.width() < self.editor.size[0]
            if self._is_awaited():
                self._loop.quit()
        return False

    def run_for(self, seconds):
        QTimer.singleShot(round(1000 * seconds), self._loop.quit)
        self._loop.exec()

    def latencies(self, change, pause=0.4):
        """From a change until a picture of a new reel is painted."""
        seconds = []
        for number in range(9):
            self.run_for(pause + 0.003 * number)
            self._is_awaited = lambda old=self.editor.reel: self.editor.reel is not old
            start = time.perf_counter()
            change(number)
            self._loop.exec()
            seconds.append(time.perf_counter() - start)
            self._is_awaited = lambda: False
        return Timing(seconds)


def frame_rate(watched, what, seconds):
    """The median and the least of each second's rates."""
    watched.editor.playback.play(1)
    rates, watched.coarse, first = [], 0, watched.painted
    for _ in range(seconds):
        before, start = watched.painted, time.perf_counter()
        watched.run_for(1)
        rates.append((watched.painted - before) / (time.perf_counter() - start))
    watched.editor.playback.play(0)
    width, height = watched.editor.size
    rate = f"{np.median(rates):.1f} frames a second ({min(rates):.0f} to {max(rates):.0f})"
    coarse = f"{watched.coarse / max(watched.painted - first, 1):.0%} of them coarser"
    row(f"preview at {width}x{height} of {what}", f"{rate}, {coarse}")
    return np.median(rates), min(rates)


def playing_and_reloading(folder):
    script, tape = folder / "slalom.toml", folder / "slalom.csv"
    text = (DATA / "cameras/slalom.toml").read_text().replace('"slalom"', '"slalom.csv"')
    script.write_text(text)
    tape.write_bytes((DATA / "dynamics/slalom.csv").read_bytes())
    watched = Watched(Editor(read_script(script)))
    frame_rate(watched, "the slalom film, with its dials and its dissolve", 15)
    watched.editor.playback.seek(2)
    saving = watched.latencies(lambda n: script.write_text(text.replace("6.4", f"7.{n}")))
    row("from saving a script to its picture", saving)
    saving = watched.latencies(lambda n: tape.write_text(HEADER + rows(0, 1100 + n)))
    row("from saving a tape to its picture", saving)
    watched.window.close()


def play(script, what, seconds=None):
    """In a new window, from its start, and to its end unless `seconds` is given."""
    watched = Watched(Editor(script))
    rates = frame_rate(watched, what, seconds or int(watched.editor.playback.duration))
    watched.window.close()
    return rates


def crowds(_):
    play(read_script(find_source("crossing")), "`crossing`, 20 figures", 20)
    # One rider plays before and after, so that a change in the machine's load counts on both sides.
    alone = Script(rider="slalom", scenery="street")
    before, _ = play(alone, "one rider in the street", 10)
    median, least = play(read_script(find_source("peloton")), "`peloton`, 105 riders")
    after, _ = play(alone, "one rider again", 10)
    single = (before + after) / 2
    for what, rate, target in (("`peloton`", median, 0.9), ("its worst second", least, 0.5)):
        ours, theirs, share = f"{rate:.1f} a second", f"{single:.1f} a second", rate / single
        row(what, ours, "one rider", theirs, f"{share:.2f} of its rate", target, share >= target)


def seeking(folder):
    random, rivals = np.random.default_rng(0), []
    for seconds in (3600, 5):
        (path := folder / f"{seconds}.csv").write_text(HEADER + rows(0, 100 * seconds + 1))
        watched = Watched(Editor(Script(rider=str(path))))

        def seek(watched=watched, seconds=seconds):
            for frame in random.permutation(20):
                watched.editor.playback.seek((frame + 0.5) / 20 * seconds)
                watched.window.tick()
                QApplication.sendPostedEvents()

        rivals.append((watched, seek))
    long, short = side_by_side(*(seek for _, seek in rivals), per=20)
    as_fast("a seek on an hour's tape", long, "on five seconds", short)
    for watched, _ in rivals:
        watched.window.close()


def following(folder):
    (path := folder / "live.csv").write_text(HEADER + rows(0, 60_000))
    watched = Watched(Editor(Script(rider=str(path)), live=Follower(path, TapeSettings())))

    def append(number):
        with path.open("a") as file:
            file.write(rows(60_000 + 200 * number, 60_200 + 200 * number))

    row("from a new row of a live tape to its picture", watched.latencies(append, 0.05))
    watched.window.close()


def run():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qInstallMessageHandler(lambda *_: None)  # The offscreen platform is talkative.
    application = QApplication.instance() or QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in (playing_and_reloading, crowds, seeking, following):
            benchmark(Path(folder))
    application.quit()
