"""A group's course: a Catmull-Rom curve with edges, a safe speed, and obstacles."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, located
from cinema.files.builtin import find_file
from cinema.geometry.paths import catmull_rom, distance_along, interpolate_rows
from cinema.geometry.signal import Signal
from cinema.geometry.vectors import length
from cinema.motion.form import Group
from cinema.motion.paths import LONGEST_PATH, STEP, even_path
from cinema.tape.columns.readings import bind_channels
from cinema.tape.formats.detect import read_table
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Roadway

# In m/s^2: the most that a group corners with, and how gently it slows for a bend.
_CORNERING, _SLOWING = 2.2, 0.25
_SLOWEST = 3.0
# In meters: the tightest inner edge, the narrowest way past an obstacle, and the road beyond the
# first and the last rider.
_INNER_RADIUS, LEAST_GAP, _SPARE = 4.0, 1.9, 120.0
# Corners are rounded over the first of these meters at which the road fits.
_ROUNDING = (1.5, 3.0, 6.0, 10.0)
_GPS_SMOOTHING = (6.0, 9.0, 14.0, 20.0, 30.0, 45.0, 70.0)


@dataclass(frozen=True, eq=False)
class Course:
    """Distances along it count from the start of `path`, which is before the start line."""

    path: Floats
    """(n, 4): x, y, heading and curvature, every STEP meters."""
    z: Floats
    speeds: Floats
    width: float
    start: float
    finish: float
    obstacles: Floats
    """(n, 3): the distance along, the offset to the right, and the radius."""

    def at(self, table: Floats, along: Floats) -> Floats:
        """A value that it has for every STEP."""
        place = np.clip(along / STEP, 0, len(table) - 1.001)
        row = place.astype(int)
        value: Floats = table[row] + (place - row) * (table[row + 1] - table[row])
        return value

    def places(self, along: Floats, offset: Floats) -> tuple[Floats, Floats]:
        x, y, heading = (self.at(column, along) for column in self.path.T[:3])
        return x - offset * np.sin(heading), y + offset * np.cos(heading)

    def roadway(self) -> Roadway:
        along, offset, radius = self.obstacles.T
        middle = np.column_stack([self.path[:, :2], self.z])[::5]
        return Roadway(middle, self.width, np.column_stack([*self.places(along, offset), radius]))


def lay_course(group: Group, folder: Path, room: float) -> Course:
    """With `room` meters of straight road before the start and after the finish."""
    with located("course"):
        is_recorded = isinstance(group.course, str)
        points = _recorded(str(group.course), folder) if is_recorded else _given(group)
        for meters in _GPS_SMOOTHING if is_recorded else _ROUNDING:
            middle = _smoothed(points, meters, room + _SPARE)
            path, heights = even_path(middle)
            if (
                tightest := 1 / np.abs(path[:, 3]).max(initial=1e-9)
            ) >= group.width / 2 + _INNER_RADIUS:
                break
        else:
            x, y = path[np.abs(path[:, 3]).argmax(), :2]
            raise InputError(
                f"its bend at [{x:.0f}, {y:.0f}] has a radius of {tightest:.1f} m, and a road this "
                f"wide needs {group.width / 2 + _INNER_RADIUS:g}. Open it, or lessen `width`."
            )
    start, finish = room + _SPARE, STEP * len(path) - room - _SPARE
    obstacles = np.reshape([(start + o.along, o.offset, o.radius) for o in group.obstacle], (-1, 3))
    for number, (along, offset, radius) in enumerate(obstacles, start=1):
        if along > finish:
            raise InputError(
                f"obstacle {number}: the course is {finish - start:.0f} m long. Put it within that."
            )
        if abs(offset) - radius > group.width / 2:
            raise InputError(f"obstacle {number}: it is off the road. Give a smaller `offset`.")
        if group.width / 2 + abs(offset) - radius < LEAST_GAP:
            raise InputError(
                f"obstacle {number}: it leaves less than {LEAST_GAP} m. Make it smaller."
            )
    return Course(
        path, heights[:, 0], _safe_speeds(path, group), group.width, start, finish, obstacles
    )


def _given(group: Group) -> Floats:
    points = np.array([(*point, 0.0)[:3] for point in group.course], dtype=float) * [1, 1, -1]
    if length(np.diff(points[:, :2], axis=0)).min() < 1e-3:
        raise InputError("two points in a row are the same. Remove one.")
    return catmull_rom(points, 40)


def _recorded(name: str, folder: Path) -> Floats:
    """The way that a GPX file, or any tape, takes. It needs no times."""
    table = read_table(find_file("course", name, folder, {}))
    readings = bind_channels(table, TapeSettings(), [])
    if not {"x", "y"} <= readings.keys():
        raise InputError(f"{table.source}: it has no positions. Give a GPX file, or points.")
    z = readings["z"].values if "z" in readings else np.zeros(table.rows)
    points = np.column_stack([readings["x"].values, readings["y"].values, z])
    kept = [points[np.isfinite(points).all(axis=1)][0]]
    for point in points[np.isfinite(points).all(axis=1)]:
        if length(point[:2] - kept[-1][:2]) > 5:  # Nearer ones are a receiver that stands still.
            kept.append(point)
    if len(kept) < 2:
        raise InputError(f"{table.source}: it goes nowhere. Give a longer way.")
    return catmull_rom(np.array(kept), 4)


def _smoothed(points: Floats, meters: float, spare: float) -> Floats:
    along = distance_along(points[:, :2])
    if along[-1] > LONGEST_PATH:
        raise InputError(f"it is longer than {LONGEST_PATH / 1000:g} km, the limit. Shorten it.")
    reach = min(2 * meters, along[-1])
    ends = interpolate_rows(np.array([0, reach, along[-1] - reach, along[-1]]), along, points)
    before, after = ((ends[a] - ends[b]) * [1, 1, 0] for a, b in ((0, 1), (3, 2)))
    outer = [ends[n] + spare * way / length(way) for n, way in ((0, before), (3, after))]
    points = np.vstack([outer[0], points, outer[1]])
    along = distance_along(points[:, :2])
    even = np.linspace(0, along[-1], int(along[-1] / 0.25))
    way = Signal(even, interpolate_rows(even, along, points))
    level, rising = (way.smoothed(m, keep_curves=True).at(even) for m in (meters, 3 * meters))
    return np.column_stack([level[:, :2], rising[:, 2]])


def _safe_speeds(path: Floats, group: Group) -> Floats:
    """The group's speed, less round the bends and on the way into and out of them."""
    squared = np.clip(_CORNERING / (np.abs(path[:, 3]) + 1e-9), _SLOWEST**2, group.speed**2)
    ramp = 2 * _SLOWING * STEP * np.arange(len(path))
    into = np.minimum.accumulate((squared + ramp)[::-1])[::-1] - ramp
    speeds: Floats = np.sqrt(np.minimum(into, np.minimum.accumulate(squared - ramp) + ramp))
    return speeds


def arc_course(speed: float, curvature: float, straight: float, seconds: float) -> Course:
    """For trials: `seconds` long, and a circle after the first `straight` of them."""
    along = STEP * np.arange(round(speed * (seconds + 6) / STEP))
    heading = np.maximum(along - speed * straight, 0) * curvature
    path = even_path(STEP * np.cumsum(np.column_stack([np.cos(heading), np.sin(heading)]), axis=0))[
        0
    ]
    level = np.zeros(len(path))
    return Course(path, level, level + speed, 20.0, 0.0, speed * seconds, np.zeros((0, 3)))
