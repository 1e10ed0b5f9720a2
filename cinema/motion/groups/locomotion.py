"""Moving a group's riders one tick at a time, toward the headings and speeds they want."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from cinema.arrays import Floats
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.integrator import RODE_ON, ride
from cinema.motion.dynamics.kernels.layout import History
from cinema.motion.dynamics.launch import Launch
from cinema.motion.dynamics.simulator import Simulator, new_history
from cinema.motion.form import Bicyclist, Maneuver
from cinema.motion.groups.course import Course
from cinema.motion.groups.navigation import SLOWEST, TICK, Bunch
from cinema.vehicle.masses import Build

BODY = ("roll", "steer", "rider_lean", "slip")
"""A rider's pose in their own frame. `slip` is the yaw less the heading of their way."""
_ROWS = round(TICK / at.ROW_STEP)
# A tick is logged at the row of its last command, just before its end.
_LOGGED_ROW = _ROWS - at.ROWS_A_COMMAND
# Riders have gains for up to this many times the course's speed, to catch up with.
_CATCHING_UP = 1.2
# A wanted speed is taken up within this many seconds, at no more than these m/s^2.
_TAKING_UP, _BRAKING, _SPEEDING = 0.5, 2.5, 0.8


@dataclass(frozen=True, eq=False)
class Starts:
    """Where some riders start, and how fast: each is (riders,), in the course's axes."""

    along: Floats
    offset: Floats
    speed: Floats


def lone_start(speed: float, offset: float = 0.0) -> Starts:
    return Starts(np.zeros(1), np.array([offset], float), np.array([speed], float))


class Standings(NamedTuple):
    """Some riders at one tick: each is (riders,), in the course's axes."""

    along: Floats
    offset: Floats
    speed: Floats
    aim: Floats
    """The heading that the rider's body takes, about which their wheels weave."""
    heading: Floats


@dataclass(frozen=True, eq=False)
class RideLog:
    """What some riders did: their `Standings` as (ticks, riders), their poses, and their falls."""

    along: Floats
    offset: Floats
    speed: Floats
    aim: Floats
    heading: Floats
    body: Floats
    """With a last axis for BODY."""
    fell: Floats
    """(riders,): when, or infinity."""


class Locomotion(Protocol):
    def bunch(self) -> Bunch: ...

    def step(self, veer: Floats, speed: Floats) -> None:
        """One tick, toward these headings from the road's and these speeds."""

    def log(self) -> RideLog: ...


def next_speed(speed: Floats, wanted: Floats) -> Floats:
    changed: Floats = speed + TICK * np.clip((wanted - speed) / _TAKING_UP, -_BRAKING, _SPEEDING)
    return changed


def bunch_on(course: Course, progress: Standings) -> Bunch:
    along, offset, speed, aim, _ = progress
    inside = 1 - course.curvature_at(along) * offset
    velocity = np.column_stack([speed * np.cos(aim) / inside, speed * np.sin(aim)])
    return Bunch(np.column_stack([along, offset]), velocity)


class Simulated:
    """Each rider in the simulator. Those of one build share their gains."""

    def __init__(
        self, maneuver: Maneuver, builds: Sequence[Build], course: Course, starts: Starts
    ) -> None:
        self._course, self._speeds, count = course, starts.speed, len(builds)
        span = ((0.0, min(SLOWEST, starts.speed.min())), (1.0, _CATCHING_UP * course.speeds.max()))
        alone = maneuver.model_copy(update={"rider": (Bicyclist(speed=span),)})
        simulators = {build: Simulator(alone, build, course.route) for build in set(builds)}
        states = np.array(
            [simulators[b].state_at(Launch(v)) for b, v in zip(builds, starts.speed, strict=True)]
        )
        states[:, at.X], states[:, at.Y], _ = course.route.beside(starts.along, starts.offset).T
        self._history = new_history(_ROWS + 1, states)
        self._ramps, self._memory = np.zeros((count, _ROWS + 1)), np.zeros(count, at.MEMORY)
        self._memory["progress"], self._memory["lane"] = starts.along, starts.offset
        self._memory["is_herded"] = True

        shared = {}
        for build, simulator in simulators.items():
            fastest = simulator.state_at(Launch(float(starts.speed.max())))
            shared[build] = simulator.controller(_ROWS, fastest), simulator.stepper(fastest)
        # Each rider's kernel works on their own rows of the arrays above.
        self._riders = []
        for number, build in enumerate(builds):
            controller, stepper = shared[build]
            controller = controller._replace(
                speeds=self._ramps[number],
                inputs=controller.inputs.copy(),
                memory=self._memory[number],
            )
            history = History(*(column[number] for column in self._history))
            self._riders.append((simulators[build].plant, controller, stepper, history))

        logged_at, straight = starts.along - at.CONTROL_STEP * starts.speed, np.zeros(count)
        self._progress = [Standings(logged_at, starts.offset, starts.speed, straight, straight)]
        self._bodies: list[Floats] = [np.zeros((count, len(BODY)))]
        self._fell = np.full(count, np.inf)

    def bunch(self) -> Bunch:
        return bunch_on(self._course, self._progress[-1])

    def step(self, veer: Floats, speed: Floats) -> None:
        now, reached = TICK * (len(self._progress) - 1), next_speed(self._speeds, speed)
        self._ramps[:] = np.linspace(self._speeds, reached, _ROWS + 1, axis=1)
        self._speeds, self._memory["start"], self._memory["veer"] = reached, now, veer
        for number in np.flatnonzero(np.isinf(self._fell)):
            _, ending = ride(*self._riders[number])
            if ending != RODE_ON:
                self._fell[number] = now
        self._log_tick()
        # The next tick starts from this one's last state, under its last command.
        states, commands = self._history.states, self._history.commands
        states[:, 0], commands[:, 0] = states[:, _ROWS], commands[:, _LOGGED_ROW]

    def _log_tick(self) -> None:
        """A rider who has fallen stays as they last were, with no speed."""
        is_up, last = np.isinf(self._fell), self._progress[-1]
        state, found = self._history.states[:, _LOGGED_ROW], self._history.findings[:, _LOGGED_ROW]
        along = np.where(is_up, self._memory["progress"], last.along)
        slip = -found["slip_angle"][:, at.REAR]
        heading = state[:, at.YAW] - slip - self._course.heading_at(along)
        progress = Standings(
            along=along,
            offset=np.where(is_up, self._memory["error"], last.offset),
            speed=np.where(is_up, found["speed"], 0.0),
            aim=np.where(is_up, self._memory["aim"], last.aim),
            heading=np.where(is_up, heading, last.heading),
        )
        body = np.column_stack([state[:, [at.ROLL, at.STEER, at.LEAN]], slip])
        self._progress.append(progress)
        self._bodies.append(np.where(is_up[:, None], body, self._bodies[-1]))

    def log(self) -> RideLog:
        along, offset, speed, aim, heading = np.stack(self._progress, axis=1)
        return RideLog(along, offset, speed, aim, heading, np.array(self._bodies), self._fell)
