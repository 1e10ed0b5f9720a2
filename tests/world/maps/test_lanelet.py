"""One Lanelet2 road, placed in each of the ways that its makers have."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from pyproj import Transformer
from shapely import Point

from cinema.errors import InputError
from cinema.world.maps.read import read_plans
from cinema.world.maps.survey import Survey
from tests.world.maps.sheets import Sheet, across, box, by_degrees, painted, plan_of

ORIGIN = (293_487.1, 5_629_711.6)


def road(placed):
    """Two lanes from west to east, with a cycle lane to the south and a crossing."""
    sheet = Sheet(placed)
    north = sheet.way([(3, 60), (3, 0)], type="curbstone", subtype="high")
    middle = sheet.way([(0, 0), (0, 30), (0, 60)], type="line_thin", subtype="solid_dashed")
    south = sheet.way([(-3, 0), (-3, 60)], type="virtual")
    edge = [sheet.way([(-5, a), (-5, b)], type="road_border") for a, b in ((0, 25), (25, 60))]
    sheet.relation([("left", middle), ("right", north)], type="lanelet", subtype="road")
    sheet.relation([("left", middle), ("right", south)], type="lanelet")
    sides = [("left", south), *(("right", way) for way in edge)]
    sheet.relation(sides, type="lanelet", subtype="bicycle_lane")
    left, right = (sheet.way([(-5, east), (3, east)], type="virtual") for east in (50, 54))
    sheet.relation([("left", left), ("right", right)], type="lanelet", subtype="crosswalk")
    sheet.way([(0, 47), (-3, 47)], type="stop_line")
    return sheet


def by_tags(north, east):
    return f'lat="" lon=""><tag k="local_x" v="{east}"/><tag k="local_y" v="{north}"/>'


def by_utm(zone, origin):
    transformer = Transformer.from_crs(32600 + zone, 4326, always_xy=True)
    return lambda north, east: 'lon="{:.11f}" lat="{:.11f}">'.format(
        *transformer.transform(origin[0] + east, origin[1] + north)
    )


def plans_on_grid(paths, shift=(0, 0), **given):
    """The tapes' grid is turned so that, as with fixes, x is north and y east."""
    world_from_grid = np.eye(4)
    world_from_grid[:2] = [[0, -1, 0, -shift[1]], [1, 0, 0, -shift[0]]]
    survey = Survey([np.array([[0.0, 0], [0, 60]])], world_from_grid, **{"axes": "iso"} | given)
    return read_plans(paths, survey)


def check_road(plan):
    white = painted(plan, "marking")
    assert across(painted(plan, "road"), 20).bounds[::2] == pytest.approx((-3, 3), abs=0.02)
    assert painted(plan, "road").bounds[1::2] == pytest.approx((0, 60), abs=0.02)
    assert painted(plan, "bike_lane").hausdorff_distance(shapely.box(-5, 0, -3, 60)) < 0.02
    curbs = across(shapely.union_all(plan.curbs), 20).geoms
    assert sorted(curb.x for curb in curbs) == pytest.approx([-5, 3], abs=0.02)
    left, right = (white & shapely.LineString([(x, 1), (x, 41)]) for x in (0.13, -0.13))
    assert (left.length, right.length) == pytest.approx((40, 16), abs=1)
    assert white.contains(Point(-1.5, 47))
    assert not white.contains(Point(1.5, 47))
    assert len(across(white, 52).geoms) >= 7


def test_with_fixes():
    check_road(plan_of(road(by_degrees).save()))


@pytest.mark.parametrize(
    ("placed", "shift"),
    [
        (by_tags, (0, 0)),
        (by_utm(31, (166_021.443 + 1000, 900)), (1000, 900)),
        (by_utm(32, ORIGIN), ORIGIN),
        (by_utm(32, ORIGIN), (93_487.1, 29_711.6)),
    ],
    ids=["Autoware", "INTERACTION", "UTM", "MGRS"],
)
def test_with_tapes_in_meters(placed, shift):
    check_road(*plans_on_grid([road(placed).save()], shift))


def test_ind_has_its_origin_beside_its_tracks_and_places_other_maps():
    paths, tracks = [road(by_utm(32, ORIGIN)).save()], Path("07_tracks.csv")
    with pytest.raises(InputError, match=r"Put 07_recordingMeta\.csv beside"):
        plans_on_grid(paths, tape_file=tracks)
    Path("07_recordingMeta.csv").write_text("id,xUtmOrigin,yUtmOrigin\n7,{},{}\n".format(*ORIGIN))
    town = Sheet(by_utm(32, ORIGIN))
    town.way(box(10, 0, 30, 40), building="yes")
    lanes, houses = plans_on_grid([town.save("town.osm"), *paths], tape_file=tracks)
    check_road(lanes)
    assert houses.buildings[0].outline.bounds == pytest.approx((10, 0, 30, 40), abs=0.02)


def test_what_cannot_be_lined_up_is_refused():
    with pytest.raises(InputError, match="nothing says where the tapes' meters count from"):
        plans_on_grid([road(by_degrees).save()])
    with pytest.raises(InputError, match="none of its nodes has a place of the tapes' kind"):
        plan_of(road(by_tags).save())
    with pytest.raises(InputError, match=r"covers x 0 to 60 m .* x 900 to 960 m .* --axes iso"):
        plans_on_grid([road(by_tags).save()], (900, 0), axes="sae")
