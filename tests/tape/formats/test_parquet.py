import sys

import numpy as np
import pandas as pd
import pytest

from cinema.errors import InputError
from cinema.tape.formats.detect import read_table
from tests.support import read

arrow, parquet = (pytest.importorskip(name) for name in ("pyarrow", "pyarrow.parquet"))

TIME = np.arange(40) / 20
ROLL = 0.1 * np.sin(3 * TIME)
DURATIONS = pd.to_timedelta(TIME, "s")
DATES = pd.Timestamp("2024-05-01 12:00", tz="Europe/Amsterdam") + DURATIONS


@pytest.mark.parametrize("save", ["to_parquet", "to_feather"])
@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"time": TIME, "roll": ROLL.astype("f4")}),
        pd.DataFrame({"time": DATES, "roll": ROLL, "blob": b"\xff"}),
        pd.DataFrame({"time": DATES.time, "roll": ROLL, "note": None}),
        pd.DataFrame({"time": DATES.map(pd.Timestamp.isoformat), "roll": ROLL}),
        pd.DataFrame({"roll": ROLL}, index=DURATIONS),
        pd.DataFrame({"roll": ROLL}, index=DATES),
        pd.DataFrame({"roll": ROLL}, index=pd.RangeIndex(0, 2000, 50, name="time_ms")),
        pd.DataFrame({"t": TIME, "imu": [{"roll": roll} for roll in ROLL]}),
    ],
)
def test_every_way_to_keep_the_time(tmp_path, frame, save):
    getattr(frame, save)(tmp_path / "tape")
    tape = read(tmp_path / "tape")
    assert tape.time == pytest.approx(TIME, abs=1e-6)
    assert tape.channels["roll"] == pytest.approx(ROLL)


def test_categories_vectors_and_empty_cells(tmp_path):
    frame = {
        "id": pd.Categorical(["b", "a", None], ["unused", "a", "b"]),
        "type": ["bicycle", "car", "car"],
        "position": [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]],
        "cadence": pd.array([80, None, 82], "Int64"),
        "roll": ["0.1", "0.1", "oops"],
    }
    pd.DataFrame(frame).to_parquet(tmp_path / "tape", row_group_size=2)
    found = {column.name: column for column in read_table(tmp_path / "tape").columns}
    assert found["id"].labels.tolist() == ["b", "a", ""]
    assert found["type"].labels.tolist() == frame["type"]
    assert found["y"].values.tolist() == [2, 4, 6]
    assert found["cadence"].values == pytest.approx([80, np.nan, 82], nan_ok=True)
    assert found["roll"].first_text == (2, "oops")


def test_refusals(tmp_path, monkeypatch):
    parquet.write_table(arrow.table({"roll": arrow.nulls(10_000_001)}), path := tmp_path / "tape")
    with pytest.raises(InputError, match="limit"):
        read(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read(path)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r'pip install "\.\[parquet\]"'):
        read(path)
