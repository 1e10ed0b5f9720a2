import numpy as np
import pytest

import cinema
from cinema.vehicle.files import read_bicycle
from cinema.vehicle.masses import build_bodies, joined
from tests.support import ROOT

SHAPE = "w=1.1 c=0.07 lam=0.36 rR=0.34 rF=0.34"


def built(text, rider_mass=None):
    return build_bodies(read_bicycle(text), rider_mass)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_bare_bicycles_cg_gets_a_rider_on_top_and_pitches_over():
    tape = cinema.simulate(ROOT / "tests/motion/cases/no-masses.toml")
    assert tape["pitch"].min() < -np.radians(45)
    assert any("has no rider" in notice for notice in tape.notices)


@pytest.mark.parametrize("given", ["", "xB=0.3 zB=-0.5", "mB=10", "zB=-1", "mB=85", "IBxx=0.6"])
def test_one_rider_sits_at_a_riders_height(given):
    whole = joined(*built(f"{SHAPE} {given}").bodies)
    assert (75 < whole.mass < 100, 0.85 < -whole.center[2] < 1.05) == (True, True)


@pytest.mark.parametrize("given", ["", "zB=-0.5", "zB=-1"])
def test_a_riders_mass_counts_where_no_mb_is_given(given):
    bare, ridden = (joined(*built(f"{SHAPE} {given}", mass).bodies).mass for mass in (0, 60))
    assert (bare < 20, ridden - bare) == (True, pytest.approx(60))


def test_a_frame_alone_is_low_and_has_a_frames_inertia():
    build = built(f"{SHAPE} mB=10", 0)
    frame = joined(build.frame, build.torso)
    assert 0.4 < -frame.center[2] < 0.6
    assert np.sqrt(frame.inertia.max() / frame.mass) < 1.1 / 2


def test_a_heavy_machine_has_heavy_wheels_and_a_low_cg():
    build = built("w=1.45 c=0.1 lam=0.45 rR=0.3 rF=0.3 mB=250")
    assert 7 < build.front_wheel.mass < 20
    assert 0.5 < -joined(*build.bodies).center[2] < 0.8


def test_a_desk_model_has_wheels_that_fit_their_radius():
    wheel = built("w=0.2 c=0.01 lam=0.3 rR=0.03 rF=0.03 mB=0.6 mF=0.05").front_wheel
    assert 0.4 < wheel.inertia[1, 1] / (0.05 * 0.03**2) < 1
