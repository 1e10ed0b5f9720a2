"""A tape remembers where on the Earth its origin is."""

import numpy as np
import pytest

from cinema.errors import InputError
from tests.support import WEAVE, corpus, read


def test_it_is_the_first_place_and_survives_converting(cli, tmp_path):
    rows = [f"{n},{-33.9 + 4e-5 * n:.7f},{151.2 + 3e-5 * n:.7f}" for n in range(12)]
    (tmp_path / "ride.csv").write_text("\n".join(["time,latitude,longitude", *rows]))
    assert cli("convert", "ride.csv", "-o", "plain.csv").status == 0
    for name in ("ride.csv", "plain.csv"):
        assert np.degrees(read(tmp_path / name).first_fix) == pytest.approx([-33.9, 151.2], 1e-9)


def test_a_tape_in_meters_has_none():
    assert read(WEAVE).first_fix is None


def test_dis_has_one():
    assert read(corpus("dis_entity_state.raw")).first_fix is not None


def test_a_place_off_the_globe_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text("# first fix: 151.2, -33.9\ntime,x,y\n0,0,0\n1,4,0\n2,8,0\n")
    with pytest.raises(InputError, match=r"line 1.*latitude, longitude"):
        read(tmp_path / "a.csv")
