"""Setting up a maneuver's model, rider and first state, and running it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.geometry.transforms import rotation_from_euler_zxy, transform_point
from cinema.geometry.vectors import X
from cinema.motion.dynamics.gains import arm_damping, rider_gains, torque_scale, torso_servo
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.equations import find_rates
from cinema.motion.dynamics.kernels.rider import Plan, ride
from cinema.motion.form import Maneuver
from cinema.motion.paths import STEP, lay_path, path_seconds, speeds_of
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.contact import pose_fork, solve_pitch, wheel_contacts
from cinema.vehicle.masses import Build, joined

_AIR_DENSITY, _DRAG_AREA, _ROLLING_RESISTANCE = 1.2, 0.5, 0.005
_SLOWEST_GAINS, _GAIN_RATIO = 0.8, 1.3

History = tuple[Floats, Floats, Floats, Any, Floats]
"""States, rates, commands, findings and path errors, on each row."""


@dataclass(frozen=True, eq=False)
class Run:
    states: Floats
    rates: Floats
    commands: Floats
    findings: Any
    path_errors: Floats
    ending: int


class Simulator:
    def __init__(self, maneuver: Maneuver, build: Build, path: Floats | None = None) -> None:
        """For the maneuver's first rider. A `path`, as `lay_path` gives it, replaces their own."""
        self.maneuver, self.build, self.model = maneuver, build, _model(maneuver, build)
        rider = maneuver.riders[0]
        pushes = [(push.start, push.duration, push.force) for push in maneuver.push]
        bumps = [(bump.at, bump.height, bump.length) for bump in maneuver.bump]
        self._surroundings = (
            np.array(pushes, float).reshape(-1, 3),
            np.array(bumps, float).reshape(-1, 3),
        )
        self._scratch = (
            np.zeros((at.MOST_EQUATIONS, at.MOST_EQUATIONS + 1)),
            np.zeros((at.FREEDOMS, 2, 3)),
        )
        self._stages = np.zeros((3, at.STATES))
        self._found = _records(1, at.FINDINGS)[0]
        self._path = lay_path(rider.path) if path is None else path
        self._speeds = speeds_of(maneuver)

    def rates(self, time: float, state: Floats, commands: Floats | None = None) -> Floats:
        rates, commands = (
            np.zeros(at.STATES),
            np.zeros(at.COMMANDS) if commands is None else commands,
        )
        find_rates(
            self.model,
            self._surroundings,
            float(time),
            state,
            commands,
            rates,
            self._found,
            self._scratch,
        )
        return rates

    def state_at(
        self, speed: float, roll: float, steer: float, roll_rate: float, steer_rate: float
    ) -> Floats:
        """At the path's start, with both wheels on the ground and rolling without slip."""
        state, (x, y, yaw, _) = np.zeros(at.STATES), self._path[0]
        bicycle = self.build.bicycle
        pitch = solve_pitch(bicycle, np.array([roll]), np.array([steer]))[0]
        hub = rotation_from_euler_zxy(roll, 0.0, yaw)[:3, :3] @ bicycle.rear_hub
        state[: at.SPEEDS] = *(hub + np.array([x, y, 0])), yaw, roll, pitch, steer, 0.0
        state[at.SPEEDS : at.SLIPS] = _rolling_speeds(bicycle, state, speed, roll_rate, steer_rate)
        if not self.model.is_rigid:  # Let the tires take the weight, as their springs share it.
            whole = joined(*self.build.bodies)
            front = whole.center[0] / bicycle.wheelbase
            sag = whole.mass * self.build.gravity / self.model.stiffness
            state[at.Z] += sag * (1 - front)
            state[at.PITCH] -= sag * (2 * front - 1) / bicycle.wheelbase
        return state

    def first_state(self) -> Floats:
        initial = self.maneuver.initial
        speed = float(np.interp(0, *self._speeds)) if initial.speed is None else initial.speed
        angles = (initial.roll, initial.steer, initial.roll_rate, initial.steer_rate)
        state = self.state_at(speed, *map(math.radians, angles))
        state[at.Z] -= initial.height
        return state

    def run(self) -> Run:
        rows = (
            round((self.maneuver.duration or path_seconds(self._path, self._speeds)) / at.ROW_STEP)
            + 1
        )
        history = new_history(rows, first := self.first_state())
        count, ending = self.advance(self.plan(rows, first), self.substeps(first), history)
        kept = [array[: max(count, 1)] for array in history]
        return Run(kept[0], kept[1], kept[2], kept[3], kept[4], ending)

    def advance(self, plan: Plan, substeps: int, history: History) -> tuple[int, int]:
        scratch = (self._scratch, self._stages, self._found)
        return ride(self.model, self._surroundings, plan, substeps, history, *scratch)

    def substeps(self, state: Floats) -> int:
        """Short enough for the quickest motion that the equations have."""
        if self.maneuver.step:
            return math.ceil(at.ROW_STEP / self.maneuver.step - 1e-9)
        nudged = np.array([self.rates(0, state + nudge) for nudge in 1e-7 * np.eye(at.STATES)])
        quickest = np.abs(np.linalg.eigvals((nudged - self.rates(0, state)) / 1e-7)).max()
        # A landing or a bump loads the tires several times over, which quickens them.
        is_rough = self.maneuver.bump or self.maneuver.initial.height
        quickest = max(
            quickest * (3 if is_rough else 1), self._speeds[1].max() / self.model.relaxation
        )
        return min(max(math.ceil(at.ROW_STEP * quickest / 1.3), 12 if is_rough else 4), 100)

    def plan(self, rows: int, state: Floats) -> Plan:
        rider = self.maneuver.riders[0]
        speeds = np.interp(at.ROW_STEP * np.arange(rows + 1), *self._speeds)
        delay, preview = (
            round(seconds / at.CONTROL_STEP) for seconds in (rider.reaction_time, rider.look_ahead)
        )
        slowest = max(min(self._speeds[1].min(), state[at.SPEEDS]) / 1.1, _SLOWEST_GAINS)
        fastest = max(self._speeds[1].max(), state[at.SPEEDS], slowest) * 1.1
        grid = np.geomspace(
            slowest, fastest, math.ceil(math.log(fastest / slowest, _GAIN_RATIO)) + 1
        )
        gains = np.zeros((2, 2, 1))
        if self.model.is_ridden:
            try:
                gains = np.array([rider_gains(self.build, speed, delay, preview) for speed in grid])
            except ValueError:
                raise InputError(
                    "no rider can steer this bicycle. Check its trail, caster and masses."
                ) from None
        return Plan(self._path, speeds, gains, grid, np.zeros(gains.shape[2]), delay, new_memory())


def new_history(rows: int, first: Floats) -> History:
    states, rates = np.zeros((2, rows, at.STATES))
    states[0] = first
    return states, rates, np.zeros((rows, at.COMMANDS)), _records(rows, at.FINDINGS), np.zeros(rows)


def new_memory() -> Any:
    return _records(1, at.MEMORY)[0]


def _rolling_speeds(
    bicycle: Bicycle, state: Floats, speed: float, roll_rate: float, steer_rate: float
) -> Floats:
    """The ten speeds at which neither wheel's lowest point moves."""
    chassis = rotation_from_euler_zxy(state[at.ROLL], state[at.PITCH], 0.0)
    fork = chassis @ pose_fork(bicycle, state[at.STEER])
    hubs = transform_point(chassis, bicycle.rear_hub), transform_point(fork, bicycle.front_hub)
    pivot, turn = transform_point(chassis, bicycle.steer_axis_at(0.0)), chassis[:3, :3]
    axis = turn @ [math.sin(bicycle.caster), 0, math.cos(bicycle.caster)]
    rows = np.zeros((at.FREEDOMS, at.FREEDOMS))
    for wheel, (contact, body) in enumerate(
        zip(wheel_contacts(bicycle, chassis, fork), (chassis, fork), strict=True)
    ):
        own = rows[3 * wheel : 3 * wheel + 3]
        own[:, : at.STEERING] = np.hstack([turn, np.cross(turn.T, contact - hubs[0]).T])
        own[:, at.STEERING] = wheel * np.cross(axis, contact - pivot)
        own[:, at.REAR_SPIN + wheel] = np.cross(-body[:3, 1], contact - hubs[wheel])
    # In a turn the contact, which lies outside the leaning hub, moves faster than it.
    rows[6, :3] = turn[0]
    rows[6, at.TURN : at.STEERING] = (
        bicycle.rear_radius * math.tan(state[at.ROLL]) * np.cross(X, turn[:, 1]) @ turn
    )
    rows[7, at.TURN : at.STEERING] = turn[0]
    rows[8, at.STEERING] = rows[9, at.LEANING] = 1.0
    speeds: Floats = np.linalg.solve(rows, [0.0] * 6 + [speed, roll_rate, steer_rate, 0.0])
    return speeds


def _records(count: int, kind: Any) -> Any:
    return np.zeros(count, kind).view(np.recarray)


def _model(maneuver: Maneuver, build: Build) -> Any:
    model, bicycle = _records(1, at.MODEL)[0], build.bicycle
    tires, rider, hub = maneuver.tires, maneuver.riders[0], build.bicycle.rear_hub
    is_ridden, has_losses = rider.control != "none", not tires.rigid
    values = {
        name: getattr(tires, name)
        for name in ("stiffness", "damping", "cornering", "camber", "relaxation", "friction")
    }
    values |= {
        "masses": [body.mass for body in build.bodies],
        "centers": [body.center - hub for body in build.bodies],
        "inertias": [[*np.diag(body.inertia), body.inertia[0, 2]] for body in build.bodies],
        "radii": (bicycle.rear_radius, bicycle.front_radius),
        "steer_point": bicycle.steer_axis_at(0.0) - hub,
        "hips": build.hips - hub,
        "gravity": build.gravity,
        "caster": bicycle.caster,
        "total_mass": sum(body.mass for body in build.bodies),
        "rolling_resistance": _ROLLING_RESISTANCE * has_losses
        if tires.rolling_resistance is None
        else tires.rolling_resistance,
        "drag": _AIR_DENSITY
        / 2
        * (
            _DRAG_AREA * has_losses * min(bicycle.wheelbase, 1) ** 2
            if rider.drag_area is None
            else rider.drag_area
        ),
        "arm_damping": arm_damping(build) * is_ridden,
        "steer_stop": 300 * torque_scale(build),
        "torso_stiffness": torso_servo(build)[0],
        "torso_damping": torso_servo(build)[1],
        "most_steer_torque": rider.steer_torque,
        "most_lean_torque": rider.lean_torque,
        "most_drive": rider.drive_torque,
        "most_braking": rider.braking,
        "path_step": STEP,
        "is_rigid": tires.rigid,
        "is_ridden": is_ridden,
    }
    for name, value in values.items():
        model[name] = value
    return model
