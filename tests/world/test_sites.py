import numpy as np
import pytest

from cinema.drawing.files import find_drawing
from cinema.geometry.transforms import translation
from cinema.picture.pack import pack_drawings
from cinema.picture.style import resolve_style
from cinema.rig.journey import Journey
from cinema.rig.parts import read_alone
from cinema.world.form import Prop
from cinema.world.sites import site_fixtures
from cinema.world.terrain import Terrain
from tests.support import ROOT, simulate

SLALOM = [{"cones": 2, "spacing": 6, "swing": 0.5}]


def fixtures(terrains, props=(), hidden=()):
    cone = pack_drawings([read_alone(find_drawing("cone", ROOT))])
    return site_fixtures(terrains, props, cone, resolve_style("color", ROOT), hidden)


def test_cones_go_with_the_rider_and_the_script_and_stand_once():
    tape = simulate(rider={"speed": 5, "path": SLALOM, "at": [1, 2], "yaw": 90})
    terrain = Terrain(Journey(tape, translation(np.array([10.0, 0, 0]))))
    (cones,) = fixtures([terrain, terrain])
    places = cones.placements["transform"][:, :3, 3]
    np.testing.assert_allclose(places, [[11, 11, 0], [11, 17, 0]], atol=1e-6)
    (rest,) = fixtures([terrain], [Prop(drawing="cone", at=(11, 11))])
    assert len(rest.placements) == 1


def test_a_prop_stands_for_a_bump():
    bump = {"at": 4, "height": 0.05, "length": 1}
    terrains = [Terrain(Journey(simulate(duration=2, rider={"speed": 4}, bump=[bump])))]
    assert fixtures(terrains, [Prop(drawing="hump", at=(9, 0))])
    assert not fixtures(terrains, [Prop(drawing="hump", at=(4, 0))])
    assert not fixtures(terrains, hidden=["bump"])


def test_beyond_a_curb_the_shadow_falls_on_the_raised_ground():
    tape = simulate(duration=4, rider={"speed": 4}, curb=[{"at": 3, "height": 0.06}])
    planes = Terrain(Journey(tape)).shadow_planes(np.array([0.0, 4.0]))
    assert planes[:, 3] == pytest.approx([0, -0.06])
