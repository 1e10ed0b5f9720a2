"""Aerial pictures, against a pinhole camera that shares no code with the product.

The usual picture is a ramp: its red counts columns and its green rows, so that each pixel of a
frame tells which part of the picture it shows.
"""

import base64
import io
import re
import struct
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, TiffImagePlugin
from pyproj import CRS, Geod, Transformer

import cinema
from cinema.files.parcels import Parcel, reading_through
from tests.support import film_of, pixels, tape_of

pytestmark = pytest.mark.filterwarnings("ignore:.*there is no .* column")

WIDTH, HEIGHT, FOCAL = 160, 96, 160.0
COLUMNS, ROWS = 240, 200
CLEAR = {"visibility": 1000, "shade": 0}
LATITUDE, LONGITUDE = 52.27, 10.53
# In the script's axes, with y right and heights up.
ABOVE, LOW = ((4, 9, 30), (12, 1, 0)), ((-3, 2, 1.5), (10, -1, 0))


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ramp():
    """Without the noise, every mean of two neighbors would be rounded up."""
    noise = np.random.default_rng(0).integers(-1, 2, (ROWS, COLUMNS, 3))
    rows, columns = np.mgrid[:ROWS, :COLUMNS]
    return Image.fromarray((np.dstack([columns, rows, 0 * rows]) + noise).clip(0).astype(np.uint8))


def save(name="photo.png", world=None, image=None, suffix=".pgw", **options):
    (image or ramp()).save(name, **options)
    if world:
        Path(name).with_suffix(suffix).write_text("\n".join(map(str, world)))
    return name


def ride(axes="iso", **channels):
    channels = {"x": lambda t: 5 * t, "y": 0.0, "roll": 0.0, "steer": 0.0} | channels
    return tape_of(settings={"axes": axes}, **channels)


def ride_north():
    return tape_of(latitude=lambda t: LATITUDE + 4.5e-5 * t, longitude=LONGITUDE, roll=0.0)


def film(scenery, tape=None, view=ABOVE, **script):
    (x, y, height), aim = view
    camera = {"at": [x, y], "height": height, "aim": aim, "gate": 20, "focal_length": 20}
    usual = {"style": CLEAR, "hide": "rider", "camera": camera, "size": (WIDTH, HEIGHT)}
    return film_of(tape or ride(), scenery=scenery, **usual | script)


def ground_seen(view):
    """(rows, columns): the x and y of level ground at each pixel's middle, or NaN in the sky."""
    eye, aim = np.array(view) * [1, -1, 1]
    ahead = (aim - eye) / np.linalg.norm(aim - eye)
    right = np.cross(ahead, [0, 0, 1])
    right /= np.linalg.norm(right)
    v, u = np.mgrid[:HEIGHT, :WIDTH][..., None] + 0.5
    rays = FOCAL * ahead + (u - WIDTH / 2) * right + (v - HEIGHT / 2) * np.cross(ahead, right)
    reach = np.where(rays[..., 2] < 0, -eye[2] / rays[..., 2], np.nan)
    return eye[0] + reach * rays[..., 0], -(eye[1] + reach * rays[..., 1])


def assert_shows(frame, column, row):
    """`column` and `row` count from the middle of the picture's top left pixel."""
    inside = (column > 12) & (column < COLUMNS - 12) & (row > 12) & (row < ROWS - 12)
    assert inside.sum() > 1500
    misses = (frame[..., :2] - np.dstack([column, row]))[inside]
    assert np.abs(misses).max() < 2.5
    assert np.abs(misses.mean(axis=0)).max() < 0.3  # Half a pixel's slip would show here.


def pixel_of(world, x, y):
    a, d, b, e, c, f = world
    determinant = a * e - b * d
    return (e * (x - c) - b * (y - f)) / determinant, (a * (y - f) - d * (x - c)) / determinant


UPRIGHT, TURNED = (0.1, 0, 0, -0.1, 0.05, 9.95), (0.08, 0.05, 0.06, -0.09, -4, 3)


@pytest.mark.parametrize("view", [ABOVE, LOW])
@pytest.mark.parametrize("world", [UPRIGHT, TURNED])
def test_a_world_file_lays_each_pixel_where_it_says(world, view):
    x, y = ground_seen(view)
    assert_shows(pixels(film(save(world=world), view=view)), *pixel_of(world, x, -y))


def test_a_tape_with_y_right_takes_a_world_file_with_y_down():
    world = (0.1, 0, 0, 0.1, 0, -8)
    frame = pixels(film(save(world=world), ride("sae")))
    assert_shows(frame, *pixel_of(world, *ground_seen(ABOVE)))


def test_a_world_file_with_y_north_under_a_tape_with_y_right_is_told_of():
    x, y = ground_seen(ABOVE)
    with pytest.warns(UserWarning, match="--axes iso"):
        frame = pixels(film(save(world=UPRIGHT), ride("sae")))
    assert_shows(frame, *pixel_of(UPRIGHT, x, -y))


def test_a_picture_on_a_map_grid_is_as_exact():
    east, north = 604_000.0, 5_792_000.0
    tape = ride(x=lambda t: east + 5 * t, y=north)
    name = save(world=(*TURNED[:4], TURNED[4] + east, TURNED[5] + north))
    view = (np.array(ABOVE) + np.array([east, -north, 0])).tolist()
    x, y = ground_seen(ABOVE)
    assert_shows(pixels(film(name, tape, view)), *pixel_of(TURNED, x, -y))


@pytest.mark.parametrize(
    ("axes", "laying"),
    [
        ("iso", {"top_left": [0, 10], "pixel_size": 0.1}),
        ("iso", {"top_left": [0, 10], "bottom_right": [24, -10]}),
        ("sae", {"top_left": [0, -10], "pixel_size": 0.1}),
        ("sae", {"top_left": [0, -10], "bottom_right": [24, 10]}),
    ],
)
def test_corners_are_in_the_tapes_own_axes(axes, laying):
    x, y = ground_seen(ABOVE)
    frame = pixels(film({"picture": save(), **laying}, ride(axes)))
    assert_shows(frame, *pixel_of(UPRIGHT, x, -y))


def degrees_at(north, east):
    start = np.full(np.shape(north), LONGITUDE), np.full(np.shape(north), LATITUDE)
    bearing = np.degrees(np.arctan2(east, north))
    return Geod(ellps="WGS84").fwd(*start, bearing, np.hypot(north, east))[:2]


@pytest.mark.parametrize("size", ["bottom_right", "pixel_size"])
def test_corners_in_degrees(size):
    first, last = (
        dict(zip(("longitude", "latitude"), map(float, degrees_at(*place)), strict=True))
        for place in ((20, -12), (0, 12))
    )
    laying = {"picture": save(), "top_left": first, size: last if size == "bottom_right" else 0.1}
    north, east = ground_seen(ABOVE)
    assert_shows(
        pixels(film(laying, ride_north())), 10 * (east + 12) - 0.5, 10 * (20 - north) - 0.5
    )


@pytest.mark.parametrize(
    ("code", "step", "kept_in"),
    [
        (4326, 1.2e-6, "world file"),
        (25832, 0.1, "prj"),
        (3857, 0.16, "prj"),
        (25832, 0.1, "areas"),
        (4326, 1.2e-6, "points"),
    ],
)
def test_a_picture_in_a_coordinate_system_lines_up_with_fixes(code, step, kept_in):
    project = Transformer.from_crs(4326, code, always_xy=True).transform
    x, y = project(*degrees_at(20, -10))
    world = (step, 0, 0, -step, x, y)
    if kept_in in ("areas", "points"):
        tags, half = TiffImagePlugin.ImageFileDirectory_v2(), step / 2 * (kept_in == "areas")
        tags[33550], tags[33922] = (step, step, 0.0), (0.0, 0.0, 0.0, x - half, y + half, 0.0)
        kind, key, raster = (2, 2048, 2) if kept_in == "points" else (1, 3072, 1)
        tags[34735] = (1, 1, 0, 3, 1024, 0, 1, kind, 1025, 0, 1, raster, key, 0, 1, code)
        name = save("photo.tif", tiffinfo=tags)
    else:
        name = save("photo.webp", world, suffix=".WLD", lossless=True)
    if kept_in == "prj":
        Path("photo.prj").write_text(CRS(code).to_wkt("WKT1_ESRI"))
    expected = pixel_of(world, *project(*degrees_at(*ground_seen(ABOVE))))
    assert_shows(pixels(film(name, ride_north())), *expected)


def test_it_follows_a_hill():
    tape = ride(z=lambda t: 0.6 * t, pitch=-np.arctan(0.12))
    name = save(world=UPRIGHT)
    for x in (6.0, 15.0):
        frame = pixels(film(name, tape, ((x - 6, 7, 8), (x, 0, 0))))
        middle = frame[HEIGHT // 2 - 1 : HEIGHT // 2 + 1, WIDTH // 2 - 1 : WIDTH // 2 + 1, :2]
        assert middle.mean(axis=(0, 1)) == pytest.approx(pixel_of(UPRIGHT, x, 0), abs=1.5)


def test_fine_checks_turn_gray_in_the_distance_and_a_line_ahead_stays_sharp():
    checks = (np.indices((2048, 2048)).sum(axis=0) % 2 * 255).astype(np.uint8)
    checks[1016:1032] = 255
    laying = {"top_left": [0, 20.48], "pixel_size": 0.02}
    view = (0, 0, 1.5), (12, 0, 0)
    frame = pixels(film({"picture": save(image=Image.fromarray(checks)), **laying}, view=view))
    x, y = ground_seen(view)
    far = (x > 8) & (x < 25)
    assert np.abs(frame[far & (np.abs(y) > 1), :3] - 127.5).max() < 4
    assert frame[far & (x < 14) & (np.abs(y) < 0.06), :3].min() > 235


def test_what_is_transparent_shows_the_ground_and_tiles_meet_without_a_seam():
    colors = np.full((100, 100, 4), (0, 0, 200, 255), np.uint8)
    left = save("left.png", (0.1, 0, 0, -0.1, 2.05, 4.95), Image.fromarray(colors))
    colors[:, 40:70], colors[:, 70:, 3] = (255, 0, 0, 0), 128
    right = save("right.png", (0.1, 0, 0, -0.1, 12.05, 4.95), Image.fromarray(colors))
    frame, bare = pixels(film([left, right]))[..., :3], pixels(film("plain"))[..., :3]
    x, y = ground_seen(ABOVE)
    for first, last, share in ((3, 15.5, 1), (16.5, 18.5, 0), (19.5, 21.5, 0.5), (22.5, 40, 0)):
        there = (x > first) & (x < last) & (np.abs(y) < 4.5)
        expected = share * np.array([0, 0, 200]) + (1 - share) * bare[there]
        assert np.abs(frame[there] - expected).max() <= 2


def test_shadows_and_riders_lie_over_it_and_line_styles_leave_it_out():
    name = save(world=UPRIGHT, image=Image.new("RGB", (COLUMNS, ROWS), "lime"))
    shown = {"view": ((6, 3, 3), (5, 0, 0)), "hide": [], "rider": {"tracks": False}}
    lit, shaded = (pixels(film(name, style={"shadow": s}, **shown), 1.0) for s in (0, 0.6))
    is_ground = np.abs(lit[..., :3] - [0, 255, 0]).max(axis=-1) < 12
    assert 0.7 < is_ground.mean() < 0.98
    assert (shaded[is_ground, 1] < 180).sum() > 40
    other = save("other.png", UPRIGHT)
    inked = (pixels(film(scenery, style="ink", **shown), 1.0) for scenery in (name, other))
    assert np.array_equal(*inked)


def test_a_maps_paint_leaves_it_bare_but_for_its_holes():
    nodes = "".join(
        '<node id="{}" lon="{}" lat="{}"/>'.format(number, *degrees_at(north, 0))
        for number, north in ((1, -60), (2, 60))
    )
    way = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>'
    Path("town.osm").write_text(f'<osm version="0.6">{nodes}{way}</osm>')
    colors = np.full((200, 200, 4), (0, 0, 200, 255), np.uint8)
    colors[40:90, :, 3] = 0
    longitude, latitude = map(float, degrees_at(20, -10))
    corner = {"latitude": latitude, "longitude": longitude}
    laying = {"picture": save(image=Image.fromarray(colors)), "top_left": corner, "pixel_size": 0.1}
    both, street = (pixels(film(s, ride_north())) for s in (["town.osm", laying], "town.osm"))
    north, east = ground_seen(ABOVE)
    on_road = (np.abs(east) > 0.7) & (np.abs(east) < 2)
    assert np.abs(both[on_road & (north > 4) & (north < 10), :3] - [0, 0, 200]).max() <= 1
    in_hole = on_road & (north > 12) & (north < 15)
    assert np.array_equal(both[in_hole], street[in_hole])


def test_an_svg_has_it():
    text = film(save(world=UPRIGHT)).still(0).save("frame.svg").read_text()
    image = Image.open(io.BytesIO(base64.b64decode(re.search('base64,([^"]+)', text)[1])))
    x, y = ground_seen(ABOVE)
    middle = np.asarray(image.reduce(2))[HEIGHT // 2, WIDTH // 2, :2]
    assert middle == pytest.approx(np.array(pixel_of(UPRIGHT, x, -y))[:, 48, 80], abs=2)


def test_it_travels_in_a_parcel_with_its_world_file():
    scene, parcel = film(save(world=TURNED)), Parcel(Path.cwd(), Path.cwd(), Path("/data"))
    with reading_through(parcel):
        here = pixels(scene)
    for name in ("photo.png", "photo.pgw"):
        Path(name).unlink()
    with reading_through(replace(parcel, local_data=Path("/data"))):
        assert np.array_equal(pixels(scene), here)


def test_a_script_that_is_saved_elsewhere_still_finds_it():
    cinema.write_tape(ride(), "ride.csv")
    laying = {"picture": save(), "top_left": [0, -10], "pixel_size": 0.1}
    scene = film(["grid", laying], "ride.csv")
    Path("films").mkdir()
    assert np.array_equal(pixels(cinema.read_film(scene.save("films/a.toml"))), pixels(scene))


@pytest.mark.parametrize(
    ("world", "message"),
    [
        (None, "nothing says where.*photo.pgw"),
        (UPRIGHT[:5], "photo.pgw: this world file has 5 numbers"),
        ((0.1, 0, "x", -0.1, 0, 0), 'photo.pgw, line 3: "x" is not a number'),
        ((0.1, 0, 0, 0, 0, 0), "no area"),
        ((0.1, 0, 0, 0.1, 0, 0), "would be mirrored"),
        ((1, 0, 0, -1, 500.5, 899.5), "x 500 to 740 m and y 700 to 900 m, and they cover x -?\\d"),
        ((1e-6, 0, 0, -1e-6, 10, 52), "no tape has those"),
    ],
)
def test_a_bad_world_file_is_refused(world, message):
    with pytest.raises(cinema.InputError, match=message):
        pixels(film(save(world=world)))


@pytest.mark.parametrize(
    ("laying", "message"),
    [
        ({"bottom_right": [24, 20]}, "only if it is mirrored"),
        ({"bottom_right": [0, 0]}, "the same place"),
        ({"bottom_right": {"latitude": 1, "longitude": 2}}, "both in one way"),
        ({}, "exactly one"),
        ({"top_left": [900, 0], "pixel_size": 1}, "does not overlap"),
    ],
)
def test_bad_corners_are_refused(laying, message):
    with pytest.raises(cinema.InputError, match=message):
        pixels(film({"picture": save(), "top_left": [0, 0]} | laying))


def test_meters_under_fixes_need_their_system():
    name = save(world=(0.1, 0, 0, -0.1, 604_000, 5_792_000))
    with pytest.raises(cinema.InputError, match=r"Write that in photo\.prj"):
        pixels(film(name, ride_north()))
    Path("photo.prj").write_text("the usual one")
    with pytest.raises(cinema.InputError, match=r"photo\.prj: it names no coordinate system"):
        pixels(film(name, ride_north()))


@pytest.mark.parametrize(("side", "message"), [(900, "damaged"), (10_001, "100 million pixels")])
def test_a_picture_is_refused_by_its_header_or_for_missing_pixels(side, message):
    data = Path(save(world=UPRIGHT)).read_bytes()
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    checked = header + struct.pack(">I", zlib.crc32(header))
    Path("photo.png").write_bytes(data[:12] + checked + data[33:100])
    with pytest.raises(cinema.InputError, match=message):
        pixels(film("photo.png"))
