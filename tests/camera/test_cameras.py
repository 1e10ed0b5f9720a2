import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from cinema import Film
from tests.support import FIGURE_EIGHT, WEAVE, film_of, pixels, points, straight, tape_of

PRESETS = ["default", "chase", "side", "front", "top", "roadside", "orbit"]
MOUNTS = [
    {"at": [10, 9]},
    {"follow": "rider", "azimuth": 200},
    {"on": "rider.bars", "offset": [1, 1, 0]},
]
SIZE = np.array([1920, 1080])


def attitude(track):
    return Rotation.from_euler(
        "ZYX", points(track, "camera", ["pan", "tilt", "roll"]), degrees=True
    )


def turn_per_frame(track):
    rotations = attitude(track)
    return np.degrees((rotations[1:] * rotations[:-1].inv()).magnitude())


@pytest.mark.parametrize(
    "camera", [*PRESETS, "rider", {"at": [3, -9], "roll": 20, "gate": "super16"}]
)
def test_tracked_pixels_follow_the_formula(camera):
    track = film_of(FIGURE_EIGHT, camera=camera, fps=5).track()
    k = 1920 * track["camera.focal_length"] / (12.52 if isinstance(camera, dict) else 10.26)
    for name in ("rider.front_hub", "rider.left_hand"):
        local = attitude(track).inv().apply(points(track, name) - points(track, "camera"))
        expected = SIZE / 2 + k[:, None] * local[:, 1:] / local[:, :1]
        assert np.abs(points(track, name, "uv") - expected).max() < 1e-3


def test_a_25_mm_lens_sees_23_19_degrees():
    pan = np.degrees(np.arctan2(0, 10)) + 23.19 / 2
    track = film_of(straight(), camera={"at": [-10, 0], "pan": pan, "tilt": 0}).track()
    assert track["rider.rear_contact.u"] == pytest.approx(0, abs=0.3)


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize("lens", [{"focal_length": 12}, {"fill": 0.5}])
@pytest.mark.parametrize(
    ("aim", "landmark"), [("rider", "center"), ("rider.front_hub", "front_hub")]
)
def test_an_aimed_subject_is_on_the_center(mount, lens, aim, landmark):
    track = film_of(FIGURE_EIGHT, camera=mount | lens | {"aim": aim}, fps=10).track()
    assert np.abs(points(track, f"rider.{landmark}", "uv") - SIZE / 2).max() < 0.05


@pytest.mark.parametrize("mount", MOUNTS)
def test_every_mount_takes_a_point_and_angles(mount):
    track = film_of(camera=mount | {"aim": [40, 3, 2]}, fps=5).track()
    way = attitude(track).inv().apply([40, 3, -2] - points(track, "camera"))
    assert np.abs(way[:, 1:] / way[:, :1]).max() < 1e-5
    level = film_of(straight(), camera=mount | {"pan": 30, "tilt": -10}, fps=5).track()
    assert np.allclose(points(level, "camera", ["pan", "tilt"]), [30, -10])


def test_azimuth_90_is_on_the_right_at_the_given_distance():
    track = film_of(straight(), camera={"azimuth": 90, "elevation": 30, "distance": 6}).track()
    offset = points(track, "camera") - points(track, "rider.center")
    assert np.allclose(offset, [0, 6 * np.cos(np.pi / 6), -3])


def drawn_extent(film, at):
    """The least and greatest column and row that have anything drawn on them."""
    rows, columns = np.nonzero(pixels(film, at)[..., 3] > 128)
    return np.array([[columns.min(), rows.min()], [columns.max() + 1, rows.max() + 1]])


BARE = {"transparent": True, "scenery": "plain", "style": {"shadow": 0}}


@pytest.mark.parametrize("size", ["320x180", "180x320"])
@pytest.mark.parametrize("camera", PRESETS)
def test_presets_keep_the_whole_rider_well_framed(camera, size):
    film = film_of(FIGURE_EIGHT, {"tracks": False}, camera=camera, size=size, **BARE)
    for at in (0, 3, 8.5, 15.9):
        low, high = drawn_extent(film, at) / film.size
        assert low.min() > 0.01
        assert high.max() < 0.99
        assert (high - low).max() > (0.2 if camera == "top" else 0.3)


@pytest.mark.parametrize("riderless", [False, True])
def test_fill_holds_the_drawn_height_without_pumping(riderless):
    rider, camera = {"tracks": False, "riderless": riderless}, {"at": [14, -7], "fill": 0.6}
    film = film_of(FIGURE_EIGHT, rider, camera=camera, size="800x450", **BARE)
    heights = [np.ptp(drawn_extent(film, at)[:, 1]) / 450 for at in np.linspace(0, 16, 12)]
    assert heights == pytest.approx([0.6] * 12, rel=0.05)
    zoom = np.log(film_of(WEAVE, camera={"fill": 0.6}).track()["camera.focal_length"])
    assert np.abs(np.diff(zoom)).max() < 0.002


@pytest.mark.parametrize("camera", [{"at": [10, -25], "fill": 0.8}, "default", "top", "chase"])
def test_several_riders_stay_in_the_picture_as_they_part(camera):
    riders = [{"tape": WEAVE, "name": "a"}, {"tape": straight(5, 3), "name": "b", "yaw": -30}]
    track = Film(rider=riders, camera=camera).track()
    for name in ("a.head", "a.front_contact", "b.head", "b.rear_contact"):
        assert np.all(np.abs(points(track, name, "uv") / SIZE - 0.5) < 0.5)


def test_following_is_steady_through_wobble_noise_a_stop_and_a_reversal():
    random = np.random.default_rng(0)

    def noisy(signal, level):
        return lambda t: signal(t) + random.normal(0, level, len(t))

    channels = {
        "x": noisy(lambda t: 12 * np.sin(t / 3), 0.01),
        "y": noisy(lambda t: 0.03 * np.sin(12 * t), 0.01),
        "yaw": noisy(lambda t: 0.1 * np.sin(12 * t), 0.02),
        "roll": noisy(lambda t: 0.05 * np.sin(12 * t), 0.01),
    }
    track = film_of(tape_of(9, 100, steer=0, **channels), camera="chase").track()
    inner = slice(30, -30)
    assert np.ptp(track["camera.pan"]) < 6
    assert turn_per_frame(track).max() < 0.15
    assert np.abs(np.diff(track["camera.y"], 2)[inner]).max() * 30**2 < 0.5
    lag = track["rider.center.x"] - 12 * np.sin(track["tape_time"] / 3) - 1.05 / 2
    assert np.abs(lag).max() < 0.02


@pytest.mark.parametrize(
    "camera",
    [
        {"at": [10.01, 0], "height": 6},
        {"at": [10, 0.02], "height": 3, "fill": 0.5},
        {"at": [10, -0.3], "height": 12, "aim": "rider.head"},
        {"elevation": 90, "aim": "rider.left_pedal"},
        {"elevation": {"keys": [[0, 10], [2, 90], [4, 10]]}},
        {"at": [10, 0], "height": 9, "tilt": -90},
        {"distance": 0, "fill": 0.5},
        {"on": "rider.head", "aim": "rider.head"},
    ],
)
def test_overhead_and_on_its_subject_it_stays_finite_and_does_not_flip(camera):
    film = film_of(straight(), camera=camera, size="160x90")
    track = film.track()
    assert np.isfinite(points(track, "camera", ["x", "pan", "tilt", "roll", "focal_length"])).all()
    assert turn_per_frame(track).max() < 8
    assert pixels(film, 1.9).std() > 0


def test_a_keyed_dolly_passes_its_keys_without_stopping_and_a_pan_may_be_a_full_turn():
    camera = {
        "at": {"keys": [[0, [0, 5]], [2, [10, 9]], [4, [20, 5]]]},
        "pan": {"keys": [[0, 0], [4, 360]]},
    }
    track = film_of(straight(), camera=camera).track()
    assert points(track, "camera")[60] == pytest.approx([10, 9, -1.5])
    speed = np.linalg.norm(np.diff(points(track, "camera"), axis=0), axis=1) * 30
    assert speed[0] < 0.5
    assert speed[60] > 4
    assert turn_per_frame(track).sum() == pytest.approx(360, abs=0.5)


def test_named_cameras_come_from_a_file_and_can_be_changed(tmp_path):
    (tmp_path / "c.toml").write_text("[cameras.far]\nat = [0, 30]\nfill = 0.4\n")
    camera = {"use": "far", "focal_length": 80}
    track = film_of(cameras=tmp_path / "c.toml", camera=camera, fps=1).track()
    assert (track["camera.y"][0], track["camera.focal_length"][0]) == (30, 80)


def test_iso_axes_mirror_places_and_tapes_alike():
    camera = {"at": [5, 8], "pan": -90, "tilt": 0}
    track = film_of(axes="iso", camera=camera, rider={"at": [0, 1]}, fps=1).track()
    assert (track["camera.y"][0], track["camera.pan"][0]) == (-8, pytest.approx(90))
    assert track["rider.rear_contact.y"][-1] < -4
