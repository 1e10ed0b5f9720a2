import sys

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from cinema.errors import InputError
from cinema.tape.formats.detect import read_table
from cinema.tape.formats.findings import Damage
from tests.support import CASES, read

TIME = np.arange(40) / 20
ROLL, STEER = 0.1 * np.sin(3 * TIME), 0.04 * np.sin(3 * TIME)
VERSIONS = pytest.mark.parametrize("version", ["v7", "v7.3"])


@pytest.fixture
def matio():
    return pytest.importorskip("matio")


def columns(path):
    return {column.name: column for column in read_table(path).columns}


def test_version_4():
    tape = read(CASES / "matlab-v4.mat")
    assert tape.time[-1] == pytest.approx(4.9)
    assert np.degrees(tape.channels["roll"].max()) == pytest.approx(5.73, abs=0.005)


@pytest.mark.parametrize("name", ["simulink-structure", "cell-names-5", "cell-names-7.3"])
def test_signals_are_named_by_their_labels(name):
    tape = read(CASES / f"{name}.mat")
    assert tape.time == pytest.approx(TIME)
    assert tape.channels["roll"] == pytest.approx(ROLL)
    assert tape.channels["steer"] == pytest.approx(STEER)


@VERSIONS
def test_structures_of_several_blocks_and_dimensions(tmp_path, matio, version):
    signals = np.empty((1, 2), [("values", object), ("label", object)])
    signals[0, 0] = (ROLL.reshape(1, 1, -1), "<roll>")
    signals[0, 1] = (np.column_stack([5 * TIME, TIME]), "position")
    variables = {
        "scope": {"time": TIME, "signals": signals},
        "steer": {"time": np.empty((0, 0)), "signals": {"values": STEER, "label": ""}},
        "gains": np.arange(3.0),
    }
    matio.save_to_mat(tmp_path / "a.mat", variables, version=version)
    found = columns(tmp_path / "a.mat")
    for name, values in {"time": TIME, "roll": ROLL, "steer": STEER, "x": 5 * TIME}.items():
        assert found[name].values == pytest.approx(values)


def test_signals_on_their_own_clocks_but_not_two_runs(tmp_path):
    slow = np.arange(0.01, 2, 0.3)
    savemat(tmp_path / "a.mat", {"a": {"t": TIME, "roll": ROLL}, "b": {"t": slow, "v": 5 + slow}})
    found = columns(tmp_path / "a.mat")
    known = np.isfinite(found["v"].values)
    assert (TIME + found["v"].lags)[known] == pytest.approx(slow)
    assert found["v"].values[known] == pytest.approx(5 + slow)
    for other in ({"t": slow, "roll": slow}, {"v": slow}, {"t": slow + 100, "v": slow}):
        savemat(tmp_path / "a.mat", {"a": {"t": TIME, "roll": ROLL}, "b": other})
        with pytest.raises(InputError, match="40 rows"):
            read_table(tmp_path / "a.mat")


@VERSIONS
@pytest.mark.filterwarnings("ignore:duration_to_mat")
@pytest.mark.parametrize("clock", ["column", "durations", "dates"])
def test_tables_and_timetables(tmp_path, matio, version, clock):
    frame = pd.DataFrame({"roll": np.degrees(ROLL), "steer": STEER})
    if clock == "column":
        frame["t"] = TIME
    else:
        frame.index = pd.to_timedelta(TIME, "s")
        frame.index += pd.Timestamp("2024-05-01") if clock == "dates" else pd.Timedelta(0)
    frame.attrs["VariableUnits"] = frame.attrs["varUnits"] = ["deg", "rad", "s"][: frame.shape[1]]
    matio.save_to_mat(
        tmp_path / "a.mat", {"T": frame, "speed": 4.6, "K": np.eye(3)}, version=version
    )
    tape = read(tmp_path / "a.mat")
    assert tape.time == pytest.approx(TIME, abs=1e-6)
    assert tape.channels["roll"] == pytest.approx(ROLL)
    assert tape.channels["speed"] == pytest.approx(4.6)


@VERSIONS
def test_timeseries_with_listed_and_with_even_times(tmp_path, matio, version):
    from matio.utils.matclass import MatlabOpaque

    def series(name, values, unit, time, **clock):
        properties = {
            "Name": name,
            "Data_": values,
            "Time_": time,
            "TimeInfo": MatlabOpaque({"Units": "seconds", **clock}, "tsdata.timemetadata"),
            "DataInfo": MatlabOpaque({"Units": unit}, "tsdata.datametadata"),
        }
        return MatlabOpaque(properties, "timeseries")

    even = {"Start_": 0.0, "Increment_": 0.1, "Length": 20.0}
    logged = {
        "roll": series("unnamed", np.degrees(ROLL).reshape(1, 1, -1), "deg", TIME),
        "simout": series("steer", STEER[::2], "rad", np.empty((0, 0)), **even),
        "tout": TIME,
    }
    struct = np.empty((1, 1), [(name, object) for name in logged])
    struct[0, 0] = tuple(logged.values())
    output = MatlabOpaque({"Data": struct}, "Simulink.SimulationOutput")
    matio.save_to_mat(tmp_path / "a.mat", {"out": output}, version=version)
    found = columns(tmp_path / "a.mat")
    assert (found["roll"].unit, found["roll"].values) == ("deg", pytest.approx(np.degrees(ROLL)))
    assert found["steer"].values[::2] == pytest.approx(STEER[::2])
    assert np.isnan(found["steer"].values[1::2]).all()


@VERSIONS
def test_without_the_extra(tmp_path, matio, monkeypatch, version):
    frame = pd.DataFrame({"t": TIME, "steer": STEER})
    matio.save_to_mat(tmp_path / "a.mat", {"T": frame}, version=version)
    matio.save_to_mat(tmp_path / "b.mat", {"T": frame, "t": TIME, "roll": ROLL}, version=version)
    assert columns(tmp_path / "b.mat").keys() == {"time", "roll", "steer"}
    monkeypatch.setitem(sys.modules, "matio", None)
    with pytest.raises(InputError, match=r'pip install "\.\[matlab\]"'):
        read_table(tmp_path / "a.mat")
    assert [f.kind for f in read_table(tmp_path / "b.mat").findings] == [Damage.PART_UNREAD]


@pytest.mark.parametrize("layout", ["binNormal", "binTrans"])
def test_a_modelica_result(tmp_path, layout):
    variables = {
        "Time": ("Time in [s]", 0, 1),
        "bike.roll": ("Lean to the right [rad|deg]", 2, 2),
        "bike.steer": ("[deg]", 2, -3),
        "bike.der(roll)": ("", 2, 3),
        "bike.r[1]": ("Position [mm]", 2, 4),
        "bike.v": ("Speed [m/s]", 1, -2),
    }
    rows = np.column_stack([TIME, ROLL, -np.degrees(STEER), TIME])
    matrices = {
        "name": letters(variables),
        "description": letters([text for text, *_ in variables.values()]),
        "dataInfo": np.array([[*place, 0, -1] for _, *place in variables.values()], "i4"),
        "data_1": np.array([[0, -4.6], [2, -4.6]]),
        "data_2": np.insert(rows, 10, [TIME[10], 1, 1, 1], axis=0),
    }
    if layout == "binTrans":
        matrices = {name: matrix.T.copy() for name, matrix in matrices.items()}
    kind = letters(["Atrajectory", "1.1", "", layout])
    savemat(tmp_path / "a.mat", {"Aclass": kind, **matrices}, format="4")
    tape = read(tmp_path / "a.mat")
    assert tape.time == pytest.approx(TIME)
    for name, values in {"roll": ROLL, "steer": STEER, "speed": 4.6}.items():
        assert tape.channels[name] == pytest.approx(values)
    moved = read(tmp_path / "a.mat", columns={"x": "bike.r[1] (mm)", "y": 0})
    assert moved.provenance["x"].unit == "mm"


def letters(texts):
    return np.array([list(text.ljust(30)) for text in texts])
