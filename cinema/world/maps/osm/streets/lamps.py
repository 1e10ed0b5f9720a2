"""Street lamps, each turned toward its street."""

from collections.abc import Sequence

import numpy as np
import shapely

from cinema.world.maps.osm.features import Feature
from cinema.world.maps.osm.nature import CLEARANCE, MOST_MOVED
from cinema.world.maps.outlines import Cover
from cinema.world.maps.plan import Standing

# One that hangs from a wire or a wall has no post.
_WITHOUT_A_POST = {"overhead", "wall", "suspended", "wire", "wall_mounted", "ceiling", "ground"}
_MOUNTS = ("location", "lamp_mount", "support")


def lamps_of(points: Sequence[Feature], lines: Sequence[Feature], taken: Cover) -> list[Standing]:
    ways = shapely.STRtree([line for tags, line in lines if "highway" in tags])
    lamps = []
    for tags, place in points:
        if tags.get("highway") != "street_lamp" or _WITHOUT_A_POST & set(map(tags.get, _MOUNTS)):
            continue
        place = taken.beside(place, MOST_MOVED, CLEARANCE)
        if place and (row := ways.nearest(place)) is not None:
            (x, y), (to_x, to_y) = shapely.shortest_line(place, ways.geometries[row]).coords
            lamps.append(Standing("lamp_post", x, y, float(np.arctan2(to_y - y, to_x - x))))
    return lamps
