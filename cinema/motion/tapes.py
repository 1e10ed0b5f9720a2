"""A maneuver's tapes: one for each of its riders and pedestrians."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError, located
from cinema.motion.commands.bicyclist import ride_commands, simulated
from cinema.motion.commands.driver import driven_along_path
from cinema.motion.commands.itinerary import Itinerary, plan_itinerary
from cinema.motion.commands.pedestrian import plan_walk, walk
from cinema.motion.commands.strength import Strength
from cinema.motion.dynamics.causes import controlled_outcome, outcome_of
from cinema.motion.dynamics.control import ControlLaw, controlled_run
from cinema.motion.dynamics.kernels.layout import ROW_STEP
from cinema.motion.dynamics.simulator import Simulator
from cinema.motion.dynamics.variables import record
from cinema.motion.findings import mass_findings
from cinema.motion.form import Bicyclist, Maneuver, Pedestrian
from cinema.motion.groups.playback import along_path, replayed
from cinema.motion.groups.ride import ride_group
from cinema.motion.groups.trials import Trials
from cinema.motion.paths import timetable_of
from cinema.motion.placement import placed, placed_site
from cinema.motion.touches import with_touches_told
from cinema.motion.vehicles import NO_SETTINGS, chosen_bicycle, group_bicycles
from cinema.tape.checks.audit import audited
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape
from cinema.vehicle.masses import build_bodies, with_rider_of

_MOST_ROWS = 10_000_000
# No group rides more slowly, in m/s.
_SLOWEST_TUNED = 3.0


def make_tapes(
    maneuver: Maneuver, name: str, folder: Path, settings: TapeSettings = NO_SETTINGS
) -> list[Tape]:
    """All who take commands go on until the last is done, or for the maneuver's `duration`."""
    people = _named(maneuver, name)
    strengths: dict[str, Strength] = {}
    plans: dict[str, Itinerary] = {}
    for label, (place, person) in people.items():
        with located(place):
            if not isinstance(person, Bicyclist):
                plans[label] = plan_walk(person)
                continue
            bicycle = chosen_bicycle(maneuver, person, folder, settings)
            strengths[label] = Strength(person, bicycle)
            if person.commands:
                first_speed = maneuver.initial.speed or 0.0
                plans[label] = plan_itinerary(person.commands, first_speed, strengths[label].judge)
    seconds = maneuver.duration or max((plan.seconds for plan in plans.values()), default=0)
    time = np.round(ROW_STEP * np.arange(max(np.ceil(seconds / ROW_STEP - 1e-6), 2) + 1), 6)
    if len(time) * len(people) > _MOST_ROWS:
        raise InputError(
            f"{len(people)} people for {seconds:g} s are past the limit of {_MOST_ROWS:,} rows. "
            "Give fewer, or a shorter `duration`."
        )
    tapes = []
    for label, (place, person) in people.items():
        with located(place):
            if isinstance(person, Bicyclist):
                tape = _ride(maneuver, strengths[label], plans.get(label), time)
            else:
                tape = walk(person, plans[label], time)
            if isinstance(person, Bicyclist):
                tape = replace(tape, site=placed_site(maneuver, person))
        tapes.append(replace(_placed(tape, person), name=label, height=person.height))
    if group := maneuver.group:
        with located("group"):
            tapes += ride_group(maneuver, group, group_bicycles(maneuver, folder, settings), folder)
    tapes = with_touches_told(tapes)
    return [replace(tape, findings=(*tape.findings, *audited(tape))) for tape in tapes]


def controlled_tape(
    maneuver: Maneuver, name: str, folder: Path, law: ControlLaw, place: str
) -> Tape:
    """Of its only rider, steered by a user's law, whose own errors must not get the `place`."""
    with located(place):
        riders, is_captured = maneuver.riders, maneuver.motion == "captured"
        if len(riders) != 1 or maneuver.pedestrian or maneuver.group:
            raise InputError("a controller steers one bicycle. Keep one [rider], and nobody else.")
        if (rider := riders[0]).commands or is_captured:
            raise InputError(
                "a controller cannot steer by `commands` or captured motion. Remove that, "
                "and give the rider a `speed`."
            )
        bicycle = chosen_bicycle(maneuver, rider, folder)
        with located("bicycle"):
            build = build_bodies(bicycle, rider.mass)
        simulator = Simulator(maneuver, build)
        rows = round(simulator.seconds / ROW_STEP) + 1
    run = controlled_run(simulator, rows, law)
    tape = record(run, bicycle, mass_findings(build.notices) + controlled_outcome(simulator, run))
    tape = replace(_placed(tape, rider), name=rider.name or name, height=rider.height)
    tape = replace(tape, site=placed_site(maneuver, rider))
    return replace(tape, findings=(*tape.findings, *audited(tape)))


def _named(maneuver: Maneuver, name: str) -> dict[str, tuple[str, Pedestrian]]:
    """Each person by name, with their place in the file for messages.

    One who is alone needs no place, and has the file's name unless they are given another.
    """
    everyone: dict[str, Pedestrian] = {}
    for kind, persons in (("rider", maneuver.riders), ("pedestrian", maneuver.pedestrian)):
        everyone |= {f"{kind} {n}": person for n, person in enumerate(persons, start=1)}
    if len(everyone) == 1:
        return {person.name or name: ("", person) for person in everyone.values()}
    taken, people = {person.name for person in everyone.values()}, {}
    for place, person in everyone.items():
        usual = place.replace(" ", "-")
        if usual in taken:
            usual += "-"
        people[person.name or usual] = place, person
    return people


def _ride(maneuver: Maneuver, strength: Strength, plan: Itinerary | None, time: Floats) -> Tape:
    rider, bicycle = strength.rider, strength.bicycle
    alone = maneuver.model_copy(update={"rider": (rider,)})
    if not bicycle.vehicle.balances:
        return ride_commands(strength, plan, time) if plan else driven_along_path(alone, strength)
    if plan is None:
        with located("bicycle"):
            build = build_bodies(bicycle, rider.mass)
        if maneuver.motion == "captured":
            return replayed(along_path(alone, bicycle), alone, build)
        simulator = Simulator(alone, build)
        run = simulator.run()
        return record(run, bicycle, mass_findings(build.notices) + outcome_of(simulator, run))
    planned = ride_commands(strength, plan, time)
    if maneuver.motion in (None, "kinematic"):
        return planned
    with located("bicycle"):
        build = with_rider_of(bicycle, rider.mass)
    if maneuver.motion == "captured":
        return replayed(planned, alone, build)
    return simulated(planned, plan, alone, build)


def _placed(tape: Tape, person: Pedestrian) -> Tape:
    if not (person.yaw or any(person.at)):
        return tape
    turned = placed({name: column.values for name, column in tape.others.items()}, person)
    others = {name: replace(column, values=turned[name]) for name, column in tape.others.items()}
    return replace(tape, channels=placed(tape.channels, person), others=others)


def trials_of(maneuver: Maneuver, folder: Path) -> Trials:
    """For its group's first bicycle and speed; with no group, for its first rider's."""
    if maneuver.group:
        bicycle, speed = group_bicycles(maneuver, folder)[0], maneuver.group.speed
    elif maneuver.riders and not (rider := maneuver.riders[0]).commands:
        bicycle = chosen_bicycle(maneuver, rider, folder)
        speed = max(float(timetable_of(maneuver).speeds.max()), _SLOWEST_TUNED)
    else:
        raise InputError(
            "there is no speed to tune for. Add a [group], or a [rider] with a `speed`."
        )
    return Trials(
        maneuver.model_copy(update={"push": (), "bump": (), "curb": ()}),
        with_rider_of(bicycle, None),
        speed,
    )
