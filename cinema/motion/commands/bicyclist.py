"""The tape of a bicyclist who takes commands: kinematic, or ridden in the simulator."""

import math
from dataclasses import replace

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.signal import Signal, derivative
from cinema.geometry.vectors import smoothstep
from cinema.motion.commands.itinerary import Itinerary, Turn
from cinema.motion.commands.strength import Strength, crank_angles, rider_states
from cinema.motion.dynamics.kernels.layout import ROW_STEP
from cinema.motion.dynamics.simulator import Simulator
from cinema.motion.dynamics.variables import made_tape, record
from cinema.motion.form import Initial, Maneuver
from cinema.motion.paths import STEP
from cinema.tape.columns.kinds import EFFORT
from cinema.tape.completion.channels import steady_steer
from cinema.tape.completion.heading import GRAVITY
from cinema.tape.table import Column
from cinema.tape.tape import Tape
from cinema.vehicle.masses import Build

_STEEPEST_BANK, _LEAN_AT_REST = math.radians(40), math.radians(4)
# A change of bank takes at least this many seconds, and one more for each of these radians.
_BANKING_SECONDS, _BANK_A_SECOND, _TURNING_SECONDS = 1.0, math.radians(38), 0.6
# The simulator rides from this speed up, and takes over within this many seconds.
_BALANCING, _HANDING_OVER = 1.7, 0.8
_SIMULATED = ("x", "y", "z", "roll", "pitch", "yaw", "steer", "rider_lean", "speed")


def ride_commands(strength: Strength, plan: Itinerary, time: Floats) -> Tape:
    meters, speed, acceleration = plan.travel(time)
    _check_turns(strength, plan, meters, speed)
    x, y = plan.places(meters, np.ones(len(time) - 1)).T
    curvature, yaw = plan.curvature(meters, lambda _: _TURNING_SECONDS)
    bank = np.arctan(speed**2 * plan.curvature(meters, _banking_seconds)[0] / GRAVITY)
    resting = Signal(time, smoothstep(0.6, 0.0, speed)).smoothed(0.2).at(time)
    roll = bank - _LEAN_AT_REST * resting
    states = rider_states(time, speed, acceleration, strength.natural(speed))
    channels = {
        "x": x,
        "y": y,
        "roll": roll,
        "yaw": yaw,
        "steer": steady_steer(strength.bicycle, roll, curvature),
        "speed": speed,
        "crank": crank_angles(time, speed / strength.gearing, states),
    }
    others = [Column(EFFORT, strength.effort(speed, acceleration)), Column("state", states * 1.0)]
    return made_tape(time, channels, strength.bicycle, "commanded", others)


def _banking_seconds(turn: Turn) -> float:
    return _BANKING_SECONDS + math.atan(turn.speed**2 * abs(turn.change) / GRAVITY) / _BANK_A_SECOND


def _check_turns(strength: Strength, plan: Itinerary, meters: Floats, speed: Floats) -> None:
    ends = [turn.meters for turn in plan.turns[1:]] + [math.inf]
    for turn, end in zip(plan.turns, ends, strict=False):
        fastest = speed[(turn.meters <= meters) & (meters <= end)].max(initial=turn.speed)
        by_grip = fastest**2 / (GRAVITY * math.tan(_STEEPEST_BANK))
        least = max(by_grip, strength.bicycle.wheelbase)
        if 0 < abs(turn.command.value) < least:
            why = (
                f"at {fastest:g} m/s the tires would slide"
                if least == by_grip
                else "it is too tight"
            )
            raise turn.command.refused(
                f"{why}. Give a radius of {math.ceil(10 * least) / 10} or more."
            )


def simulated(planned: Tape, plan: Itinerary, maneuver: Maneuver, build: Build) -> Tape:
    """The planned ride, with the simulator's wherever it is fast enough to balance."""
    time = planned.time
    channels = {name: values.copy() for name, values in planned.channels.items()}
    others, notices, count = dict(planned.others), build.notices, len(time)
    edges = np.flatnonzero(np.diff(planned["speed"] >= _BALANCING, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        if (handing := min(_HANDING_OVER, (time[end - 1] - time[first]) / 2)) < 0.1:
            continue
        ridden = _ride_stretch(planned, plan, slice(first, end), maneuver, build)
        rows = slice(first, first + len(ridden.time))
        has_fallen = rows.stop < end
        share = smoothstep(0, handing, ridden.time) if first else np.ones(len(ridden.time))
        if end < len(time) and not has_fallen:
            share *= smoothstep(0, handing, ridden.end - ridden.time)
        for name in _SIMULATED:
            channels[name][rows] += share * (ridden[name] - channels[name][rows])
        for name, column in ridden.others.items():
            whole = others.setdefault(name, replace(column, values=np.full(len(time), np.nan)))
            whole.values[rows] = column.values
        if has_fallen:
            count = rows.stop
            notices += (
                f"it falls at {time[count - 1]:.2f} s. The simulated rider holds about 30 "
                "degrees of lean: try a wider radius, less speed or gentler braking.",
            )
            break
    return replace(
        planned,
        time=time[:count],
        channels={name: values[:count] for name, values in channels.items()},
        others={name: replace(c, values=c.values[:count]) for name, c in others.items()},
        notices=notices,
        provenance={c: replace(p, source="simulated") for c, p in planned.provenance.items()},
        rows_read=count,
    )


def _ride_stretch(
    planned: Tape, plan: Itinerary, rows: slice, maneuver: Maneuver, build: Build
) -> Tape:
    start = planned.time[rows.start]
    time, wanted = planned.time[rows] - start, planned["speed"][rows]
    meters = plan.travel(planned.time)[0][rows]
    along = STEP * np.arange(round((meters[-1] + 10 * wanted.max()) / STEP))
    curvature, heading = plan.curvature(along, lambda _: _TURNING_SECONDS)
    path = np.column_stack([plan.places(along, np.ones(len(along) - 1)), heading, curvature])
    path = path[round(meters[0] / STEP) :]
    starts = {name: float(np.degrees(planned[name][rows][0])) for name in ("roll", "steer")}
    pushes = [p.model_copy(update={"start": p.start - start}) for p in maneuver.push]
    speeds = wanted
    # The rider keeps a speed and not a timetable, so what they lose is made up on the next try.
    for _ in range(4):
        rider = maneuver.riders[0].model_copy(
            update={"speed": tuple(zip(time, speeds, strict=True))}
        )
        changes = {
            "rider": (rider,),
            "push": pushes,
            "duration": round(time[-1] / ROW_STEP) * ROW_STEP,
        }
        changes["initial"] = Initial(speed=float(wanted[0]), **starts)
        run = Simulator(maneuver.model_copy(update=changes), build, path).run()
        ridden = record(run, build.bicycle, ())
        if len(ridden.time) < len(time):
            break
        yaw = planned["yaw"][rows]
        behind = (planned["x"][rows] - ridden["x"]) * np.cos(yaw)
        behind += (planned["y"][rows] - ridden["y"]) * np.sin(yaw)
        if abs(behind[-1]) < 0.005:
            break
        speeds = speeds + derivative(time, Signal(time, behind).smoothed(1.0).at(time))
    return ridden
