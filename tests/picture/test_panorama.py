import re

import numpy as np
import pytest

import cinema
from cinema.film.reel import Reel
from cinema.film.script.overrides import Overrides
from cinema.picture.marks import Stroke
from tests.support import film_of, pixels, points, straight, tape_of

WIDTH, HEIGHT = 1440, 400


def film_of_a_drawing(tmp_path, drawing, **camera):
    (tmp_path / "thing.toml").write_text(drawing)
    return cinema.Film(
        prop={"drawing": tmp_path / "thing.toml"},
        shot={"hold": 1, "camera": {"at": [0, 0], "height": 1.5, "pan": 0} | camera},
        size=(WIDTH, HEIGHT),
        scenery="plain",
        transparent=True,
        style={"shadow": 0},
    )


def square_wire(z):
    corners = [[3, 3, z], [-3, 3, z], [-3, -3, z], [3, -3, z]]
    return f"[[line]]\npoints = {corners}\nclosed = true\n"


def rows_of_square(u, below, degrees, tilt=0):
    """Where a level square of side 6 round the camera crosses these columns."""
    focal = WIDTH / np.radians(degrees)
    turn = (u - WIDTH / 2) / focal
    distance = 3 / np.maximum(np.abs(np.cos(turn)), np.abs(np.sin(turn)))
    return HEIGHT / 2 + focal * (below / distance + np.tan(np.radians(tilt)))


@pytest.mark.parametrize(("degrees", "tilt"), [(360, 0), (200, -20)])
def test_straight_lines_curve_as_on_a_cylinder(tmp_path, degrees, tilt):
    film = film_of_a_drawing(tmp_path, square_wire(0), panorama=degrees, tilt=tilt)
    ink = pixels(film)[..., 3]
    rows = (np.arange(HEIGHT) + 0.5) @ ink / ink.sum(axis=0)
    errors = np.abs(rows - rows_of_square(np.arange(WIDTH) + 0.5, 1.5, degrees, tilt))
    assert errors.mean() < 0.1
    assert errors.max() < 0.35


def test_vector_strokes_follow_the_same_curves(tmp_path):
    film = film_of_a_drawing(tmp_path, square_wire(0), panorama=360)
    film.still(0, tmp_path / "a.svg")
    paths = re.findall(r' d="([^"]*)"', (tmp_path / "a.svg").read_text())
    u, v = np.array(re.findall(r"[ML](\S+) ([\d.]+)", "".join(paths)), float).T
    assert np.diff(np.sort([0, *u, WIDTH])).max() < 40
    assert v == pytest.approx(rows_of_square(u, 1.5, 360), abs=0.02)


def test_fills_follow_the_same_curves(tmp_path):
    paint = "[[paint]]\npoints = [[3, 3, 0], [-3, 3, 0], [-3, -3, 0], [3, -3, 0]]\n"
    cover = pixels(film_of_a_drawing(tmp_path, paint, panorama=360))[..., 3]
    edge = HEIGHT - (cover / np.maximum(cover[-40], cover[-1])).sum(axis=0)
    assert edge == pytest.approx(rows_of_square(np.arange(WIDTH) + 0.5, 1.5, 360), abs=0.75)


@pytest.mark.parametrize("look", [{"scenery": "street"}, {"scenery": "grid"}, {"style": "scope"}])
def test_turning_the_camera_only_rolls_the_picture(look):
    """A seam would stay where it is in the picture. The first one's edges go through the rider."""

    def facing(pan):
        camera = {"at": [10.4, 1.8], "height": 1.3, "pan": pan, "panorama": 360}
        return pixels(film_of(straight(), size=(WIDTH, HEIGHT), camera=camera, **look), 2)

    change = facing(90) - np.roll(facing(90 + 167), 167 * WIDTH // 360, axis=1)
    assert (np.abs(change).max(axis=-1) > 24).mean() < 0.001
    # Edges are sampled a little differently, but no patch of the picture changes its tone.
    patches = np.median(change.reshape(HEIGHT // 16, 16, WIDTH // 16, 16, -1), axis=(1, 3))
    assert np.abs(patches).max() <= 1
    assert np.abs(change[:, [0, -1]]).mean() < 1


def test_track_gives_bearings_all_the_way_round():
    camera = {"at": [10, 2], "height": 1.2, "pan": 90, "tilt": -10, "panorama": 360}
    track = film_of(straight(), camera=camera).track()
    x, y, z = (points(track, "rider.head") - [10, 2, -1.2]).T
    focal = 1920 / (2 * np.pi)
    assert np.ptp(track["rider.head.u"]) > 1800
    assert track["rider.head.u"] == pytest.approx(960 + focal * np.arctan2(-x, y))
    assert track["rider.head.v"] == pytest.approx(
        540 + focal * (z / np.hypot(x, y) - np.tan(np.radians(10)))
    )


def test_an_arrow_behind_the_camera_leaves_by_one_edge_and_enters_by_the_other():
    tape = tape_of(speed=5.0, roll=0.0, steer=0.0, push=1.0)
    arrow = {"kind": "arrow", "channel": ["push", "0", "0"], "scale": 2}
    camera = {"at": [11, 4], "pan": 90, "panorama": 360}
    marks = Reel(film_of(tape, camera=camera, overlay=arrow)).still(2).panels[0].marks
    spans = [np.sort(mark.points[:, 0])[[0, -1]] for mark in marks if isinstance(mark, Stroke)]
    assert all(right - left < 200 for left, right in spans)
    assert all(any(left < edge < right for left, right in spans) for edge in (0, 1920))


def test_the_flag_takes_the_place_of_every_lens_but_an_insets():
    shots = [
        {"end": 1},
        {"end": 2, "camera": {"fill": 0.5}, "inset": {"camera": "side"}},
        {"pane": [{"camera": "front"}, {}]},
    ]
    reel = Reel(Overrides(camera={"panorama": 90}).applied_to(film_of(straight(), shot=shots)))
    views = [p.exposures[0].view for time in (0.5, 1.5, 2.5) for p in reel.still(time).panels]
    degrees = [view.surface == "cylinder" and view.width / view.focal_pixels for view in views]
    assert np.degrees(degrees) == pytest.approx([90, 90, 0, 90, 90])
