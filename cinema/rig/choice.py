"""The rig that suits a tape. This is the one place that tells the kinds of rig apart."""

from cinema.rig.chain import LANDMARKS
from cinema.rig.journey import Journey
from cinema.rig.proportions import BarStyle, stature_of
from cinema.rig.riding.fit import fit_rider
from cinema.rig.riding.parts import part_names, read_alone
from cinema.rig.riding.ride import VEHICLE_BRACKETS, Ride
from cinema.rig.rig import Rig
from cinema.rig.skeleton import PERSON_BRACKETS
from cinema.rig.walking.walk import Walk
from cinema.vehicle.description import read_vehicle

__all__ = ["ALL_BRACKETS", "ALL_LANDMARKS", "make_rig", "read_alone", "usual_parts"]

ALL_LANDMARKS = LANDMARKS
ALL_BRACKETS = (*PERSON_BRACKETS, *VEHICLE_BRACKETS)


def usual_parts() -> tuple[str, ...]:
    """Those of a bicycle and of a person."""
    return part_names(read_vehicle())


def make_rig(journey: Journey, height: float | None, bars: BarStyle, has_rider: bool) -> Rig:
    """`height` is the person's, and beats the tape's own."""
    tape = journey.tape
    height = height or tape.height
    if tape.bicycle is None:
        return Walk(journey, stature_of(height))
    return Ride(journey, fit_rider(tape.bicycle, height, bars), has_rider)
