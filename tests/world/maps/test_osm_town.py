"""What OpenStreetMap's tags become, measured on the plan and on the town that is built of it."""

import numpy as np
import pytest
import shapely
from shapely import Point

from cinema.drawing.mesh import face_normals
from cinema.drawing.shapes import Kind
from cinema.film.cast.roles import roles_in, span_of
from cinema.film.script.form import Rider, Script
from cinema.film.shelf import Shelf
from cinema.film.stage import Stage
from cinema.world.ground.terrain import Terrain
from cinema.world.maps.plan import Building, Roof
from cinema.world.town.buildings import stand_buildings
from cinema.world.town.colors import wall_material
from cinema.world.town.windows import windows_of
from tests.support import corpus, film_of, pixels, read
from tests.world.maps.sheets import Sheet, across, box, painted, plan_of, save_ride

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EASTWARD, NORTHWARD = [(0, -90), (0, 0), (0, 40), (0, 90)], [(-90, 0), (0, 0), (90, 0)]


def street(**tags):
    sheet = Sheet()
    sheet.way(EASTWARD, **{"highway": "secondary"} | tags)
    return sheet


def town_of(ride, path):
    script = Script(rider=(Rider(tape=str(ride)),), scenery=str(path))
    roles = roles_in(script, shelf := Shelf())
    return Stage(script, roles, [span_of(roles)], shelf).town(script.scenery)


def test_a_street_is_as_wide_as_its_tags_say():
    def width(**tags):
        return across(painted(plan_of(street(**tags).save()), "road"), 20).length

    assert width(width="30 ft") == pytest.approx(9.144, abs=0.01)
    assert width(lanes=4) - width(lanes=3) == pytest.approx(width(lanes=3) - width(), abs=0.01)
    assert width(highway="service") < width(highway="residential") < width() < width(lanes=3)
    assert width(width="wide", lanes="many") == width()


def test_markings_and_curbs_stop_at_a_junction():
    sheet = street(lanes=4, width=14, sidewalk="both")
    sheet.way(NORTHWARD, highway="secondary", width=8, sidewalk="both")
    plan = plan_of(sheet.save())
    white, curbs = painted(plan, "marking"), shapely.union_all(plan.curbs)
    assert not white.intersects(shapely.box(-7, -4, 7, 4))
    assert all(white.contains(Point(0, east)) for east in range(12, 88))
    assert 0.2 < (white & shapely.LineString([(3.5, 12), (3.5, 88)])).length / 76 < 0.5
    assert sorted(p.x for p in across(curbs, 50).geoms) == pytest.approx([-7, 7], abs=0.01)
    assert not curbs.intersects(shapely.box(-6.9, -80, 6.9, 80) | shapely.box(-80, -3.9, 80, 3.9))
    assert painted(plan, "road").contains(Point(7.5, 4.5))


def test_the_right_side_of_an_eastward_street_is_the_south():
    plan = plan_of(street(width=10, cycleway__right="lane", sidewalk="left").save())
    assert across(painted(plan, "bike_lane"), 20).bounds[::2] == pytest.approx((-5, -3.5), abs=0.01)
    assert painted(plan, "sidewalk").contains(Point(6, 20))
    assert not painted(plan, "sidewalk").contains(Point(-6, 20))


def test_a_crossing_has_bars_and_lowered_curbs():
    sheet = street(width=8, sidewalk="both", lane_markings="no")
    sheet.node((0, 40), highway="crossing")
    sheet.node((0, 0), highway="crossing", crossing="unmarked")
    plan = plan_of(sheet.save())
    white, curbs = painted(plan, "marking"), shapely.union_all(plan.curbs)
    assert len(across(white, 40).geoms) == len(white.geoms) == 8
    assert [bool(across(curbs, east)) for east in (0, 20, 40)] == [False, True, False]


def test_nothing_above_or_below_walls_off_the_street():
    sheet = street(sidewalk="both", width=8)
    sheet.way([(-90, 20), (90, 20)], highway="primary", tunnel="yes")
    sheet.way([(-90, 60), (90, 60)], highway="primary", bridge="yes", layer=1, sidewalk="both")
    sheet.way(box(-20, -20, 20, -10), building="yes", location="underground")
    sheet.way(box(-20, -40, 20, -30), building="roof")
    sheet.way(box(-20, -60, 20, -50), building="bridge")
    sheet.way(box(-20, 70, 20, 80), building="yes", height=20)
    plan = plan_of(sheet.save())
    assert not painted(plan, "road").contains(Point(50, 20))
    assert painted(plan, "road").contains(Point(50, 60))
    assert not shapely.union_all(plan.curbs).intersects(shapely.box(-3.9, -80, 3.9, 80))
    over = [b.building for b in town_of(save_ride(), "map.osm").blocks]
    over = [one for one in over if one.outline.intersects(shapely.box(-1, -90, 1, 90))]
    assert len(over) == 3
    assert min(building.base for building in over) > 4


def test_a_tunnel_that_is_ridden_is_paved():
    assert painted(plan_of(street(tunnel="yes").save()), "road").contains(Point(0, 20))


def test_heights_and_parts():
    sheet = street()
    sheet.way(box(10, 0, 30, 20), building="yes", height="50 ft", building__levels=9)
    sheet.way(box(10, 30, 30, 50), building="yes", building__levels=7)
    sheet.way(box(40, 0, 60, 20), building="yes", height=60, building__colour="red")
    sheet.way(box(40, 0, 60, 20), building__part="yes", height=10)
    dome = {"min_height": 10, "height": 30, "roof__shape": "dome", "roof__height": 4}
    sheet.way(box(45, 5, 55, 15), building__part="yes", **dome)
    podium, tower, by_height, by_levels = plan_of(sheet.save()).buildings
    assert (podium.base, podium.height, wall_material(podium)) == (0, 10, "wall_brick")
    assert (tower.base, tower.height, tower.rise, tower.roof) == (10, 26, 4, Roof.DOME)
    assert by_height.height == pytest.approx(15.24)
    assert 7 * 3 < by_levels.height < 7 * 3.6


@pytest.mark.parametrize("roof", [None, *Roof])
@pytest.mark.parametrize("is_a_court", [False, True])
def test_a_roof_covers_its_house_and_no_more(roof, is_a_court):
    yards = [box(15, 15, 25, 35)] if is_a_court else []
    outline = shapely.Polygon(box(0, 0, 40, 50), yards)
    (block,) = stand_buildings([Building(outline, 15, roof=roof, rise=3)], Terrain())
    walls, *shapes = block.drawing.shapes
    faces = [shapely.MultiPoint(s.points[face, :2]).convex_hull for s in shapes for face in s.faces]
    assert shapely.union_all(faces).buffer(0.001).contains(outline)
    assert outline.buffer(0.6).contains(shapely.union_all(faces))
    assert max(-shape.points[:, 2].min() for shape in shapes) < 18.1
    volume = (
        face_normals(walls.points, walls.faces) * walls.points[walls.faces[:, 0], :3]
    ).sum() / 6
    assert (walls.kind, volume) == (Kind.MESH, pytest.approx(15 * outline.area))


def test_a_wall_has_no_windows_where_the_neighbor_stands():
    tall, low = Building(shapely.box(0, 0, 20, 20), 20), Building(shapely.box(20, 0, 40, 20), 10)
    windows = windows_of(stand_buildings([tall, low], Terrain()), Terrain())
    shared = np.flatnonzero(np.isclose(windows.transforms[:, 0, 3], 20))
    assert set(windows.blocks[shared]) == {0}
    assert windows.drawings[windows.numbers[shared[0]]].shapes[0].points[:, 2].max() < -10


def test_the_sea_is_on_the_right_of_the_coast():
    sheet = street()
    sheet.way([(-30, -900), (-30, 0)], natural="coastline")
    sheet.way([(-30, 0), (-30, 900)], natural="coastline")
    sheet.way(box(-80, 0, -60, 20)[::-1], natural="coastline")
    sheet.node((-900, 0), natural="stone")
    water = painted(plan_of(sheet.save()), "water")
    wet = [water.contains(Point(north, 10)) for north in (-20, -40, -70, -200)]
    assert wet == [False, True, False, True]


def test_trees_keep_off_the_street():
    sheet = street(width=8)
    sheet.way(box(-40, -60, 40, 0), landuse="forest", leaf_type="needleleaved")
    sheet.way([(10, 10), (10, 90)], natural="tree_row")
    sheet.node((-3.5, 50), natural="tree")
    trees = plan_of(sheet.save()).standing
    assert min(abs(tree.x) for tree in trees) > 4
    assert sum(tree.drawing == "fir" and tree.y < 0 for tree in trees) > 20
    assert [round(tree.x) for tree in trees if tree.y > 5] == [-5] + 11 * [10]


def test_a_town_drapes_over_a_hill():
    sheet = street(width=8, lane_markings="no")
    sheet.way(box(8, 20, 30, 80), building="yes", height=12)
    ride, path = save_ride(climb=0.12), str(sheet.save())
    (block,) = town_of(ride, path).blocks
    assert block.bottom > -0.12 * 20
    assert block.top == pytest.approx(-0.12 * 80 - 12, abs=1.5)
    style = {"materials": {"road": {"fill": "blue"}}, "shadow": 0, "shade": 0}
    for east in (15, 85):
        camera = {"at": [0, east - 1], "height": 20, "aim": [0, east, 0]}
        film = film_of(ride, scenery=path, camera=camera, style=style, size="64x36")
        red, _, blue = pixels(film, 10)[:12, 20:44, :3].reshape(-1, 3).T
        assert (blue - red).min() > 150


def test_helsinki_lies_where_its_description_says():
    ride, path = corpus("../places/helsinki_ride.gpx"), corpus("../places/helsinki.osm.pbf")
    outlines = [block.building.outline for block in town_of(ride, path).blocks]
    cathedral = shapely.union_all([o for o in outlines if o.distance(Point(372.5, 407.4)) < 15])
    west, south, east, north = cathedral.bounds
    assert ((west + east) / 2, (south + north) / 2) == pytest.approx((372.5, 407.4), abs=0.5)
    tape = read(ride)
    way = np.column_stack([tape["x"], tape["y"]])
    assert way[-1] == pytest.approx((307.64, 398.31), abs=0.5)
    nearest = shapely.distance(shapely.LineString(way), outlines).min()
    assert nearest == pytest.approx(6.4, abs=0.5)
