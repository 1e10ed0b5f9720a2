import io
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

from cinema import InputError
from cinema.film.reel import Reel
from cinema.picture.raster import as_rgba, draw_frame
from tests.support import film_of, pixels, points, straight, tape_of

EXPECTED = Path(__file__).parent / "expected"
STREET = {
    "scenery": "street",
    "prop": [{"drawing": "cone", "at": [13, 4]}, {"drawing": "car", "at": [2, -2]}],
}


def blurred(image, radius=1.0):
    picture = Image.fromarray(np.uint8(image)).filter(ImageFilter.GaussianBlur(radius))
    return np.asarray(picture).astype(int)


@pytest.mark.parametrize("style", ["color", "ink", "blueprint", "scope"])
@pytest.mark.parametrize("view", ["street", "close"])
def test_each_style_looks_as_it_did(style, view, tmp_path):
    close = {"camera": {"azimuth": -70, "fill": 0.92}, "scenery": "plain", "size": "360x360"}
    picture = pixels(
        film_of(style=style, **(close if view == "close" else STREET | {"size": "480x270"})), 2.5
    )
    path = EXPECTED / f"{style}-{view}.png"
    if os.environ.get("CINEMA_ACCEPT_PICTURES"):
        Image.fromarray(np.uint8(picture)).save(path, optimize=True)
    difference = np.abs(picture - np.asarray(Image.open(path)))
    Image.fromarray(np.uint8(255 - difference)).save(tmp_path / "difference.png")
    assert np.mean(difference.max(axis=-1) > 16) < 3e-4, f"see {tmp_path / 'difference.png'}"


def test_a_large_picture_is_a_small_one_made_sharper():
    large = Image.fromarray(np.uint8(pixels(film_of(size="3840x2160", **STREET), 2.5))).reduce(2)
    difference = np.abs(blurred(large) - blurred(pixels(film_of(**STREET), 2.5)))
    assert difference.mean() < 0.5
    assert np.mean(difference > 30) < 1e-4


def test_map_coordinates_give_the_same_picture():
    near, far = (
        pixels(film_of(rider={"at": at}, size="640x360"), 2) for at in ([0, 0], [5.8e6, 6e5])
    )
    assert np.mean(np.abs(near - far) > 8) < 1e-4


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
@pytest.mark.parametrize("style", ["ink", "color"])
def test_vectors_rasterize_to_the_png(tmp_path, suffix, style):
    film, path = film_of(size="1280x720", style=style, **STREET), tmp_path / f"a.{suffix}"
    expected = pixels(film, 2.5, path=path)
    if suffix == "svg":
        import resvg_py

        assert ("<image" in path.read_text()) == (style == "color")
        image = Image.open(io.BytesIO(bytes(resvg_py.svg_to_bytes(svg_path=str(path)))))
    else:
        import pypdfium2

        image = pypdfium2.PdfDocument(path)[0].render(scale=8).to_pil().reduce(4)
    difference = np.abs(blurred(image.convert("RGB")) - blurred(expected))
    assert difference.mean() < 0.9
    assert np.mean(difference > 40) < 5e-4


def test_a_transparent_picture_has_the_rider_and_a_faint_shadow_only():
    film = film_of(size="640x360", transparent=True, scenery="plain", rider={"tracks": False})
    alpha, track = pixels(film)[..., 3], film.track()
    u, v = points(track, "rider.head", "uv")[0].astype(int)
    assert alpha[v, u] == 255
    assert not alpha[:30].any()
    assert np.sum(np.abs(alpha - 0.2 * 255) < 8) > 500


def test_at_fifty_meters_the_rider_keeps_their_colors():
    picture = pixels(film_of(camera={"distance": 50, "focal_length": 12.5}, scenery="plain"))
    black, blue = np.sum(picture.max(axis=-1) < 50), np.sum(picture[..., 2] - picture[..., 0] > 100)
    assert blue > 150
    assert black < blue / 10


def test_the_shadow_lies_where_the_sun_puts_it():
    style = {
        "sun_azimuth": 0,
        "sun_elevation": 45,
        "ground": "white",
        "shadow": 1,
        "shadow_color": "red",
    }
    camera = {"at": [-3, 0], "height": 20, "pan": 0, "tilt": -90}
    prop = {"drawing": "head", "at": [0, 0], "height": 3}
    picture = pixels(
        film_of(rider={"at": [99, 0]}, prop=prop, style=style, camera=camera, scenery="plain")
    )
    rows, columns = np.nonzero((picture[..., 1] < 40) & (picture[..., 0] > 240))
    pixels_per_meter = 1920 * 25 / 10.26 / 20
    assert columns.mean() == pytest.approx(960, abs=2)
    assert (rows.mean() - 540) / pixels_per_meter == pytest.approx(0.1, abs=0.04)


@pytest.mark.parametrize(("speed", "is_sharp"), [(0.2, True), (5, False)])
def test_spokes_turn_when_slow_and_cannot_strobe_when_fast(speed, is_sharp):
    reel = Reel(film_of(straight(speed=speed), size="960x540", camera="side"))
    moving, still = (
        as_rgba(draw_frame(reel.frames_at(np.array([1.0]), is_moving)[0]), 960, 540, False)
        for is_moving in (True, False)
    )
    assert np.array_equal(moving, still) == is_sharp


def test_the_ground_lies_under_a_climb_far_from_the_origin():
    hill = {
        "x": lambda t: 4e5 + 5 * t,
        "y": 0,
        "z": lambda t: -900 - 0.4 * t,
        "roll": 0,
        "steer": 0,
    }
    tape = tape_of(200, 5, {"origin": "rear-contact"}, **hill)
    shown = Reel(film_of(tape)).still(150).panels[0].exposures[0]
    grid = np.vstack([s.ends for s in shown.scene.segments[-3:]]).reshape(-1, 4)
    near = grid[(np.abs(grid[:, 0] - 400_750) < 10) & (np.abs(grid[:, 1]) < 7)]
    assert len(near) > 100
    assert near[:, 2] == pytest.approx(-900 - 0.08 * (near[:, 0] - 4e5), abs=0.02)


@pytest.mark.parametrize("height", [0.1, 0.2, 0.5, 1.5])
def test_a_jump_does_not_lift_the_ground(height):
    hop = {"x": lambda t: 5 * t, "y": 0, "z": lambda t: np.minimum(4.9 * (t - 2) ** 2 - height, 0)}
    reel = Reel(film_of(tape_of(settings={"origin": "rear-contact"}, roll=0, steer=0, **hop)))
    land = reel.still(2).panels[0].exposures[0].scene.land
    assert (land.level, land.hills) == (0, None)


def test_a_style_file_changes_only_what_it_names(tmp_path):
    (tmp_path / "s.toml").write_text('base = "blueprint"\npaper = "#102030"')
    picture = pixels(film_of(size="320x180", style=tmp_path / "s.toml"))
    assert picture[0, 0].tolist() == [16, 32, 48]
    assert picture.max() > 150
    (tmp_path / "s.toml").write_text('base = "s.toml"')
    with pytest.raises(InputError, match="its own base"):
        pixels(film_of(style=tmp_path / "s.toml"))
