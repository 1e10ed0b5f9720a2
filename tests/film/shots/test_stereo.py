import numpy as np
import pytest
from PIL import Image

import cinema
from cinema.film.reel import Reel
from cinema.picture.marks import Text
from tests.support import ffmpeg, film_of, pixels, points, straight, table

WIDTH, HEIGHT, FOCAL = 640, 360, 640 * 12.5 / 10.26
LOCKED = {"at": [0, 0], "height": 1, "pan": 0, "focal_length": 12.5}


def halves(picture):
    return np.split(picture, 2, axis=1)


def middle_of_ink(picture):
    ink = picture[..., 3]
    rows, columns = np.indices(ink.shape) + 0.5
    return np.array([(columns * ink).sum(), (rows * ink).sum()]) / ink.sum()


@pytest.mark.parametrize("depth", [2.0, 5.0, 14.0])
def test_disparity_is_as_geometry_gives_it(tmp_path, depth):
    (tmp_path / "ball.toml").write_text(f"[[solid]]\nspheres = [[0, 0, 0, {depth / 60}]]\n")
    ball = {"drawing": tmp_path / "ball.toml", "at": [depth, 0.3 * depth], "height": 1 + depth / 6}
    film = cinema.Film(
        prop=ball,
        shot={"hold": 1, "camera": LOCKED | {"eye_separation": 0.2, "convergence": 5}},
        style={"shadow": 0},
        size=(2 * WIDTH, HEIGHT),
        stereo="side-by-side",
        scenery="plain",
        transparent=True,
    )
    left, right = map(middle_of_ink, halves(pixels(film)))
    assert right - left == pytest.approx([FOCAL * 0.2 * (1 / 5 - 1 / depth), 0], abs=0.1)
    expected = [WIDTH / 2 + 0.3 * FOCAL, HEIGHT / 2 - FOCAL / 6]
    assert (left + right) / 2 == pytest.approx(expected, abs=0.2)


def test_the_subject_lies_on_the_screen_and_track_gives_both_eyes(cli):
    flags = ("--stereo", "side-by-side", "--size", "1280x360", "--camera", "roadside", "--fps", 2)
    assert cli("track", "slalom", *flags, "-o", "a.csv").status == 0
    track = table("a.csv")
    assert track["rider.center.u"] == pytest.approx(WIDTH / 2, abs=0.01)
    assert track["rider.center.u_right"] == pytest.approx(3 * WIDTH / 2, abs=0.01)
    eye = points(track, "camera")
    way = points(track, "rider.center") - eye
    distance = np.linalg.norm(way, axis=1)
    depth = ((points(track, "rider.front_hub") - eye) * way).sum(axis=1) / distance
    expected = WIDTH * track["camera.focal_length"] / 10.26 * 0.065 * (1 / distance - 1 / depth)
    disparity = track["rider.front_hub.u_right"] - WIDTH - track["rider.front_hub.u"]
    assert np.abs(expected).max() > 0.2
    assert disparity == pytest.approx(expected, abs=0.01)


def test_a_locked_camera_keeps_one_convergence():
    camera = {"at": [10, 6], "height": 1, "pan": -90}
    track = film_of(straight(), camera=camera, stereo="anaglyph").track()
    distances = np.linalg.norm(points(track, "rider.center") - points(track, "camera"), axis=1)
    assert track["camera.convergence"] == pytest.approx(np.median(distances), abs=0.3)
    assert np.ptp(track["camera.convergence"]) == 0


def test_an_anaglyph_is_what_ffmpeg_makes_of_the_pair(tmp_path):
    film = film_of(scenery="street", overlay=["clock", "label"], camera={"eye_separation": 0.3})
    film.changed(size="640x180", stereo="side-by-side").still(1, tmp_path / "pair.png")
    ffmpeg("-i", tmp_path / "pair.png", "-vf", "stereo3d=sbsl:arcd", tmp_path / "mixed.png")
    theirs = np.asarray(Image.open(tmp_path / "mixed.png").convert("RGB"))
    ours = pixels(film.changed(size="320x180", stereo="anaglyph"), 1)
    assert np.abs(ours[..., :3] - theirs).max() <= 2


def test_labels_have_their_riders_depth_and_other_overlays_lie_on_the_screen():
    camera = {"azimuth": 90, "distance": 6, "convergence": 3}
    film = film_of(camera=camera, overlay=["label", "clock"], stereo="side-by-side")
    frame, track = Reel(film).still(0), film.track()
    left, right = (
        next(mark.points[0] for mark in panel.marks if isinstance(mark, Text))
        for panel in frame.panels
    )
    disparity = track["rider.head.u_right"][0] - 960 - track["rider.head.u"][0]
    assert disparity > 20
    assert right - left == pytest.approx([disparity, 0], abs=0.3)
    left, right = (mark.points[0] for mark in frame.marks if isinstance(mark, Text))
    assert right - left == pytest.approx([960, 0])


@pytest.mark.parametrize("figure", [{"strobe": 2}, {"sheet": 2}])
def test_figures_are_in_stereo_too(figure):
    film = film_of(straight(), size="640x180", camera={"eye_separation": 0.1})
    left, right = halves(pixels(film.changed(stereo="side-by-side"), **figure))
    flat = pixels(film.changed(size="320x180"), **figure)
    assert np.abs(left - right).max() > 10
    assert max(np.abs(eye - flat).mean() for eye in (left, right)) < 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--stereo anaglyph -o a.svg", "cannot be an SVG or a PDF"),
        ("--stereo anaglyph --transparent", "Leave it opaque"),
        ("--stereo anaglyph --panorama 180", "shot 1: camera.panorama: it cannot be in stereo"),
        ("--stereo anaglyf", 'Did you mean "anaglyph"?'),
        ("--stereo anaglyph --eye-separation 65", "--eye-separation: 65.0 will not do"),
        ("--convergence 4", "--convergence: this film is not in stereo"),
        ("--panorama 400", "--panorama: 400.0 will not do"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, tmp_path, flags, words):
    ending = cli("still", "slalom", "--size", "64x36", *flags.split())
    assert ending.status == 2
    assert words in " ".join(ending.err.split())
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
