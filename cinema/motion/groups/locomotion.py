"""What carries out the navigation's wishes: here the simulator, one tick at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cinema.arrays import Floats
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.rider import RODE_ON
from cinema.motion.dynamics.simulator import Simulator, new_history, new_memory
from cinema.motion.form import Bicyclist, Maneuver
from cinema.motion.groups.course import Course
from cinema.motion.groups.navigation import SLOWEST, TICK, Bunch
from cinema.vehicle.masses import Build

BODY = ("roll", "steer", "rider_lean", "slip")
"""A rider's pose in their own frame. `slip` is the yaw less the heading of their way."""
_ROWS = round(TICK / at.ROW_STEP)
# A wanted speed is taken up within this many seconds, at no more than these m/s^2.
_TAKING_UP, _BRAKING, _SPEEDING = 0.5, 2.5, 0.8


@dataclass(frozen=True, eq=False)
class Record:
    """What some riders did: each is (ticks, riders), in the course's axes."""

    along: Floats
    offset: Floats
    speed: Floats
    aim: Floats
    """The heading that the rider's body takes, about which their wheels weave."""
    heading: Floats
    body: Floats
    """With a last axis for BODY."""
    fell: Floats
    """(riders,): when, or infinity."""


class Locomotion(Protocol):
    def bunch(self) -> Bunch: ...

    def step(self, veer: Floats, speed: Floats) -> None:
        """One tick, toward these headings from the road's and these speeds."""

    def record(self) -> Record: ...


def next_speed(speed: Floats, wanted: Floats) -> Floats:
    changed: Floats = speed + TICK * np.clip((wanted - speed) / _TAKING_UP, -_BRAKING, _SPEEDING)
    return changed


def bunch_on(course: Course, along: Floats, offset: Floats, speed: Floats, aim: Floats) -> Bunch:
    inside = 1 - course.at(course.path[:, 3], along) * offset
    velocity = np.column_stack([speed * np.cos(aim) / inside, speed * np.sin(aim)])
    return Bunch(np.column_stack([along, offset]), velocity)


class Simulated:
    def __init__(
        self, maneuver: Maneuver, builds: Sequence[Build], course: Course, starts: Floats
    ) -> None:
        """`starts` is (riders, 3): along, offset and speed. One build has one set of gains."""
        self._course, self._speeds = course, starts[:, 2]
        span = ((0.0, min(SLOWEST, self._speeds.min())), (1.0, 1.2 * course.speeds.max()))
        alone = maneuver.model_copy(update={"rider": (Bicyclist(speed=span),)})
        shared = {}
        for build in dict.fromkeys(builds):
            simulator = Simulator(alone, build, course.path)
            state = simulator.state_at(float(self._speeds.max()), 0, 0, 0, 0)
            shared[build] = simulator, simulator.plan(_ROWS, state), simulator.substeps(state)
        self._riders = []
        for build, (along, offset, speed) in zip(builds, starts, strict=True):
            simulator, plan, substeps = shared[build]
            state = simulator.state_at(speed, 0, 0, 0, 0)
            state[[at.X, at.Y]] = np.ravel(course.places(np.array([along]), np.array([offset])))
            memory = new_memory()
            memory.progress, memory.lane, memory.is_herded = along, offset, True
            own = plan._replace(
                speeds=np.zeros(_ROWS + 1), sensed=plan.sensed.copy(), memory=memory
            )
            self._riders.append((simulator, own, substeps, new_history(_ROWS + 1, state)))
        self._rows = [np.pad(starts, ((0, 0), (0, 2 + len(BODY))))]
        # Every row is taken at a tick's last command, just before its end.
        self._rows[0][:, 0] -= at.CONTROL_STEP * self._speeds
        self._fell = np.full(len(starts), np.inf)

    def bunch(self) -> Bunch:
        return bunch_on(self._course, *self._rows[-1].T[:4])

    def step(self, veer: Floats, speed: Floats) -> None:
        now, rows = TICK * (len(self._rows) - 1), self._rows[-1].copy()
        ramps = np.linspace(self._speeds, next_speed(self._speeds, speed), _ROWS + 1, axis=1)
        self._speeds = ramps[:, -1]
        for number in np.flatnonzero(np.isinf(self._fell)):
            simulator, plan, substeps, history = self._riders[number]
            memory, (states, _, commands, findings, _) = plan.memory, history
            plan.speeds[:], memory["start"], memory["veer"] = ramps[number], now, veer[number]
            if simulator.advance(plan, substeps, history)[1] != RODE_ON:
                self._fell[number], rows[number, 2] = now, 0.0
                continue
            states[0], commands[0] = states[-1], commands[-2]
            state, found = states[-3], findings[-3]
            slip = -found["tires"][0, 4]
            rows[number] = (
                *(memory["progress"], memory["error"], found["speed"], memory["aim"][0]),
                *(state[at.YAW] - slip, state[at.ROLL], state[at.STEER], state[at.LEAN], slip),
            )
        riding = np.isinf(self._fell)
        rows[riding, 4] -= self._course.at(self._course.path[:, 2], rows[riding, 0])
        self._rows.append(rows)

    def record(self) -> Record:
        rows = np.array(self._rows)
        along, offset, speed, aim, heading = np.moveaxis(rows[..., :5], -1, 0)
        return Record(along, offset, speed, aim, heading, rows[..., 5:], self._fell)
