"""The rig that suits a tape. This is the one place that tells the kinds of rig apart."""

from contextlib import suppress
from functools import lru_cache

from cinema.errors import InputError, located
from cinema.files.schema import validate
from cinema.rig.chain import LANDMARKS
from cinema.rig.falling.throw import Throw
from cinema.rig.interludes import Interrupted, Occupant
from cinema.rig.journey import Journey
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.casting import Casting, Troupe
from cinema.rig.people.form import Person
from cinema.rig.people.parts import person_parts
from cinema.rig.proportions import BarStyle, Stature, proportions, stature_of
from cinema.rig.riding.fit import Fit, fit_rider
from cinema.rig.riding.parts import part_names, read_alone
from cinema.rig.riding.ride import VEHICLE_BRACKETS, Ride
from cinema.rig.rig import Rig
from cinema.rig.skeleton import PERSON_BRACKETS
from cinema.rig.skin import GroundLevel, skin_of
from cinema.rig.walking.walk import Walk
from cinema.tape.falls import find_falls
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.description import Vehicle, read_vehicle

__all__ = ["ALL_BRACKETS", "ALL_LANDMARKS", "make_rig", "read_alone", "usual_parts", "with_falls"]

ALL_LANDMARKS = LANDMARKS
ALL_BRACKETS = (*PERSON_BRACKETS, *VEHICLE_BRACKETS)
_ON_FOOT = Appearance(clothes="street", helmet="none")
_GROWTH = 1.02


def usual_parts() -> tuple[str, ...]:
    """Those of a bicycle and of a person."""
    return part_names(read_vehicle())


def make_rig(
    journey: Journey,
    height: float | None,
    bars: BarStyle,
    has_rider: bool,
    casting: Casting | None = None,
) -> Rig:
    """`height` is the person's, and beats the tape's own. With no `casting`, he is as usual."""
    tape, casting = journey.tape, casting or Casting()
    if tape.bicycle is None:
        height = height or tape.height
        walker = casting.appearance(_ON_FOOT, "walking", height)
        stature = stature_of(height or walker.usual_height(proportions().height))
        return Walk(journey, stature, walker, casting.seed)
    vehicle = tape.bicycle.vehicle
    troupe: Troupe = "racing" if tape.roadway else "riding" if vehicle.balances else "driving"
    people = tuple(
        casting.appearance(usual, troupe, height or tape.height) for usual in _usual_riders(vehicle)
    )
    if not people or not has_rider:
        return Ride(journey, fit_rider(tape.bicycle, height or tape.height, bars), ())
    if not (tape.roadway and people[0].is_child):  # A group makes up heights, which are adults'.
        height = height or tape.height
    fit = (
        fit_rider(tape.bicycle, height, bars) if height else _suited(tape.bicycle, people[0], bars)
    )
    return Ride(journey, fit, people)


def with_falls(rig: Rig, ground: GroundLevel) -> Rig:
    """The same rig, with people who fall where its tape says that it is down."""
    if not rig.people or not (falls := find_falls(rig.journey.tape)):
        return rig
    if isinstance(rig, Ride):
        person: Stature = rig.fit
        prefixes = [station.prefix for station in rig.fit.stations if station.has_legs]
    else:
        assert isinstance(rig, Walk)
        person, prefixes = rig.person, [""]
    throws = []
    for prefix, looks in zip(prefixes, rig.people, strict=False):
        skin = skin_of(person, person_parts(person, looks, {}, isinstance(rig, Ride)))
        throws += [Throw(Occupant(rig, prefix, person, skin, ground), fall) for fall in falls]
    return Interrupted(rig, throws) if throws else rig


def _usual_riders(vehicle: Vehicle) -> list[Appearance]:
    riders = []
    for name, place in vehicle.form.riders.items():
        dress = {key: value for key in ("clothes", "helmet") if (value := getattr(place, key))}
        if dress:
            with located(vehicle.setting), located(f"riders.{name}"):
                validate(Person, dress, "")
        riders.append(Appearance(**dress))
    return riders


@lru_cache(maxsize=1024)
def _suited(bicycle: Bicycle, rider: Appearance, bars: BarStyle) -> Fit:
    """For their usual height. One who is too small for the vehicle grows until it fits."""
    mans = fit_rider(bicycle, None, bars)
    mans_height = mans.scale * proportions().height
    height = rider.usual_height(mans_height)
    while height != mans_height:
        with suppress(InputError):
            return fit_rider(bicycle, height, bars)
        height = min(height * _GROWTH, mans_height)
    return mans
