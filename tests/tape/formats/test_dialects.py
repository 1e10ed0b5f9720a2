"""Tables whose names, units and axes are those of the program that wrote them."""

from pathlib import Path

import numpy as np
import pytest

from cinema.tape.formats.detect import read_table
from tests.support import CASES, read

# SUMO wrote these, of one bicycle and one walker.
OWN_XML, OWN_CSV, CONVERTED = (
    Path(__file__).parent / f"sumo_{name}" for name in ("own.xml", "own.csv", "xml2csv.csv")
)
POSES = [(100 + n / 10, n / 2, 2, 0, 0.6, 0, 0, 0.8) for n in range(30)]


def named(table):
    return {column.name: column for column in table.columns}


def contents(path):
    table = read_table(path)
    assert table.conventions.locates_front
    return {c.name: (c.values if c.labels is None else c.labels).tolist() for c in table.columns}


def written(tmp_path, header, rows, mark=","):
    lines = [header, *(mark.join(map(str, row)) for row in rows)]
    (tmp_path / "t").write_text("\n".join(lines) + "\n")
    return read_table(tmp_path / "t")


def test_vehiclesim():
    path = CASES / "vehiclesim-names.csv"
    tape = read(path)
    assert (tape["x"][-1], tape["speed"][0]) == pytest.approx((20, 5))
    assert np.degrees(np.abs(tape["pitch"])) == pytest.approx(0.5)
    assert np.degrees(tape["roll"].max()) == pytest.approx(0.2, abs=0.01)
    assert read(path, columns={"x": "Xo"})["x"][-1] == pytest.approx(20)


def test_a_vehiclesim_run_that_turns_has_y_to_the_left(tmp_path):
    table = written(tmp_path, "Time,Xo,Yo,Yaw,Vx", [(n, 5 * n, n, 11, 18) for n in range(5)])
    assert table.conventions.is_iso


def test_stated_units_beat_a_dialects(tmp_path):
    table = written(tmp_path, "Time,Xo,Yo,Roll_E (rad),Vx", [(n, n, 0, 0, 1) for n in range(5)])
    assert (named(table)["roll"].unit, named(table)["Vx"].unit) == ("rad", "km/h")


@pytest.mark.parametrize(
    ("header", "mark"),
    [
        ("", " "),
        ("# ground truth trajectory\n# timestamp tx ty tz qx qy qz qw", " "),
        (
            "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_x [], q_RS_y [], "
            "q_RS_z [], q_RS_w []",
            ",",
        ),
        (
            "%time,"
            + ",".join(
                [f"field.pose.position.{a}" for a in "xyz"]
                + [f"field.pose.orientation.{a}" for a in "xyzw"]
            ),
            ",",
        ),
    ],
)
def test_poses(tmp_path, header, mark):
    table = written(tmp_path, header, POSES, mark)
    found = [named(table)[name].values for name in ("x", "y", "z", "qx", "qy", "qz", "qw")]
    assert np.transpose(found) == pytest.approx(np.array(POSES)[:, 1:])
    assert table.conventions.is_iso


def test_eight_other_columns_are_no_poses(tmp_path):
    assert "qw" not in named(written(tmp_path, "", [(*pose[:7], 3) for pose in POSES]))


def test_a_ros_imu():
    found = named(read_table(CASES / "quaternion-ros-imu.csv"))
    assert np.degrees(2 * np.arcsin(found["qx"].values.max())) == pytest.approx(15, abs=0.01)
    assert found["time"].unit == "ns"


def test_a_ros_imu_without_orientation_has_rates_at_its_own_stamps(tmp_path):
    fields = ["header.stamp", "header.frame_id", *(f"orientation.{a}" for a in "xyzw")]
    fields += [f"angular_velocity.{a}" for a in "xyz"]
    rows = [(n * n + 50, n + 1, "imu", 0, 0, 0, 0, 1, 2, 3) for n in range(9)]
    found = named(written(tmp_path, "%time," + ",".join(f"field.{f}" for f in fields), rows))
    assert "qw" not in found
    assert [found[name].values[-1] for name in ("time", "roll_rate", "yaw_rate")] == [9, 1, 3]


@pytest.mark.parametrize(
    ("csv", "xml"),
    [
        (CASES / "sumo-left-turn.csv", CASES / "sumo-left-turn.xml"),
        (OWN_CSV, OWN_XML),
        (CONVERTED, OWN_XML),
    ],
)
def test_sumo_csv_equals_its_xml(csv, xml):
    assert contents(csv) == contents(xml)
    assert set(contents(csv)["type"]) == {"bike", "person"}


@pytest.mark.parametrize("prefix", ["person_", ""])
def test_sumo_with_other_headers_and_its_own_type_of_person(tmp_path, prefix):
    text = OWN_CSV.read_text().replace("vehicle_", prefix).replace("DEFAULT_PEDTYPE", "adult")
    (tmp_path / "t").write_text(text if prefix else text.replace("timestep_", ""))
    assert contents(tmp_path / "t") == contents(OWN_XML)


def test_sumo_in_degrees():
    tape = read(CASES / "sumo-geo.csv")
    length = np.hypot(np.diff(tape["x"]), np.diff(tape["y"])).sum()
    assert length == pytest.approx(5 * tape.end, rel=0.1)


def test_a_sumo_vehicle_has_only_its_type():
    kinds = contents(CASES / "sumo-names.xml")["type"][:5]
    assert kinds == ["bike", "truck", "passenger", "bus", "motorcycle"]
