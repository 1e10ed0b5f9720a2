"""A group's ride from its start to its finish, and its tapes."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.geometry.signal import derivative, integral
from cinema.motion.commands.strength import Strength
from cinema.motion.dynamics.variables import made_tape
from cinema.motion.form import LONGEST_RUN, Bicyclist, Group, Maneuver
from cinema.motion.groups.capture import Captured, record_repertoire
from cinema.motion.groups.course import Course, lay_course
from cinema.motion.groups.locomotion import BODY, Locomotion, Record, Simulated
from cinema.motion.groups.mishaps import mishaps
from cinema.motion.groups.navigation import STRETCH, TICK, navigate
from cinema.tape.columns.kinds import EFFORT
from cinema.tape.completion.heading import GRAVITY
from cinema.tape.table import Column
from cinema.tape.tape import Tape
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.masses import Build, with_rider_of

# Seconds of riding, for all riders together.
MOST_RIDING = {"simulated": 100_000, "captured": 1_000_000}
# Builds come in this many sizes, which at full variety differ from the usual by up to this share.
_SIZES, _SPREAD = 5, 0.11
# Each rider's whims, in m/s along and across, and the least and the most seconds that they last.
_WHIMS, _WHIM_SECONDS = np.array([0.3, 0.1]), (9.0, 22.0)


@dataclass(frozen=True, eq=False)
class Field:
    """Who rides where, before they start."""

    group: Group
    course: Course
    builds: list[Build]
    heights: list[float | None]
    starts: Floats
    """(riders, 3): along, offset and speed."""
    luck: Floats
    """(riders, 6), from 0 to 1."""

    def whims(self, time: float) -> Floats:
        periods = np.interp(self.luck[:, :2], (0, 1), _WHIM_SECONDS)
        waves = np.sin(2 * np.pi * (time / periods + self.luck[:, 2:4]))
        whims: Floats = self.group.variety * _WHIMS * waves
        return whims


def line_up(group: Group, bicycles: list[Bicycle], folder: Path) -> Field:
    random, count = np.random.default_rng(group.seed), group.count
    most = max(int((group.width - 1.6) / group.separation), 1)
    abreast = group.abreast or min(max(round(0.7 * most), 1), int(np.ceil(np.sqrt(count / 1.5))))
    if abreast > most:
        raise InputError(
            f"abreast: this road has room for {most}. Give fewer, or a greater `width`."
        )
    row, file = np.divmod(np.arange(count), abreast)
    behind = 1.05 * STRETCH * group.separation * (row + 0.5 * (file % 2))
    course = lay_course(group, folder, float(behind.max()))
    jitter = random.uniform(-1, 1, (2, count)) * [[0.2], [0.12]] * group.variety
    along = course.start - behind + jitter[0]
    offset = (file - (abreast - 1) / 2) * group.separation + jitter[1]
    starts = np.column_stack([along, offset, course.at(course.speeds, along)])
    growth = (
        1
        + _SPREAD * group.variety * np.linspace(-1, 1, _SIZES)[random.integers(_SIZES, size=count)]
    )
    kinds = [(n % len(bicycles), float(growth[n])) for n in range(count)]
    usual = [min(bicycle.wheelbase / 0.97, 1.0) for bicycle in bicycles]
    builds = {
        (b, g): with_rider_of(bicycles[b], 72 * usual[b] ** 3 * g**2.5) for b, g in set(kinds)
    }
    heights = [round(1.75 * g, 2) if usual[b] == 1 else None for b, g in kinds]
    return Field(
        group, course, [builds[k] for k in kinds], heights, starts, random.random((count, 6))
    )


def locomotion_of(field: Field, maneuver: Maneuver) -> Locomotion:
    if maneuver.motion != "captured":
        return Simulated(maneuver, field.builds, field.course, field.starts)
    recorded = record_repertoire(maneuver, field.builds[0])
    wheelbases = [build.bicycle.wheelbase for build in field.builds]
    scaled = {wheelbase: recorded.scaled(wheelbase) for wheelbase in set(wheelbases)}
    return Captured([scaled[wheelbase] for wheelbase in wheelbases], field.course, field.starts)


def ride_field(field: Field, riders: Locomotion, seconds: float | None) -> Record:
    """Until the last who is still up has finished, or for at most `seconds`."""
    for tick in range(max(round((seconds or LONGEST_RUN) / TICK), 2)):
        bunch = riders.bunch()
        is_done = (bunch.place[:, 0] > field.course.finish) | (bunch.velocity[:, 0] == 0)
        if is_done.all():
            break
        riders.step(*navigate(bunch, field.course, field.group, field.whims(tick * TICK)))
    return riders.record()


def ride_group(
    maneuver: Maneuver, group: Group, bicycles: list[Bicycle], folder: Path
) -> list[Tape]:
    field, motion = line_up(group, bicycles, folder), maneuver.motion or "simulated"
    whole = (field.course.finish - field.starts[:, 0].min()) / field.course.speeds.mean()
    if (riding := group.count * min(maneuver.duration or LONGEST_RUN, whole)) > MOST_RIDING[motion]:
        raise InputError(
            f"its riders have {riding:,.0f} s to ride in all, and the limit is "
            f"{MOST_RIDING[motion]:,}. Give a `duration`"
            + (', or motion = "captured".' if motion == "simulated" else ".")
        )
    record = ride_field(field, locomotion_of(field, maneuver), maneuver.duration)
    roadway, digits = field.course.roadway(), len(str(group.count))
    tapes = [
        replace(
            _tape(field, record, n, motion),
            name=f"group-{n + 1:0{digits}}",
            height=height,
            roadway=roadway,
        )
        for n, height in enumerate(field.heights)
    ]
    wheelbases = np.array([build.bicycle.wheelbase for build in field.builds])
    for number, mishap in mishaps(record, field.course, wheelbases):
        tapes[number] = replace(tapes[number], notices=(*tapes[number].notices, mishap))
    return tapes


def _tape(field: Field, record: Record, rider: int, motion: str) -> Tape:
    course, bicycle = field.course, field.builds[rider].bicycle
    time = np.round(TICK * np.arange(len(record.along)), 6)
    along, speed = record.along[:, rider], record.speed[:, rider]
    channels = dict(zip(BODY, record.body[:, rider].T.copy(), strict=True))
    channels["x"], channels["y"] = course.places(along, record.offset[:, rider])
    channels["z"], channels["speed"] = course.at(course.z, along), speed.copy()
    channels["yaw"] = (
        course.at(course.path[:, 2], along) + record.heading[:, rider] + channels.pop("slip")
    )
    strength = Strength(Bicyclist(height=field.heights[rider]), bicycle)
    climb = course.at(course.z, along - 2) - course.at(course.z, along + 2)
    effort = strength.effort(speed, derivative(time, speed) + GRAVITY * climb / 4)
    # Each has their own gear, and their legs rest while they brake.
    gearing = strength.gearing * max(field.group.speed / 6, 1) * (0.92 + 0.2 * field.luck[rider, 4])
    pedaling = np.clip(1 + effort / 0.08, 0, 1)
    channels["crank"] = 2 * np.pi * field.luck[rider, 5] + integral(
        time, pedaling * speed / gearing
    )
    return made_tape(time, channels, bicycle, motion, [Column(EFFORT, effort)])
