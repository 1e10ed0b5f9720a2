"""One map, as all sorts of programs save it."""

import bz2
import gzip
import re
from pathlib import Path

import numpy as np
import osmium
import pytest
import shapely

from cinema.errors import InputError
from cinema.files.parcels import Parcel, reading_through
from cinema.world.maps.osm import markup, read
from cinema.world.maps.osm.tags import number
from tests.world.maps.sheets import ALONG_THE_EAST, Sheet, box, by_degrees, painted, plan_of

COURT = shapely.Polygon(box(10, 0, 40, 50), [box(20, 10, 30, 30)])


def village(sign=1):
    sheet = Sheet(sign=sign)
    sheet.way([(0, -90), (0, 0), (0, 90)], highway="residential", width=6, name="Große Straße")
    ring = box(10, 0, 40, 50)
    halves = [("outer", sheet.way(ring[:3])), ("outer", sheet.way(ring[:1:-1]))]
    yard = ("inner", sheet.way(box(20, 10, 30, 30)))
    sheet.relation([yard, *halves], type="multipolygon", building="yes")
    sheet.node((-8, 20), natural="tree")
    return sheet


def check_village(path):
    plan = plan_of(path)
    (building,), (tree,) = plan.buildings, plan.standing
    assert building.outline.hausdorff_distance(COURT) < 0.02
    assert painted(plan, "road").hausdorff_distance(shapely.box(-3, -90, 3, 90)) < 0.05
    assert (tree.x, tree.y) == pytest.approx((-8, 20), abs=0.02)
    assert plan.credit == "© OpenStreetMap contributors"


def as_binary(path, name="map.osm.pbf"):
    with osmium.SimpleWriter(name) as writer:
        for element in osmium.FileProcessor(path):
            writer.add(element)
    return Path(name)


SAVINGS = {
    "plain.osm": lambda sheet: sheet.text().encode(),
    "backward.osm": lambda sheet: sheet.text(step=-1).encode(),
    "PACKED.OSM.GZ": lambda sheet: gzip.compress(sheet.text().encode()),
    "packed.osm.bz2": lambda sheet: bz2.compress(sheet.text().encode()),
    "notepad.osm": lambda sheet: ("\r\n" + sheet.text()).encode("utf-16"),
    "marked.osm": lambda sheet: sheet.text().encode("utf-8-sig"),
    "old.osm": lambda sheet: sheet.text().encode("cp1252"),
}


@pytest.mark.parametrize("name", SAVINGS)
def test_xml_is_read_however_it_is_saved(name):
    Path(name).write_bytes(SAVINGS[name](village()))
    check_village(name)


def test_pbf_with_negative_ids_is_refused():
    with pytest.raises(InputError, match="negative ids"):
        plan_of(as_binary(village(sign=-1).save()))


def test_pbf_is_read_from_a_parcel():
    path, parcel = as_binary(village().save()), Parcel(Path.cwd(), Path.home(), Path())
    with reading_through(parcel):
        plan_of(path)
        path.unlink()
        check_village(path)


def test_what_josm_has_deleted_is_gone():
    sheet = village(sign=-1)
    sheet.way(box(-40, 0, -20, 20), marked="action='delete'", building="yes")
    sheet.way(box(-40, 30, -20, 50), marked="visible='false'", building="yes")
    check_village(sheet.save())


def test_overpass_may_give_places_inside_ways_and_relations():
    def nodes(places):
        return "".join(f"<nd {by_degrees(*place)}</nd>" for place in places)

    members = "".join(
        f'<member type="way" ref="{number}" role="">{nodes(ring.coords)}</member>'
        for number, ring in enumerate(shapely.get_rings(COURT))
    )
    Path("map.osm").write_text(
        f"""<osm><note>A note</note><meta/><relation id="1">{members}
        <tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>
        <way id="7"><center lat="1" lon="1"/>{nodes([(0, -90), (0, 90)])}
        <tag k="highway" v="residential"/><tag k="width" v="6"/></way>
        <node id="1" {by_degrees(-8, 20)}<tag k="natural" v="tree"/></node></osm>"""
    )
    check_village("map.osm")


@pytest.mark.parametrize("form", [lambda path: path, as_binary])
def test_a_street_is_broken_where_it_leaves_the_extract(form):
    sheet = Sheet()
    sheet.way([(0, -90), (0, -30), (500, 0), (0, 30), (0, 90)], highway="primary", width=6)
    del sheet.nodes[sheet.ids[500, 0]]
    assert painted(plan_of(form(sheet.save())), "road").area == pytest.approx(720, rel=0.01)


def test_broken_areas_are_mended_or_left_out():
    sheet, tags = village(), {"type": "multipolygon", "building": "yes"}
    sheet.relation([("outer", sheet.way(box(-30, 0, -10, 20)[:-1]))], **tags)
    sheet.relation([("outer", 999), ("inner", sheet.way(box(-30, 30, -20, 40)))], **tags)
    sheet.relation([], **tags)
    sheet.way([(50, 0), (70, 20), (70, 0), (50, 20), (50, 0)], building="yes")
    sheet.way([(80, 0), (80, 0), (80, 0), (80, 0)], building="yes", highway="primary")
    sheet.way([], highway="primary")
    areas = sorted(building.outline.area for building in plan_of(sheet.save()).buildings)
    assert areas == pytest.approx([100, 100, 400, COURT.area], abs=0.1)


def test_only_what_is_near_is_built():
    sheet = village()
    sheet.way(box(400, 0, 420, 20), building="yes")
    check_village(sheet.save())


@pytest.mark.parametrize("form", [lambda path: path, as_binary])
def test_a_map_of_another_place_gives_both_extents(form):
    both = r"covers latitude 50\.7\d+ to 50\.78036 .* they cover latitude 50\.869"
    with pytest.raises(InputError, match=both):
        plan_of(form(village().save()), np.add(ALONG_THE_EAST, [10_000, 0]))


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("map.osm", lambda text: text[:-30], r"line \d+: its XML is damaged or cut short"),
        ("map.osm", lambda text: b"", "it is empty"),
        ("map.osm", lambda text: b"<html></html>", "begins with <html>"),
        ("map.osm", lambda text: b"<osm/>", "no nodes"),
        ("map.osm", lambda text: re.sub(rb'lat="50.', b'lat="50,', text), "line 3: an id, a lat"),
        ("map.osm", lambda text: re.sub(rb'lat="50.', b'lat="150.', text), "line 3: an id, a lat"),
        ("map.osm", lambda text: b'<!DOCTYPE osm [<!ENTITY a "b">]><osm/>', "entities"),
        ("map.osm.bz2", lambda text: bz2.compress(text)[:-30], "cannot be unpacked"),
        ("map.pbf", lambda text: text, "damaged"),
        ("map.pbf", lambda text: b"", "damaged"),
    ],
)
def test_a_bad_file_is_refused_by_name(name, spoil, words):
    Path(name).write_bytes(spoil(village().text().encode()))
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        plan_of(name)


def test_limits(monkeypatch):
    Path("map.osm.gz").write_bytes(gzip.compress(village().text().encode()))
    monkeypatch.setattr(read, "_MOST_FEATURES", 1)
    with pytest.raises(InputError, match="2 of its ways are near the tapes"):
        plan_of("map.osm.gz")
    monkeypatch.setattr(markup, "_LARGEST", 1000)
    with pytest.raises(InputError, match="unpacked, it is larger"):
        plan_of("map.osm.gz")


@pytest.mark.parametrize(
    ("text", "meters"),
    [
        *((text, 7.5) for text in ("7.5", "7,5", "7.5 m", "7.5m", "7.5 Meters", "750 cm", "7.5;9")),
        *((text, 6.096) for text in ("20 ft", "20'", "20 feet", "19'12\"", "19 ft 12 in")),
        *((text, None) for text in ("", "wide", "nan", "-3", "1e9", "7 parsecs", "9999")),
    ],
)
def test_lengths(text, meters):
    assert number({"width": text}, "width", 0, 100) == pytest.approx(meters)
