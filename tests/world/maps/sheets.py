"""Small maps, written in meters north and east of a place that pyproj finds."""

from pathlib import Path

import numpy as np
import shapely
from pyproj import Geod

from cinema.world.maps.read import read_plans
from cinema.world.maps.survey import Survey

LATITUDE, LONGITUDE = 50.78, 6.07
ALONG_THE_EAST = np.column_stack([np.zeros(101), np.linspace(-100, 100, 101)])


def degrees(north, east):
    """The longitude and the latitude."""
    bearing, meters = np.degrees(np.arctan2(east, north)), np.hypot(north, east)
    return Geod(ellps="WGS84").fwd(LONGITUDE, LATITUDE, bearing, meters)[:2]


def by_degrees(north, east):
    return 'lon="{:.9f}" lat="{:.9f}">'.format(*degrees(north, east))


def box(south, west, north, east):
    return [(south, west), (north, west), (north, east), (south, east), (south, west)]


class Sheet:
    """In the names of tags, two underscores stand for a colon."""

    def __init__(self, placed=by_degrees, sign=1):
        self.placed, self.sign, self.ids = placed, sign, {}
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, place, **tags):
        number = self.ids.setdefault(place, self.sign * (len(self.ids) + 1))
        if tags or number not in self.nodes:
            self.nodes[number] = f'<node id="{number}" {self.placed(*place)}{_tags(tags)}</node>'
        return number

    def way(self, places, marked="", **tags):
        number = self.sign * (len(self.ways) + 1)
        refs = "".join(f'<nd ref="{self.node(place)}"/>' for place in places)
        self.ways.append(f'<way id="{number}" {marked}>{refs}{_tags(tags)}</way>')
        return number

    def relation(self, members, **tags):
        listed = "".join(f'<member type="way" ref="{n}" role="{role}"/>' for role, n in members)
        number = self.sign * (len(self.relations) + 1)
        self.relations.append(f'<relation id="{number}">{listed}{_tags(tags)}</relation>')

    def text(self, step=1):
        lines = [*self.nodes.values(), *self.ways, *self.relations][::step]
        return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"

    def save(self, name="map.osm"):
        Path(name).write_text(self.text())
        return Path(name)


def _tags(tags):
    return "".join(f'<tag k="{k.replace("__", ":")}" v="{v}"/>' for k, v in tags.items())


def plan_of(path, way=ALONG_THE_EAST):
    fix = tuple(np.radians([LATITUDE, LONGITUDE]))
    (plan,) = read_plans([Path(path)], Survey([way], np.eye(4), fix, np.eye(4), axes=None))
    return plan


def painted(plan, material):
    return shapely.union_all(list(plan.paint.get(material, ())))


def across(shape, east):
    """What of it lies on a line from south to north."""
    return shape & shapely.LineString([(-200, east), (200, east)])


def save_ride(name="ride.gpx", climb=0.0):
    """Eastward, from the origin."""
    points = "".join(
        '<trkpt lon="{:.9f}" lat="{:.9f}">'.format(*degrees(0, 5 * second))
        + f"<ele>{100 + climb * 5 * second}</ele><time>2024-06-01T09:00:{second:02}Z</time></trkpt>"
        for second in range(21)
    )
    Path(name).write_text(f'<gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>')
    return name
