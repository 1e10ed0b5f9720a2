"""A wreck's way from where it is let go to lying still."""

import math
from typing import NamedTuple

import mujoco
import numpy as np
from scipy.spatial.transform import Rotation

from cinema.arrays import Floats
from cinema.geometry.transforms import translation
from cinema.geometry.vectors import length, smoothstep, unit
from cinema.motion.dynamics.kernels.layout import ROW_STEP
from cinema.motion.wreck.model import STEP
from cinema.motion.wreck.road import Planes, Roadbed

# In seconds. From the first on it is brought to rest, as on a hill that it would slide down.
_LONGEST, _BRAKING = 40.0, 0.3
# It is at rest once its kinetic energy has been under these J/kg for these seconds.
_STILL, _RESTING = 1e-4, 0.2
# What starts in the ground, as a pedal may, comes out of it in these seconds.
_EMERGING = 0.15
# The planes are laid again after so many steps, where the ground has edges.
_STEPS_A_LOOK, _STEPS_A_ROW = 2, round(ROW_STEP / STEP)
# The engine lifts what slides fast, by as much as it may brake it. So it may brake by at most
# these m/s^2, and by at most this share of the speed in a second.
_HARDEST_FRICTION, _QUICKEST_FRICTION = 200.0, 400.0


class WreckState(NamedTuple):
    chassis: Floats
    """World-from-chassis, (4, 4)."""
    steer: float
    velocity: Floats
    """Of the chassis's origin, in the world's axes."""
    turn_rate: Floats
    """In chassis axes."""
    joint_rates: Floats
    """Of the rear wheel, the steering and the front wheel."""


class Skid(NamedTuple):
    """It has a row every ROW_STEP, from the moment that it is let go."""

    chassis: Floats
    steer: Floats
    wheel_rates: Floats
    """(rows, 2)"""
    speed: Floats
    """Of its center of mass."""
    energy: Floats


class WreckEngine:
    def __init__(self, text: str, road: Roadbed) -> None:
        self._model, self._road = mujoco.MjModel.from_xml_string(text), road
        self._data = mujoco.MjData(self._model)
        self._spheres = np.flatnonzero(self._model.geom_type == mujoco.mjtGeom.mjGEOM_SPHERE)

    def slide(self, start: WreckState, upset: WreckState) -> Skid:
        """It goes as `upset`, the same pose in another motion, but gains no energy by that."""
        model, data, road = self._model, self._data, self._road
        self._set(start)
        most_energy, mass = float(data.energy.sum()), model.body_subtreemass[1]
        along = road.along(data.subtree_com[1])
        sunk = [np.minimum(planes.gaps(self._balls()), 0) for planes in self._planes(along)]
        steps = _STEPS_A_LOOK if road.is_rough else _STEPS_A_ROW
        rows, moved = [], 0.0
        for time in ROW_STEP * np.arange(round(2 * _LONGEST / ROW_STEP) + 1):
            most_energy = self._limit_energy(most_energy)
            if time > _LONGEST:
                data.qvel *= math.exp(-ROW_STEP / _BRAKING)
            speed = float(length(data.subtree_linvel[1]))
            rows.append((*data.qpos, *data.qvel[[-3, -1]], speed, most_energy))
            moved = time if data.energy[1] > _STILL * mass else moved
            if time > moved + _RESTING:
                break
            if time == 0:
                self._set(upset)
                self._limit_energy(most_energy)
            model.pair_solreffriction[:, 1] = -_HARDEST_FRICTION / (
                speed + _HARDEST_FRICTION / _QUICKEST_FRICTION
            )
            along, share = road.along(data.subtree_com[1], along), smoothstep(_EMERGING, 0, time)
            for _ in range(_STEPS_A_ROW // steps):
                if road.is_rough or road.hill is not None or time <= _EMERGING + ROW_STEP:
                    self._lay(self._planes(along), share * np.concatenate(sunk))
                mujoco.mj_step(model, data, steps)
        place, turn, joints, wheel_rates, totals = np.split(np.array(rows), [3, 7, 10, 12], axis=1)
        chassis = translation(place)
        chassis[:, :3, :3] = Rotation.from_quat(turn, scalar_first=True).as_matrix()
        return Skid(chassis, joints[:, 1], wheel_rates, *totals.T)

    def _set(self, start: WreckState) -> None:
        mujoco.mj_resetData(self._model, self._data)
        turn = Rotation.from_matrix(start.chassis[:3, :3]).as_quat(scalar_first=True)
        self._data.qpos = [*start.chassis[:3, 3], *turn, 0, start.steer, 0]
        self._data.qvel = [*start.velocity, *start.turn_rate, *start.joint_rates]
        self._measure()

    def _measure(self) -> None:
        for stage in ("kinematics", "comPos", "makeM", "comVel", "subtreeVel"):
            getattr(mujoco, f"mj_{stage}")(self._model, self._data)
        mujoco.mj_energyPos(self._model, self._data)
        mujoco.mj_energyVel(self._model, self._data)

    def _limit_energy(self, most: float) -> float:
        """The ground gives nothing back. Gives the energy that is left."""
        self._measure()
        potential, kinetic = self._data.energy
        if potential + kinetic > most and kinetic > 0:
            self._data.qvel *= math.sqrt(max(most - potential, 0) / kinetic)
            self._measure()
        return float(self._data.energy.sum())

    def _balls(self) -> Floats:
        rows = self._spheres
        return np.column_stack([self._data.geom_xpos[rows], self._model.geom_size[rows, 0]])

    def _planes(self, along: float) -> list[Planes]:
        return self._road.planes(self._data.geom_xpos[self._spheres], along)

    def _lay(self, planes: list[Planes], lifts: Floats) -> None:
        points, normals = (np.concatenate(columns) for columns in zip(*planes, strict=True))
        self._data.mocap_pos = points + lifts[:, None] * normals
        # Half a turn about x takes z to up, and the least turn from there takes it to the normal.
        x, y, z = normals.T
        self._data.mocap_quat = unit(np.column_stack([-y, 1 - z, 0 * z, x]))
