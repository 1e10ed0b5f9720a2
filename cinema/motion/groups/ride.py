"""A group's ride from its start to its finish, and its tapes."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cinema.errors import InputError
from cinema.geometry.signal import derivative, integral
from cinema.motion.commands.strength import Strength
from cinema.motion.dynamics.variables import made_tape
from cinema.motion.form import LONGEST_RUN, Bicyclist, Group, Maneuver
from cinema.motion.groups.capture import Captured, record_repertoire
from cinema.motion.groups.lineup import Lineup, line_up
from cinema.motion.groups.locomotion import BODY, Locomotion, RideLog, Simulated
from cinema.motion.groups.mishaps import mishaps
from cinema.motion.groups.navigation import ALONG, TICK, navigate
from cinema.tape.columns.kinds import EFFORT
from cinema.tape.completion.heading import GRAVITY
from cinema.tape.table import Column
from cinema.tape.tape import Tape
from cinema.vehicle.bicycle import Bicycle

# Seconds of riding, for all riders together.
MOST_RIDING = {"simulated": 100_000, "captured": 1_000_000}
# The slope is felt over this many meters each way.
_SLOPE_REACH = 2
# Above this speed, in m/s, a group shifts up rather than pedal faster.
_SHIFTING_SPEED = 6
# The legs are at rest once the brakes take this share of their force.
_RESTING_EFFORT = 0.08


def locomotion_of(lineup: Lineup, maneuver: Maneuver) -> Locomotion:
    if maneuver.motion != "captured":
        return Simulated(maneuver, lineup.builds, lineup.course, lineup.starts)
    recorded = record_repertoire(maneuver, lineup.builds[0])
    wheelbases = [build.bicycle.wheelbase for build in lineup.builds]
    scaled = {wheelbase: recorded.scaled(wheelbase) for wheelbase in set(wheelbases)}
    return Captured([scaled[wheelbase] for wheelbase in wheelbases], lineup.course, lineup.starts)


def ride_to_finish(lineup: Lineup, riders: Locomotion, seconds: float | None) -> RideLog:
    """Until the last who is still up has finished, or for at most `seconds`."""
    for tick in range(max(round((seconds or LONGEST_RUN) / TICK), 2)):
        bunch = riders.bunch()
        is_done = (bunch.along > lineup.course.finish) | (bunch.velocity[:, ALONG] == 0)
        if is_done.all():
            break
        riders.step(*navigate(bunch, lineup.course, lineup.group, lineup.whims(tick * TICK)))
    return riders.log()


def ride_group(
    maneuver: Maneuver, group: Group, bicycles: list[Bicycle], folder: Path
) -> list[Tape]:
    lineup, motion = line_up(group, bicycles, folder), maneuver.motion or "simulated"
    whole = (lineup.course.finish - lineup.starts.along.min()) / lineup.course.speeds.mean()
    if (riding := group.count * min(maneuver.duration or LONGEST_RUN, whole)) > MOST_RIDING[motion]:
        raise InputError(
            f"its riders have {riding:,.0f} s to ride in all, and the limit is "
            f"{MOST_RIDING[motion]:,}. Give a `duration`"
            + (', or motion = "captured".' if motion == "simulated" else ".")
        )
    log = ride_to_finish(lineup, locomotion_of(lineup, maneuver), maneuver.duration)
    roadway, digits = lineup.course.roadway(), len(str(group.count))
    tapes = [
        replace(
            _tape(lineup, log, n, motion),
            name=f"group-{n + 1:0{digits}}",
            height=height,
            roadway=roadway,
        )
        for n, height in enumerate(lineup.heights)
    ]
    wheelbases = np.array([build.bicycle.wheelbase for build in lineup.builds])
    for number, mishap in mishaps(log, lineup.course, wheelbases):
        tapes[number] = replace(tapes[number], findings=(*tapes[number].findings, mishap))
    return tapes


def _tape(lineup: Lineup, log: RideLog, rider: int, motion: str) -> Tape:
    course, route, bicycle = lineup.course, lineup.course.route, lineup.builds[rider].bicycle
    time = np.round(TICK * np.arange(len(log.along)), 6)
    along, speed = log.along[:, rider], log.speed[:, rider]
    channels = dict(zip(BODY, log.body[:, rider].T.copy(), strict=True))
    channels["x"], channels["y"], channels["z"] = route.beside(along, log.offset[:, rider]).T.copy()
    channels["speed"] = speed.copy()
    channels["yaw"] = course.heading_at(along) + log.heading[:, rider] + channels.pop("slip")
    strength = Strength(Bicyclist(height=lineup.heights[rider]), bicycle)
    climb = route.at(route.z, along - _SLOPE_REACH) - route.at(route.z, along + _SLOPE_REACH)
    effort = strength.effort(speed, derivative(time, speed) + GRAVITY * climb / (2 * _SLOPE_REACH))
    shifted = max(lineup.group.speed / _SHIFTING_SPEED, 1)
    gearing = strength.gearing * shifted * lineup.quirks.gear[rider]
    pedaling = np.clip(1 + effort / _RESTING_EFFORT, 0, 1)
    turned = integral(time, pedaling * speed / gearing)
    channels["crank"] = lineup.quirks.first_crank[rider] + turned
    return made_tape(time, channels, bicycle, motion, [Column(EFFORT, effort)])
