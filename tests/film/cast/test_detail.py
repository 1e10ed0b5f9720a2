"""Culling and levels of detail change the cost of a picture, and hardly the picture."""

import numpy as np
import pytest
from scipy.ndimage import distance_transform_edt

from cinema.film.cast import detail
from cinema.film.reel import Reel
from cinema.picture.raster import as_rgba, draw_frame
from tests.support import film_of, simulate, straight

RIDE = straight(seconds=1)


def far_off(distance, tape=RIDE):
    """The middle of a 1080p picture through a 25 mm lens, at 4,678 pixels a radian."""
    camera = {"azimuth": 60, "distance": distance, "focal_length": 25}
    frame = Reel(film_of(tape, {"tracks": False}, camera=camera, scenery="plain")).still(0.5)
    placed = frame.panels[0].exposures[0].scene.placed[0]
    tables = placed.pack.tables
    shapes = [
        tables.shapes[slice(*tables.drawings[n]["shapes"])] for n in placed.placements["drawing"]
    ]
    rods = sum(int(np.sum(rows["rods"]["stop"] - rows["rods"]["start"])) for rows in shapes)
    return as_rgba(draw_frame(frame), 1920, 1080, False)[400:680, 820:1100].astype(int), rods


@pytest.mark.parametrize("who", ["rider", "pedestrian"])
@pytest.mark.parametrize(("distance", "share"), [(55, 0.75), (170, 0.2)])
def test_a_lesser_level_looks_like_the_full_one(monkeypatch, who, distance, share):
    tape = simulate(**{who: {"commands": ["speed 1.5"]}})
    less, few = far_off(distance, tape)
    monkeypatch.setattr(detail, "_BELOW", np.zeros(2))
    full, many = far_off(distance, tape)
    assert few < share * many
    # Its outline is nowhere more than a few pixels from the full one's.
    ours, theirs = (picture.min(axis=-1) < 150 for picture in (less, full))
    assert distance_transform_edt(~ours)[theirs].max() <= 3
    assert distance_transform_edt(~theirs)[ours].max() <= 3


def test_parts_change_level_a_few_at_a_time():
    drawings = Reel(film_of(RIDE)).takes[0].viewports[0].setup.outfits["rider"].drawings
    levels = drawings.levels(200 * 0.98 ** np.arange(120))
    assert set(levels[0]) == {0}
    assert set(levels[-1]) == {2}
    assert np.diff(levels, axis=0).sum(axis=1).max() <= 3


def test_a_frame_is_the_same_alone_and_in_any_block():
    reel = Reel(
        film_of("straight", size="320x180", camera={"at": [-3, 2], "pan": 0, "focal_length": 4})
    )
    times = np.linspace(0, 9, 10)
    for time, frame in zip(times, reel.frames_at(times[::-1])[::-1], strict=True):
        alone = reel.frames_at(np.array([time]))[0]
        np.testing.assert_array_equal(draw_frame(frame), draw_frame(alone))


@pytest.mark.parametrize("seed", range(4))
def test_culling_takes_nothing_that_shows(monkeypatch, seed):
    random = np.random.default_rng(seed)
    riders = [{"tape": RIDE, "at": random.uniform(-14, 14, 2), "tracks": False} for _ in range(40)]
    camera = {
        "at": [0, 0],
        "height": 3,
        "pan": random.uniform(0, 360),
        "tilt": -20,
        "focal_length": 12,
    }
    style = {"sun_elevation": random.uniform(12, 60), "sun_azimuth": random.uniform(0, 360)}
    film = film_of(RIDE, size="320x180", camera=camera, style=style).changed(rider=riders)
    culled = Reel(film).still(0.6)
    monkeypatch.setattr("cinema.camera.view.View._sees", lambda _, centers, radii: radii > 0)
    whole = Reel(film).still(0.6)
    count = [
        sum(len(p.placements) for p in f.panels[0].exposures[0].scene.placed)
        for f in (culled, whole)
    ]
    assert count[0] < 0.8 * count[1]
    assert (
        np.abs(
            draw_frame(culled).view(np.uint8).astype(int) - draw_frame(whole).view(np.uint8)
        ).max()
        <= 1
    )
