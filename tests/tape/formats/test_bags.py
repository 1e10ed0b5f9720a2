"""Bags that rosbags wrote, of a ride whose every value is known as a function of time."""

import dataclasses
import shutil
import sys

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from cinema.batch.folders import files_in
from cinema.errors import InputError
from cinema.files.parcels import Parcel, reading_through
from cinema.tape.columns.names import meaning_of
from cinema.tape.formats.detect import read_table
from cinema.tape.formats.findings import Damage
from cinema.tape.formats.ros.bags import BagFinding
from tests.support import read
from tests.support import table as csv_columns

typesys = pytest.importorskip("rosbags.typesys")
rosbag1, rosbag2 = (pytest.importorskip(f"rosbags.rosbag{n}") for n in (1, 2))

EPOCH, SECONDS, SPEED, RADIUS = 1_700_000_000, 4, 5.0, 20.0
TURN = SPEED / RADIUS
ROLL = -np.arctan(SPEED * TURN / 9.81)  # It turns left.
STEER = 0.05


def quaternion(yaw, roll):
    return dict(zip("xyzw", Rotation.from_euler("ZX", [yaw, roll]).as_quat(), strict=True))


def position(t, scale=1):
    return {"x": scale * RADIUS * np.sin(TURN * t), "y": scale * RADIUS * (1 - np.cos(TURN * t))}


def pose(t, roll=ROLL, scale=1):
    return {"position": position(t, scale), "orientation": quaternion(TURN * t, roll)}


def odometry(t, roll=ROLL):
    return {"pose": {"pose": pose(t, roll)}, "twist": {"twist": {"linear": {"x": SPEED}}}}


def imu(t):
    rates = {"y": TURN * np.sin(ROLL), "z": TURN * np.cos(ROLL)}
    return {"orientation": quaternion(1 + TURN * t, ROLL), "angular_velocity": rates}


def joints(t):
    names = ["fork_suspension", "gimbal_pitch", "steering_joint"]
    return {"name": names, "position": np.array([0.01, t, STEER + t / 1000])}


def topic(name, kind, rate, fields, start=0.0, end=SECONDS, stamp=lambda t: EPOCH + t):
    kind = kind.replace("/", "_msgs/msg/")
    return [(t, name, kind, stamp(t), fields(t)) for t in np.arange(start, end, 1 / rate)]


ODOMETRY = topic("/odom", "nav/Odometry", 20, odometry)
IMU = topic("/imu", "sensor/Imu", 50, imu)
JOINTS = topic("/joint_states", "sensor/JointState", 7, joints, start=0.013)


def message(store, kind, stamp, given):
    """With zeros for the fields that are not given."""
    if kind.endswith("/Time"):
        return store.types[kind](*divmod(round(stamp * 1e9), 10**9))
    fields = {}
    for name, (node, detail) in store.fielddefs[kind][1]:
        if node.name == "NAME":
            fields[name] = message(store, detail, stamp, given.get(name, {}))
        elif node.name == "BASE":
            fields[name] = given.get(name, "" if detail[0] == "string" else 0)
        elif name == "transforms":
            fields[name] = [message(store, detail[0][1], stamp, one) for one in given[name]]
        else:
            fields[name] = given.get(name, np.zeros(detail[1], "u1" if name == "data" else float))
    return store.types[kind](**fields)


def write(folder, messages, form="mcap", packing=None, definition=None):
    store = typesys.get_typestore(typesys.Stores["ROS1_NOETIC" if form == "bag" else "LATEST"])
    folder.mkdir(parents=True, exist_ok=True)
    if form == "bag":
        tf = "geometry_msgs/TransformStamped[] transforms"
        store.register(typesys.get_types_from_msg(tf, "tf2_msgs/msg/TFMessage"))
        writer = rosbag1.Writer(path := folder / "ride.bag")
        if packing:
            writer.set_compression(writer.CompressionFormat[packing])
        writer.chunk_threshold = 20_000
    else:
        plugin = rosbag2.StoragePlugin["MCAP" if form == "mcap" else "SQLITE3"]
        writer = rosbag2.Writer(path := folder / "ride", version=9, storage_plugin=plugin)
        if packing:
            writer.set_compression(rosbag2.CompressionMode[packing], rosbag2.CompressionFormat.ZSTD)
    serialize = store.serialize_ros1 if form == "bag" else store.serialize_cdr
    options = {"msgdef": definition, "md5sum": "0"} if definition else {"typestore": store}
    with writer:
        connections = {}
        for t, name, kind, stamp, fields in sorted(messages, key=lambda m: m[0]):
            if name not in connections:
                connections[name] = writer.add_connection(name, kind, **options)
            content = serialize(message(store, kind, stamp, fields), kind)
            writer.write(connections[name], round((EPOCH + t + 0.004) * 1e9), content)
    return path


def samples(table, name):
    """When a column was measured, and what."""
    (column,) = (column for column in table.columns if column.name == name)
    time = table.columns[0].values + (0 if column.lags is None else column.lags)
    known = np.isfinite(column.values)
    return time[known], column.values[known]


def kinds(table):
    return {finding.kind for finding in table.findings}


@pytest.mark.parametrize(
    ("form", "packing"),
    [
        *(("bag", packing) for packing in (None, "BZ2", "LZ4")),
        *(("db3", packing) for packing in (None, "FILE", "MESSAGE")),
        *(("mcap", packing) for packing in (None, "FILE", "STORAGE")),
    ],
)
def test_every_sample_keeps_its_time(tmp_path, form, packing):
    table = read_table(write(tmp_path, ODOMETRY + IMU + JOINTS, form, packing))
    assert (table.rows, table.conventions.is_iso) == (len(IMU), True)
    assert kinds(table) == {BagFinding.TOPICS_TAKEN}
    time, y = samples(table, "y")
    assert time == pytest.approx([m[0] for m in ODOMETRY], abs=1e-6)
    assert y == pytest.approx(position(time)["y"], abs=1e-5)
    attitude = np.column_stack([samples(table, f"q{axis}")[1] for axis in "xyzw"])
    yaw, _, roll = Rotation.from_quat(attitude).as_euler("ZYX").T
    assert (yaw, roll) == (pytest.approx(TURN * time, abs=1e-6), pytest.approx(ROLL))
    time, steer = samples(table, "steer")
    assert (len(time), steer) == (len(JOINTS), pytest.approx(STEER + time / 1000))
    assert samples(table, "speed")[1] == pytest.approx(SPEED)
    assert samples(table, "yaw_rate")[1] == pytest.approx(TURN * np.cos(ROLL))
    spares = [column.name for column in table.columns if "." in column.name]
    assert {"spare/imu.qw", "spare/joint_states.gimbal_pitch"} <= set(spares)
    assert not any(map(meaning_of, spares))


def test_wheel_odometry_takes_its_lean_from_the_imu(tmp_path):
    flat = topic("/odom", "nav/Odometry", 20, lambda t: odometry(t, roll=0))
    table = read_table(write(tmp_path, flat + IMU))
    time, yaw = samples(table, "yaw")
    assert yaw == pytest.approx(TURN * time, abs=1e-6)
    assert samples(table, "roll")[1] == pytest.approx(ROLL)
    assert "qw" not in [column.name for column in table.columns]


def test_no_orientation_no_fix_and_a_command(tmp_path):
    unknown = {"orientation_covariance": np.r_[-1.0, np.zeros(8)]}
    gyro = topic("/imu", "sensor/Imu", 50, lambda t: imu(t) | unknown)
    command = topic("/cmd_vel", "geometry/Twist", 10, lambda t: {"linear": {"x": 3.0}})
    table = read_table(write(tmp_path, gyro + command, "bag"))
    assert [c.name for c in table.columns] == ["time", "roll_rate", "yaw_rate", "speed"]
    assert BagFinding.COMMANDED_SPEED in kinds(table)

    def fix(t):
        return {
            "status": {"status": -1 if t < 1 else 0},
            "latitude": 52.0,
            "longitude": 4 + t / 1e4,
        }

    table = read_table(write(tmp_path, gyro + command + topic("/fix", "sensor/NavSatFix", 1, fix)))
    assert samples(table, "latitude")[1].tolist() == [0, 52, 52, 52]
    assert "speed" not in [column.name for column in table.columns]


@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: 0,
        lambda t: 77,
        lambda t: 300 + t,
        lambda t: 0 if 1 < t < 1.5 else EPOCH + t,
        lambda t: 5 if 1 < t < 1.1 else EPOCH + t,
    ],
    ids=["unset", "stuck", "since boot", "partly unset", "one wild"],
)
def test_bad_stamps_yield_to_the_time_of_recording(tmp_path, stamp):
    steering = topic("/joint_states", "sensor/JointState", 7, joints, start=0.013, stamp=stamp)
    time, _ = samples(read_table(write(tmp_path, ODOMETRY + steering)), "steer")
    assert time == pytest.approx([m[0] for m in JOINTS], abs=0.005)


def test_a_slow_simulation_runs_on_its_own_clock(tmp_path):
    speed = topic("/vel", "geometry/Twist", 10, lambda t: {"linear": {"x": 1 + t}})
    poses = topic("/p", "geometry/PoseStamped", 20, lambda t: {"pose": pose(t)}, stamp=lambda t: t)
    slowed = [(3 * t, *rest) for t, *rest in speed + poses]
    time, values = samples(read_table(write(tmp_path, slowed)), "speed")
    assert (time[-1], values) == (pytest.approx(3.9, abs=1e-3), pytest.approx(1 + time, abs=1e-3))


def test_rows_go_on_after_the_fastest_topic_stops(tmp_path):
    table = read_table(write(tmp_path, ODOMETRY + topic("/imu", "sensor/Imu", 200, imu, end=1)))
    assert len(samples(table, "x")[0]) == len(ODOMETRY)


@pytest.mark.parametrize("form", ["bag", "mcap"])
def test_tf_is_followed_down_to_the_body(tmp_path, form):
    def link(parent, child, **transform):
        return {"header": {"frame_id": parent}, "child_frame_id": child, "transform": transform}

    def links(t):
        upright = quaternion(TURN * t, 0)
        return {
            "transforms": [
                link("map", "odom", rotation={"w": 1}),
                link("odom", "base_footprint", translation=position(t), rotation=upright),
                link("base_footprint", "base_link", rotation=quaternion(0, ROLL)),
            ]
        }

    table = read_table(write(tmp_path, topic("/tf", "tf2/TFMessage", 20, links), form))
    time, x = samples(table, "x")
    assert x == pytest.approx(position(time)["x"], abs=1e-5)
    assert samples(table, "qx")[1] == pytest.approx([quaternion(TURN * t, ROLL)["x"] for t in time])


def test_the_advice_takes_the_other_pose(tmp_path, cli):
    def poses(name, scale):
        return topic(name, "geometry/PoseStamped", 20, lambda t: {"pose": pose(t, 0, scale)})

    path = write(tmp_path, poses("/goal", 3) + poses("/slam", 2) + poses("/ground_truth", 1))
    (cure,) = (f.cure for f in read_table(path).findings if f.kind is BagFinding.OTHER_POSE)
    for flags, scale in (((), 1), (cure.flags, 2)):
        cli("convert", path, "-o", f"{scale}.csv", *flags)
        columns = csv_columns(tmp_path / f"{scale}.csv")
        assert columns["x"] == pytest.approx(position(columns["time"], scale)["x"], abs=1e-3)


@pytest.mark.parametrize(
    ("form", "packing"), [("bag", None), ("bag", "LZ4"), ("mcap", None), ("db3", None)]
)
def test_a_bag_that_is_cut_off_gives_what_is_whole(tmp_path, form, packing):
    path = write(tmp_path, ODOMETRY + IMU, form, packing)
    path = next(path.glob(f"*.{form}")) if path.is_dir() else path
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 7 // 10])
    table = read_table(path)
    time, x = samples(table, "x")
    assert Damage.CUT_SHORT in kinds(table)
    assert SECONDS / 3 < time[-1] < SECONDS * 0.9
    assert x == pytest.approx(position(time)["x"], abs=1e-5)


def test_a_damaged_chunk_ends_the_ride(tmp_path):
    path = write(tmp_path, ODOMETRY + IMU, "bag", "BZ2")
    before, _, after = path.read_bytes().rpartition(b"1AY&SY")
    path.write_bytes(before + b"broken" + after)
    table = read_table(path)
    assert Damage.CUT_SHORT in kinds(table)
    assert len(IMU) / 2 < table.rows < len(IMU)


def test_a_folder_of_several_files_is_one_ride_in_a_batch_and_in_a_parcel(tmp_path, cli):
    flat = topic("/odom", "nav/Odometry", 20, lambda t: odometry(t, roll=0))
    bag = write(tmp_path / "bags", flat[:40])
    next(write(tmp_path / "rest", flat[40:]).glob("*.mcap")).rename(bag / "ride_1.mcap")
    assert list(files_in(tmp_path / "bags", tmp_path / "films")) == [bag]
    cli("batch", tmp_path / "bags", "-o", "films", "--size", "64x48", "--fps", "1")
    assert len(list((tmp_path / "films").glob("ride.*"))) >= 1
    with reading_through(parcel := Parcel(tmp_path, tmp_path, tmp_path / "data")):
        read_table(bag)
    shutil.rmtree(bag)
    with reading_through(dataclasses.replace(parcel, local_data=tmp_path / "data")):
        assert read_table(bag).rows == len(flat)


def test_a_bags_own_definitions_are_not_used(tmp_path):
    assert read_table(write(tmp_path, ODOMETRY, "bag", definition="not a definition")).rows == 80


def test_refusals(tmp_path, monkeypatch):
    def pictures(size):
        return topic("/camera", "sensor/Image", 1, lambda t: {"data": np.zeros(size, "u1")})

    with pytest.raises(InputError, match=r"no topic .* /camera \(sensor_msgs/msg/Image\)"):
        read(write(tmp_path / "small", pictures(9)))
    with pytest.raises(InputError, match="limit"):
        read(path := write(tmp_path / "large", pictures(15_000_000), "mcap", "STORAGE"))
    monkeypatch.setitem(sys.modules, "rosbags.typesys", None)
    with pytest.raises(InputError, match=r'pip install "\.\[ros\]"'):
        read(path)
