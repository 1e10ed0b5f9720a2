"""Playback that falls behind draws the same film more coarsely, and only while it must."""

import numpy as np
import pytest
from PIL import Image

from cinema.film.reel import Reel
from cinema.film.script.form import Script
from cinema.picture.raster import as_rgba, draw_frame
from cinema.preview import player
from cinema.preview.coarseness import STEPS, Governor, coarser
from cinema.preview.pictures import Pictures
from tests.support import WEAVE

PANES = [{"camera": "front"}, {"camera": "side"}]
FILMS = {
    "overlays": {"overlay": ["roll", {"kind": "title", "text": "Weave"}], "scenery": "street"},
    "dissolve": {"shot": [{"end": 0.9}, {"end": 2, "transition": "dissolve", "pane": PANES}]},
    "anaglyph": {"stereo": "anaglyph"},
    "side by side": {"stereo": "side-by-side"},
    "panorama": {"camera": {"distance": 3, "panorama": 360}},
}


def frame_of(**keys):
    return Reel(Script(rider=str(WEAVE), **keys), fast=True, size=(960, 540)).still(1)


def thumbnail(frame):
    image = Image.fromarray(as_rgba(draw_frame(frame), frame.width, frame.height, False))
    return np.array(image.resize((32, 18), Image.Resampling.BILINEAR), int)


def landings(frame):
    """Where the rider's parts and the marks are, in widths of the frame."""
    places = [mark.points for mark in frame.marks]
    for panel in frame.panels:
        exposure = panel.exposures[0]
        parts = exposure.scene.placed[0].placements["transform"][:, :3, 3]
        own = [exposure.view.project(parts), *(mark.points for mark in panel.marks)]
        places += [points + panel.box[:2] for points in own]
    others = [other for other in (frame.right_eye, frame.veil and frame.veil.frame) if other]
    return np.vstack([np.vstack(places) / frame.width, *map(landings, others)])


@pytest.mark.parametrize("name", FILMS)
def test_every_step_has_the_same_framing(name):
    frame = frame_of(**FILMS[name])
    whole = thumbnail(frame)
    for step, width in zip(STEPS[1:], (720, 480, 320), strict=True):
        coarse = coarser(frame, step)
        assert coarse.width == width
        assert landings(coarse) == pytest.approx(landings(frame), abs=1 / width)
        # Lines are a little heavier in a small picture.
        assert np.abs(thumbnail(coarse) - whole).mean() < 2


def test_riders_get_simpler_and_the_posed_frame_is_left_alone():
    frame = frame_of()
    before = thumbnail(frame)
    coarse, fine = (
        one.panels[0].exposures[0].scene.placed[0].placements["drawing"]
        for one in (coarser(frame, STEPS[-1]), frame)
    )
    assert (coarse > fine).all()
    assert np.array_equal(thumbnail(frame), before)


def steps_taken(governor, seconds_by_step):
    steps = []
    for _ in range(200):
        governor.note(governor.step, seconds_by_step[governor.step])
        steps.append(governor.step)
    return steps


def test_it_settles_on_the_finest_step_that_keeps_up():
    governor = Governor(allowed_seconds=1.0)
    assert set(steps_taken(governor, [1.8, 1.3, 0.9, 0.6])[20:]) == {2}
    assert steps_taken(governor, [9, 9, 9, 9])[-1] == 3
    assert steps_taken(governor, [0.5, 0.4, 0.3, 0.2])[-1] == 0


def test_one_slow_picture_changes_nothing():
    governor = Governor(allowed_seconds=1.0)
    for seconds in [0.8] * 9 + [50] + [0.8] * 9:
        governor.note(0, seconds)
    assert governor.step == 0


def test_a_pause_has_all_its_pixels_again(editor, qtbot, monkeypatch):
    monkeypatch.setattr(player, "Governor", lambda _: Governor(allowed_seconds=0.0))
    pictures = Pictures(editor)
    editor.playback.play(1)

    def is_coarse():
        picture = pictures.newer(at_rest=False)
        return picture is not None and picture.size != editor.size

    qtbot.waitUntil(is_coarse, timeout=120_000)
    editor.playback.play(0)
    assert pictures.newer(at_rest=False).size == editor.size
    pictures.close()
