"""Several recordings in one place, and maps that do not suit their tapes."""

from pathlib import Path

import numpy as np
import osmium
import pytest

import cinema
from cinema.errors import InputError
from cinema.film.overlays.form import Overlay
from cinema.film.overlays.plan import plan
from cinema.film.overlays.widget import Instant, make_kit
from cinema.film.reel import Reel
from cinema.film.script.arguments import open_sources
from cinema.film.script.overrides import Overrides
from cinema.film.shelf import Shelf
from cinema.picture.marks import Patch, Text
from tests.support import pixels
from tests.world.maps import sheets
from tests.world.maps.sheets import Sheet, box, degrees, painted, plan_of
from tests.world.maps.test_sumo import fcd, plans_of, reel_of, saved, street, town_of


def gpx(name, north=0.0, east=0.0, start=0, climb=0.1):
    """Eastward at 5 m/s, up a hill that is the same for all. With no `climb`, it has no heights."""
    points = []
    for second in range(21):
        along = east + 5 * second
        height = f"<ele>{100 + climb * along}</ele>" if climb else ""
        points.append(
            '<trkpt lon="{:.9f}" lat="{:.9f}">'.format(*degrees(north, along))
            + f"{height}<time>2024-06-01T09:00:{start + second:02}Z</time></trkpt>"
        )
    Path(name).write_text(f'<gpx version="1.1"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>')
    return Path(name)


def on_a_map(*paths):
    sheet = Sheet()
    sheet.way([(-5, -50), (5, 200)], highway="residential")
    overrides = Overrides(film={"scenery": [str(sheet.save())], "camera": "top"})
    script, overrides, notices = open_sources(list(paths), overrides, Shelf())
    reel = Reel(overrides.applied_to(script))
    return reel, notices + reel.notices()


def rear(reel, name, time):
    return reel.stage.actors[name].journey.contacts(np.array([time], float))[0, 0]


@pytest.mark.parametrize(("start", "delay"), [(2, 2), (30, 0)])
def test_rides_on_a_map_keep_their_places_their_heights_and_their_gap_in_time(start, delay):
    reel, notices = on_a_map(gpx("a.gpx"), gpx("b.gpx", north=1, east=20, start=start))
    assert reel.stage.actors["b"].journey.is_there(np.array([1, 2])).tolist() == [not delay, True]
    ahead = 20 - 5 * delay
    apart = rear(reel, "b", 10) - rear(reel, "a", 10)
    assert apart == pytest.approx([1, ahead, -0.1 * ahead], abs=0.1)
    assert not [notice for notice in notices if "moved" in notice or "own z" in notice]


def test_a_ride_without_heights_lies_on_the_hill_of_one_that_has_them():
    reel, notices = on_a_map(gpx("flat.gpx", north=1, climb=0), gpx("hilly.gpx"))
    for name in ("flat", "hilly"):
        assert rear(reel, name, 16)[2] == pytest.approx(-8, abs=0.1)
    assert not [notice for notice in notices if "own z" in notice]


def test_the_small_map_has_north_up():
    reel, _ = on_a_map(gpx("a.gpx"), gpx("b.gpx", north=20))
    widget = plan(make_kit(Overlay(kind="map"), [reel.takes[0].viewports[0].setup], 1000))
    (a, b), (later, _) = (
        [m.points.mean(axis=0) for m in widget.marks(Instant(t, 1)) if isinstance(m, Patch)][-2:]
        for t in (0, 10)
    )
    assert (b - a) / np.hypot(*(b - a)) == pytest.approx([0, -1], abs=0.01)
    assert (later - a) / np.hypot(*(later - a)) == pytest.approx([1, 0], abs=0.01)
    assert "N" in [m.text for m in widget.marks(Instant(0, 1)) if isinstance(m, Text)]


@pytest.mark.parametrize("longitude", [179.9999, -179.9999])
@pytest.mark.parametrize("name", ["map.osm", "map.pbf"])
def test_a_map_runs_on_across_longitude_180(monkeypatch, longitude, name):
    monkeypatch.setattr(sheets, "LONGITUDE", longitude)
    sheet = Sheet()
    sheet.way([(0, -100), (0, 100)], highway="residential", width=6)
    for west in (-60, -15, 40):
        sheet.way(box(10, west, 20, west + 30), building="yes")
    sheet.node((-20, 50), natural="tree")
    sheet.node((-20, -50), natural="tree")
    with osmium.SimpleWriter("map.pbf") as writer:
        for element in osmium.FileProcessor(sheet.save()):
            writer.add(element)
    town = plan_of(name)
    assert [house.outline.area for house in town.buildings] == pytest.approx([300] * 3, abs=1)
    assert painted(town, "road").area == pytest.approx(1200, rel=0.05)
    assert sorted(tree.y for tree in town.standing) == pytest.approx([-50, 50], abs=0.1)
    assert not town.notices


def test_a_passenger_is_not_there_while_they_ride(tmp_path):
    def step(time):
        x = time + (50 if time > 9 else 0)
        bus = f'<vehicle id="bus" type="bus" x="{8 * time}" y="0" angle="90" speed="8"/>'
        place = f'x="{8 * time}" y="0"' if 4 < time < 10 else f'x="{x}" y="-5"'
        return f'<timestep time="{time}">{bus}<person id="pax" {place} angle="90"/></timestep>'

    (path,) = saved(
        tmp_path, {"f.xml": f"<fcd-export>{''.join(map(step, range(15)))}</fcd-export>"}
    )
    camera = {"at": [20, 5], "height": 80, "pan": 0, "tilt": -90, "focal_length": 10}
    film = cinema.Film(rider={"tape": path}, camera=camera, size="320x180")
    is_there = Reel(film).stage.actors["pax"].journey.is_there(np.array([4, 4.1, 9.9, 10]))
    assert is_there.tolist() == [True, False, False, True]
    for time, is_seen in ((7, False), (4, True)):
        assert (pixels(film, time) != pixels(film.changed(hide="pax"), time)).any() == is_seen


def test_a_building_needs_no_fill_and_other_open_polygons_are_told(tmp_path):
    shape = 'shape="0,10 10,10 10,20 0,20"'
    text = f'<additional><poly type="building" {shape}/><poly type="water" {shape}/></additional>'
    (town,) = plans_of(saved(tmp_path, {"a.xml": text}))
    assert [house.outline.area for house in town.buildings] == [100]
    assert not town.paint
    assert "open lines of these types are not drawn: water" in town.notices[0]


@pytest.mark.parametrize(("rows", "is_told"), [(10, False), (50, True)])
def test_traffic_that_is_mostly_off_its_network_is_told(tmp_path, rows, is_told):
    files = {"fcd.xml": fcd([(20 + 10 * n, -1.5) for n in range(rows)]), "n.net.xml": street()}
    traffic, network = saved(tmp_path, files)
    notices = reel_of(traffic, scenery=network).notices()
    assert any("79 % of the distance traveled is off" in n for n in notices) == is_told


def test_a_lost_network_unknown_types_and_a_late_clock_are_explained(tmp_path):
    header = '<!-- <configuration><net-file value="lost.net.xml"/></configuration> -->'
    (path,) = saved(tmp_path, {"fcd.xml": header + fcd(start=3600)})
    notices = " ".join(reel_of(path).notices())
    assert "lost.net.xml, is not in its folder" in notices
    assert "name the run's .sumocfg" in notices
    with pytest.raises(InputError, match=r"count from 3600 s .* give 1\.5 instead"):
        reel_of(path, shot={"start": 3601.5})


def test_a_town_is_built_only_round_the_part_that_is_filmed(tmp_path):
    houses = "".join(
        f'<poly type="building" shape="{x},10 {x + 10},10 {x + 10},20 {x},20"/>' for x in (50, 3900)
    )
    files = {"fcd.xml": fcd([(10 * n, 0) for n in range(400)]), "a.xml": f"<add>{houses}</add>"}
    traffic, shapes = saved(tmp_path, files)
    for start, end, wests in ((0, 399, [50, 3900]), (0, 5, [50]), (390, 395, [3900])):
        town = town_of(reel_of(traffic, scenery=shapes, shot={"start": start, "end": end}))
        assert sorted(block.rings[0][:, 0].min() for block in town.blocks) == pytest.approx(wests)
    (network,) = saved(tmp_path, {"n.net.xml": street()})
    notices = reel_of(traffic, scenery=network, shot={"start": 390}).notices()
    assert any("100 % of the distance traveled is off" in notice for notice in notices)
