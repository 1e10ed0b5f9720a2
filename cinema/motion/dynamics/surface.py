"""A maneuver's ground as the kernels take it, and a bicycle's first place on it."""

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.route import Route
from cinema.geometry.transforms import rotation_from_euler_zxy
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.layout import Ground
from cinema.motion.form import Maneuver
from cinema.motion.paths import site_of
from cinema.vehicle.bicycle import Bicycle

# A wheel is set down on this many points of its rim, and the pitch is corrected this many times.
_RIM_POINTS, _SETTLINGS = 721, 6


def ground_of(maneuver: Maneuver, route: Route | None) -> Ground:
    bumps = np.array([(bump.at, bump.height, bump.length) for bump in maneuver.bump], at.BUMP)
    curbs = np.array([(curb.at, curb.height, *curb.across) for curb in maneuver.curb], at.CURB)
    hill = np.zeros(0, at.CONTOUR)
    if route is not None and route.z.any():
        hill = np.zeros(len(route.points), at.CONTOUR)
        hill["x"], hill["y"], _ = route.points.T
        hill["cos"], hill["sin"] = np.cos(route.heading), np.sin(route.heading)
        hill["height"], hill["grade"] = -route.z, -np.gradient(route.z, route.step)
    return Ground(bumps, curbs, hill, np.zeros(at.WHEELS, int), np.zeros(at.MOST_TOUCHES, at.TOUCH))


def set_on_ground(state: Floats, maneuver: Maneuver, bicycle: Bicycle, route: Route) -> Floats:
    """A state on level ground, lifted and tipped so that both wheels stand on the true ground."""
    if not (maneuver.bump or maneuver.curb or route.z.any()):
        return state
    site, heading = site_of(maneuver), route.heading[0]
    ahead = np.array([np.cos(heading), np.sin(heading), 0.0])
    aside = np.array([-np.sin(heading), np.cos(heading), 0.0])
    level = rotation_from_euler_zxy(state[at.ROLL], state[at.PITCH], state[at.YAW])[:3, :3]
    angles = np.linspace(-np.pi / 2, np.pi / 2, _RIM_POINTS)
    rim = np.column_stack([np.sin(angles), np.zeros(_RIM_POINTS), np.cos(angles)]) @ level.T
    rear = bicycle.rear_radius * rim
    front = level @ (bicycle.front_hub - bicycle.rear_hub) + bicycle.front_radius * rim
    hub, first_grade = state[[at.X, at.Y, at.Z]], (route.z[1] - route.z[0]) / route.step

    def lift(wheel: Floats, tipping: Floats) -> float:
        """How much deeper the wheel is in the true ground than it was in the level one."""
        points = hub + wheel @ tipping.T
        along = (points - route.points[0]) @ ahead
        hill = route.at(route.z, along) + first_grade * np.minimum(along, 0)
        depths = points[:, 2] - hill + site.height_at(points[:, :2])
        return float(depths.max() - (hub + wheel)[:, 2].max())

    tipping, angle = np.eye(3), 0.0
    for _ in range(_SETTLINGS):
        angle += np.arctan((lift(front, tipping) - lift(rear, tipping)) / bicycle.wheelbase)
        about = np.cross(np.eye(3), aside)
        tipping = np.eye(3) + np.sin(angle) * about + (1 - np.cos(angle)) * about @ about
    (_, right_x, _), (_, right_y, _), (forward_z, right_z, down_z) = tipping @ level
    placed = state.copy()
    placed[at.Z] -= lift(rear, tipping)
    placed[at.YAW] += np.angle(complex(right_y, -right_x) * np.exp(-1j * state[at.YAW]))
    placed[at.ROLL], placed[at.PITCH] = np.arcsin(right_z), np.arctan2(-forward_z, down_z)
    return placed
