"""Traffic lights, which show their logged states on their lamps and on their stop lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.drawing.mesh import prism
from cinema.drawing.shapes import Drawing
from cinema.geometry.transforms import rotation_z, translation
from cinema.geometry.vectors import Z, unit
from cinema.world.ground.terrain import Terrain
from cinema.world.maps.plan import ASPECTS, TrafficLight

# The lamps that are lit for each aspect.
_LAMPS = {"red": ("red",), "red_amber": ("red", "amber"), "green": ("green",), "amber": ("amber",)}
# In meters: the strip of color that lies along a stop line.
_STRIP_WIDTH, _STRIP_HEIGHT = 0.3, 0.03


@dataclass(frozen=True, eq=False)
class Lights:
    """A row for each pole, and for each lamp and strip of each aspect."""

    drawings: list[Drawing]
    numbers: Ints
    transforms: Floats
    lights: Sequence[TrafficLight]
    owners: Ints
    aspects: Ints
    """The only aspect in which each row shows, or -1."""

    def shown(self, rows: Ints, time: float) -> Ints:
        now = np.array([_aspect_at(light, time) for light in self.lights])
        is_shown = (self.aspects[rows] < 0) | (self.aspects[rows] == now[self.owners[rows]])
        shown: Ints = rows[is_shown]
        return shown


def lights_of(
    lights: Sequence[TrafficLight], terrain: Terrain, drawing_named: Callable[[str], Drawing]
) -> Lights:
    drawings: list[Drawing] = []
    shared: dict[str | Drawing, int] = {}
    rows, transforms, poles = [], [], set()

    def add(drawing: str | Drawing, transform: Floats, owner: int, aspect: int) -> None:
        if drawing not in shared:
            shared[drawing] = len(drawings)
            drawings.append(drawing_named(drawing) if isinstance(drawing, str) else drawing)
        rows.append((shared[drawing], owner, aspect))
        transforms.append(transform)

    for number, light in enumerate(lights):
        foot = np.array([[light.x, light.y]])
        place = translation([*foot[0], *terrain.z_at(foot)]) @ rotation_z(light.yaw)
        # Of the lanes that share a pole, the first has its lamps.
        has_pole = (light.x, light.y, light.yaw) not in poles
        poles.add((light.x, light.y, light.yaw))
        kind = "walk_signal" if light.is_for_pedestrians else "signal"
        if has_pole:
            add(kind, place, number, -1)
        for aspect, lamps in _LAMPS.items():
            for lamp in lamps if has_pole else ():
                if lamp != "amber" or not light.is_for_pedestrians:
                    add(f"{kind}_{lamp}", place, number, ASPECTS.index(aspect))
            if not light.is_for_pedestrians:
                add(_strip(light.line, lamps[0], terrain), np.eye(4), number, ASPECTS.index(aspect))
    numbers, owners, aspects = np.reshape(rows, (-1, 3)).astype(int).T
    return Lights(drawings, numbers, np.reshape(transforms, (-1, 4, 4)), lights, owners, aspects)


def _aspect_at(light: TrafficLight, time: float) -> int:
    row = int(light.times.searchsorted(time + 1e-6, side="right")) - 1
    return int(light.aspects[max(row, 0)]) if len(light.times) else ASPECTS.index("off")


def _strip(line: Floats, lamp: str, terrain: Terrain) -> Drawing:
    ends = np.column_stack([line, terrain.z_at(line)])
    aside = _STRIP_WIDTH / 2 * unit(np.cross(ends[1] - ends[0], Z))
    outline = np.vstack([ends - aside, ends[::-1] + aside])
    return Drawing("the map", (prism(outline, outline - _STRIP_HEIGHT * Z, f"{lamp}_light"),))
