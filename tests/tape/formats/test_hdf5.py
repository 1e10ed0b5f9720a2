import h5py
import numpy as np
import pytest

from cinema.errors import InputError
from cinema.tape.formats.detect import read_table
from tests.support import CASES, read

TIME = np.arange(40) / 20
ROLL = 0.5 * np.sin(3 * TIME)  # In degrees, and so small that only the label can tell.


def test_the_cases():
    assert read(CASES / "ms-since.h5").time[-1] == pytest.approx(1.95, abs=0.005)
    with h5py.File(CASES / "units-array.h5") as file:
        degrees = file["roll"][()]
    assert read(CASES / "units-array.h5").channels["roll"] == pytest.approx(np.radians(degrees))


@pytest.mark.parametrize(
    ("key", "clock", "per_second", "angle", "speed"),
    [
        ("Units", "hours since 2024-05-01 00:00", 1 / 3600, [["degrees"]], "km h**-1"),
        ("UNIT", np.bytes_("microseconds since boot"), 1e6, np.array([b"deg"]), "km per hour"),
        ("unit_string", ["s"], 1, "[deg]", "kilometers/hour"),
    ],
)
def test_units_in_any_shape_and_spelling(tmp_path, key, clock, per_second, angle, speed):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["time"], file["roll"], file["speed"] = TIME * per_second, ROLL, 0 * TIME + 18
        for name, unit in {"time": clock, "roll": angle, "speed": speed}.items():
            file[name].attrs[key] = unit
    tape = read(tmp_path / "a.h5")
    assert tape.time == pytest.approx(TIME)
    assert tape.channels["roll"] == pytest.approx(np.radians(ROLL))
    assert tape.channels["speed"] == pytest.approx(5)


def test_a_unit_for_each_column_and_packed_values(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["log"] = np.array([[0, 2], [2, -999], [4, 6]], "i2")
        file["log"].attrs.update(columns=["t", "roll"], units=["ms", "deg"])
        file["log"].attrs.update(_FillValue=[-999], scale_factor=[0.5], add_offset=1)
    time, roll = read_table(tmp_path / "a.h5").columns
    assert (time.name, time.unit, roll.name, roll.unit) == ("t", "ms", "roll", "deg")
    assert roll.values == pytest.approx([2, np.nan, 4], nan_ok=True)


@pytest.mark.parametrize("is_matlab", [False, True])
def test_links_to_other_files_are_not_followed(tmp_path, is_matlab):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["roll"] = ROLL
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["roll"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "roll")
        file["itself"] = file["/"]
        file.attrs["MATLAB_class" if is_matlab else "title"] = "struct"
    with pytest.raises(InputError, match="no array"):
        read_table(tmp_path / "a.h5")
