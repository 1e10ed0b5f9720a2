import os

import pytest

from cinema.film.script.sources import read_script
from cinema.preview.editor import Editor
from cinema.preview.playback import Playback
from tests.support import WEAVE

os.environ["QT_QPA_PLATFORM"] = "offscreen"

SCRIPT = """\
# My film
size = "1920x1080"   # for the talk

[[rider]]
tape   = "ride.csv"

# Riding along
[[shot]]
end = 2
camera = { azimuth = 50, distance = 7, focal_length = 16 }   # three quarters

# From the curb
[[shot]]   # second
end = 4
[shot.camera]
at = [15, 9]     # beside the road
fill = 0.5

# The end
[[shot]]
hold = 1
camera = "front"
"""


@pytest.fixture
def script(tmp_path):
    (tmp_path / "ride.csv").write_bytes(WEAVE.read_bytes())
    (tmp_path / "s.toml").write_text(SCRIPT)
    return tmp_path / "s.toml"


@pytest.fixture
def editor(script):
    return Editor(read_script(script))


class Clock:
    """It stands in for the wall clock, and moves only when it is told to."""

    def __init__(self):
        self.time = 0.0

    def __call__(self):
        return self.time


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr("cinema.preview.editor.Playback", lambda: Playback(clock))
    return clock
