"""What must hold of every vehicle, and of one that is written from the manual alone."""

import re

import numpy as np
import pytest

import cinema
from cinema.drawing.shapes import Kind
from cinema.film.reel import Reel
from cinema.geometry.transforms import to_local, transform_point
from cinema.rig.rig import Cue
from cinema.vehicle.files import stated_bicycle
from tests.support import ROOT, film_of, pixels, simulate, tape_of

# The most roll, steer and rider's lean, in degrees.
TWO_WHEELERS = {
    "bicycle": (55, 60, 25),
    "motorcycle": (62, 35, 35),
    "scooter": (45, 60, 25),
    "cargo-bike": (45, 50, 25),
    "robot": (45, 60, 0),
}
OTHER_SIZES = {
    "bicycle": "benchmark",
    "motorcycle": "w=1.62 caster=30 rR=0.33",
    "scooter": "w=1.05 rR=0.15 rF=0.15",
    "cargo-bike": "w=2.25",
    "robot": "w=0.25 c=0.015 rR=0.05 rF=0.05",
}
CARS = ("car", "van", "bus", "truck")
TOML_BLOCKS = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/vehicles.md").read_text(), re.DOTALL)


def rig_of(tape, **rider):
    return Reel(film_of(tape, rider)).stage.actors["rider"].rig


def random_tape(vehicle, seed, **settings):
    random = np.random.default_rng(seed)

    def wave(most):
        rate, phase = random.uniform(0.7, 2.5), random.uniform(0, 7)
        return lambda t: most * np.clip(1.15 * np.sin(rate * t + phase), -1, 1)

    roll, steer, lean = np.radians(TWO_WHEELERS[vehicle])
    speed = wave(18)
    channels = {"roll": wave(roll), "steer": wave(steer), "rider_lean": wave(lean)}
    channels |= {"front_suspension": wave(0.1), "rear_suspension": wave(0.1)}
    settings |= {"vehicle": vehicle, "angles": "rad", "axes": "sae"}
    settings["columns"] = {name: name for name in ("roll", "steer", "rider_lean")}
    return tape_of(14, 100, settings, speed=lambda t: 22 + speed(t), **channels)


def lowest(rig, pose, link):
    """The z of the lowest point of all that is drawn on a link."""
    shapes = (s for part in rig.parts({}) if part.link == link for s in part.drawing.shapes)
    spheres = np.vstack([shape.points for shape in shapes if shape.kind != Kind.STROKE])
    return (transform_point(pose.parts[link][:, None], spheres[:, :3])[..., 2] + spheres[:, 3]).max(
        1
    )


@pytest.mark.parametrize("vehicle", TWO_WHEELERS)
@pytest.mark.parametrize(("is_resized", "height"), [(0, None), (1, None), (0, 1.55), (0, 1.95)])
def test_hands_and_feet_hold_and_tires_touch(vehicle, is_resized, height):
    settings = {"bicycle": OTHER_SIZES[vehicle]} if is_resized else {}
    rig = rig_of(
        random_tape(vehicle, [is_resized, int(100 * (height or 0))], **settings), height=height
    )
    pose = rig.pose(np.linspace(0, 14, 431))
    marks = pose.landmarks
    for side in ("left", "right"):
        assert marks[f"{side}_hand"] == pytest.approx(marks[f"{side}_grip"], abs=5e-4)
        assert marks[f"{side}_foot"] == pytest.approx(marks[f"{side}_pedal"], abs=5e-4)
    for wheel in ("rear", "front"):
        assert marks[f"{wheel}_contact"][:, 2] == pytest.approx(0, abs=1e-3)
        assert pose.parts[f"{wheel}_wheel"][:, :3, 3] == pytest.approx(
            marks[f"{wheel}_hub"], abs=3e-4
        )
        if vehicle != "bicycle":  # Its contact is that of a thin disc, as in the Whipple model.
            assert lowest(rig, pose, f"{wheel}_wheel") == pytest.approx(0, abs=1e-3)


def test_a_fat_tire_holds_its_hub_higher_than_a_thin_one():
    track = film_of(
        tape_of(roll=0.9, speed=20, steer=0, settings={"vehicle": "motorcycle"})
    ).track()
    assert -track["rider.rear_hub.z"] == pytest.approx(
        0.08 + (0.315 - 0.08) * np.cos(0.9), abs=2e-4
    )


def test_a_motorcyclist_tucks_at_speed_and_hangs_off():
    def marks(**channels):
        rig = rig_of(tape_of(roll=0, steer=0, settings={"vehicle": "motorcycle"}, **channels))
        return {name: at[0] for name, at in rig.pose(np.array([2.0])).landmarks.items()}

    slow, fast, hanging = marks(speed=12), marks(speed=47), marks(speed=12, rider_lean=0.45)
    assert fast["head"][2] > slow["head"][2] + 0.12
    assert hanging["right_hip"][1] > slow["right_hip"][1] + 0.1
    assert hanging["right_knee"][1] > slow["right_knee"][1] + 0.15


def test_a_knee_skims_the_ground_and_never_goes_through():
    channels = {"roll": lambda t: np.radians(15 * t), "rider_lean": 0.45, "speed": 30, "steer": 0}
    rig = rig_of(tape_of(settings={"vehicle": "motorcycle", "angles": "rad"}, **channels))
    heights = -rig.pose(np.linspace(0, 4, 81)).landmarks["right_knee"][:, 2]
    assert 0.06 < heights.min() < 0.09


@pytest.mark.parametrize("vehicle", [*TWO_WHEELERS, *CARS])
def test_front_and_rear_are_the_ends_of_what_is_drawn(vehicle):
    rig = rig_of(simulate(vehicle=vehicle, rider={"commands": "speed 3"}))
    pose = rig.pose(np.zeros(1))
    shapes = [(part.link, shape) for part in rig.parts({}) for shape in part.drawing.shapes]
    x = np.concatenate(
        [transform_point(pose.parts[link][0], s.points[:, :3])[:, 0] for link, s in shapes]
    )
    radii = np.concatenate([shape.points[:, 3] for _, shape in shapes])
    ends = pose.landmarks["rear"][0, 0], pose.landmarks["front"][0, 0]
    assert ends == pytest.approx(((x - radii).min(), (x + radii).max()), abs=0.04)


@pytest.mark.parametrize("vehicle", CARS)
def test_a_cars_wheels_all_roll_where_they_go_and_its_lights_show_braking(vehicle):
    commands = ["speed 5", "radius 14 after 5", "wait 5", "speed 0 after 8"]
    rig = rig_of(simulate(vehicle=vehicle, rider={"commands": commands}))
    times = np.array([3, 3.01, 7.5])
    pose = rig.pose_together([(rig, Cue(times, 0 * times, None))])
    for link in (f"{side}_{end}_wheel" for side in ("left", "right") for end in ("front", "rear")):
        before, after, _ = pose.parts[link]
        step = to_local(before, after[:3, 3])
        assert abs(step[1]) < np.radians(1) * np.linalg.norm(step)
    lights = [part.opacity(pose).tolist() for part in rig.parts({}) if part.when == "braking"]
    assert lights
    assert all(lit == [0, 0, 1] for lit in lights)
    assert pose.landmarks["left_hand"] == pytest.approx(pose.landmarks["left_grip"], abs=1e-3)


@pytest.mark.parametrize(("vehicle", "length", "width"), [("car", 3.6, 1.6), ("bus", 18, 2.5)])
def test_a_car_has_the_size_that_it_is_given(vehicle, length, width):
    rider = {"vehicle": vehicle, "length": length, "width": width, "commands": "speed 3"}
    tape = simulate(rider=rider)
    track = film_of(tape, fps=1).track()
    assert track["rider.front.x"] - track["rider.rear.x"] == pytest.approx(length)
    assert tape.bicycle.width == pytest.approx(width)


def test_the_cargo_bikes_rod_stays_on_its_arm():
    rig = rig_of(random_tape("cargo-bike", 3))
    pose = rig.pose(np.linspace(0, 14, 99))
    ((name, rod),) = ((name, joint) for name, joint in rig.fit.joints.items() if joint.toward)
    other, end = rod.toward
    on_arm = transform_point(pose.parts[other], end - rig.fit.origin(other))
    assert transform_point(pose.parts[name], end - rod.origin) == pytest.approx(on_arm, abs=0.012)


def test_a_rate_column_spins_the_reaction_wheel():
    columns = {"roll": 0.0, "reaction_wheel_rate (rpm)": lambda t: 30 + 0 * t}
    pose = rig_of(tape_of(settings={"vehicle": "robot"}, **columns)).pose(np.array([0, 0.5]))
    before, after = pose.parts["reaction_wheel"][:, :3, :3]
    assert after @ before.T == pytest.approx(np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]]), abs=1e-6)


def test_the_manuals_flag_is_raised_by_its_column(tmp_path):
    (tmp_path / "flagged.toml").write_text(TOML_BLOCKS[0])
    (tmp_path / "flag.toml").write_text("[[solid]]\nspheres = [[0, 0, 0, 0.02], [0, 0, -1, 0.02]]")
    settings = {"vehicle": tmp_path / "flagged.toml"}
    tape = tape_of(speed=5, roll=0, steer=0, signal=lambda t: 10 * t, settings=settings)
    mast = rig_of(tape).pose(np.array([3.0])).parts["mast"][0]
    assert transform_point(mast, [0, 0, -1]) == pytest.approx(
        [15 - 0.1 + 0.5, 0, -0.345 - 0.45 - np.sqrt(0.75)], abs=1e-6
    )
    assert "no column named signal" in str(tape_of(speed=5, steer=0, settings=settings).notices)


def test_the_manuals_tandem_is_filmed(tmp_path):
    (tmp_path / "tandem.toml").write_text(TOML_BLOCKS[1])
    (tmp_path / "tubes.toml").write_text(TOML_BLOCKS[2])
    tape = cinema.read_tape("errand", vehicle=tmp_path / "tandem.toml")
    parts = rig_of(tape).pose(np.linspace(3, 8, 9)).parts
    local = {name: to_local(parts["chassis"], at[:, :3, 3]) for name, at in parts.items()}
    assert local["right_foot"] - local["stoker_right_foot"] == pytest.approx(
        np.tile([0.72, 0, 0], (9, 1)), abs=0.01
    )
    assert np.ptp(local["stoker_left_hand"], axis=0).max() < 1e-6
    both, bare = (film_of(tape, {"riderless": r}, size="320x180") for r in (False, True))
    assert (pixels(both, 5) != pixels(bare, 5)).any(axis=-1).sum() > 1500


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (
            '[joints.a]\nparent = "frok"',
            'joints.a: parent: there is no joint named "frok". Did you',
        ),
        ('[joints.a]\nparent = "b"\n[joints.b]\nparent = "a"', "lead in a circle"),
        ('[joints.a]\nturn = "x"\nslide = "y"', "only one of these"),
        ('[joints.a]\nat = "sadle"', 'joints.a: there is no anchor named "sadle"'),
        ("[joints.a]\naxis = [0, 0, 0]", "joints.a.axis"),
        ('[parts.a]\non = "fork"', "parts.a: it has no drawing"),
        ('[parts.a]\ndrawing = "lost.toml"', "lost.toml"),
        ('[anchors]\na = "b"\nb = "a"', "measured from itself"),
        ('[riders.b]\nseat = "saddle"', "riders.b: they have nothing to hold"),
        ("[dimensions]\nwheelbase = 1800", "Give it in meters"),
        ("[tires]\nfrictoin = 1", "Did you mean"),
    ],
)
def test_a_faulty_vehicle_is_told_with_its_place(tmp_path, text, complaint):
    (path := tmp_path / "mine.toml").write_text(f'base = "bicycle"\n{text}')
    with pytest.raises(cinema.InputError, match=re.escape(complaint)):
        pixels(film_of(cinema.read_tape("lane-change", vehicle=path), size="64x36"))


def test_a_copy_of_a_built_in_vehicle_is_that_vehicle(tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        (ROOT / "drawings/vehicles/scooter.toml").read_text()
    )
    tapes = (cinema.read_tape("errand", vehicle=vehicle) for vehicle in ("scooter", path))
    built_in, copy = (pixels(film_of(tape, size="160x90"), 5) for tape in tapes)
    assert (built_in == copy).all()


def test_a_smaller_robot_is_lighter_by_the_cube():
    whole, half = (stated_bicycle("robot", size) for size in (None, "w=0.31 rR=0.07 rF=0.07"))
    assert dict(half.masses)["mB"] == pytest.approx(dict(whole.masses)["mB"] / 8)
    assert half.cg == pytest.approx(whole.cg / 2)


@pytest.mark.parametrize(
    ("sizes", "height"), [("w=1.2 rR=0.25 rF=0.33", 1.75), ("w=0.88", 1.3), ("w=0.88", 2.0)]
)
def test_a_scooters_bars_stay_at_its_riders_hips(sizes, height):
    tape = tape_of(speed=5, roll=0, settings={"vehicle": "scooter", "bicycle": sizes})
    at = rig_of(tape, height=height).pose(np.array([1.0])).landmarks
    assert abs(at["right_grip"][0, 2] - at["right_hip"][0, 2]) < 0.08 * height


def test_the_ground_stays_level_under_a_stoppie():
    def pitch(time):
        return np.interp(time, [1, 2, 3], [0, -0.35, 0])

    tape = tape_of(speed=10, roll=0, pitch=pitch, settings={"vehicle": "motorcycle"})
    ground = Reel(film_of(tape)).stage.grounds.terrain.z_at(np.array([[20.0, 0], [21.4, 0]]))
    assert (tape["z"].min() < -0.4, ground) == (True, pytest.approx(0, abs=1e-3))


def test_the_manuals_trailer_runs_inside_a_turn_and_is_framed(tmp_path):
    (hitch,) = re.findall(r"`(hitch = .*?)`", (ROOT / "docs/vehicles.md").read_text())
    (tmp_path / "box.toml").write_text("[[box]]\ncorners = [[-2, -0.4, 0], [-0.6, 0.4, -0.4]]")
    parts = '[parts]\nbox = { drawing = "box.toml", on = "hitch" }'
    (tmp_path / "tow.toml").write_text(
        f'base = "bicycle"\naxes = "iso"\n[joints]\n{hitch}\n{parts}'
    )
    circle = {"x": lambda t: 4 * np.sin(t), "y": lambda t: 4 - 4 * np.cos(t), "yaw": lambda t: t}
    rig = rig_of(tape_of(**circle, roll=0, settings={"vehicle": tmp_path / "tow.toml"}))
    pose = rig.pose(np.array([3.5]))
    axle, corner = transform_point(pose.parts["hitch"][0], np.array([[-1.2, 0, 0], [-2, 0.4, 0]]))
    assert np.hypot(axle[0], axle[1] - 4) == pytest.approx(np.sqrt(4**2 - 1.2**2), abs=0.01)
    assert np.linalg.norm(rig.outline(pose)[0, :, :3] - corner, axis=1).min() < 1e-6
    assert rig.size.length == pytest.approx(2 + rig.fit.bicycle.front[0])


@pytest.mark.parametrize(("vehicle", "is_inside"), [("bus", True), ("bicycle", False)])
def test_a_camera_inside_a_vehicle_is_told_of(cli, vehicle, is_inside):
    told = cli("still", "slalom", "--at", 4, "--vehicle", vehicle, "--size", "64x36").err
    assert ("the camera is inside" in told) == is_inside
