"""Fitting a vehicle's joints and its riders to its dimensions."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.form import Spot
from cinema.errors import located
from cinema.geometry.transforms import rotation_y, translation
from cinema.geometry.vectors import X, Y, Z, length, unit
from cinema.rig.limbs import least_hunch
from cinema.rig.proportions import Bars, BarStyle, Stature, forward_and_up, proportions
from cinema.rig.riding.frame import frame_anchors, framed_part, suited_height, z_down
from cinema.rig.riding.joints import Anchors, FittedJoint, direction, fit_joints, usual_anchors
from cinema.rig.skeleton import SIDES, Bracket, ankle_of, shoulder_of, sole_slopes
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.files import as_drawn
from cinema.vehicle.form import STEER_AXIS, Place
from cinema.vehicle.wiring import CHASSIS, rider_prefixes

# On footrests, a leg is stretched to this share of its length at most, which leaves room to move.
_RESTING_LEG = 0.95
# The hips are at most this share of an arm and the torso from a grip, which leaves room to steer.
_FARTHEST_GRIP = 0.8
# A camera's bracket stands this many meters clear of the vehicle, where its file gives none.
_CLEAR = 0.1
# A stem slides in to this share of its length, which leaves room for its hinge.
_SHORTEST_STEM = 0.35


@dataclass(frozen=True, eq=False)
class Station:
    """One rider's place. Points are in chassis axes, with the vehicle at rest."""

    place: Place
    prefix: str
    """What comes before the names of their links."""
    bars: Bars
    hips: Floats
    hunch: float
    """The torso's forward lean at rest."""
    grips: dict[str, Floats]
    grip_axis: Floats
    """From the right thumb to its little finger."""
    steers: bool
    """Whether their grips turn with the steering, so that their shoulders follow."""
    between_feet: Floats
    """The bottom bracket, or the middle of the footrests."""
    footrests: dict[str, Floats]
    """Chassis-from-foot, (4, 4). A rider who pedals has none, nor has one whose legs are unseen."""

    @property
    def has_legs(self) -> bool:
        return bool(self.place.cranks or self.footrests)

    @property
    def footrest_width(self) -> float:
        return max((abs(float(foot[1, 3])) for foot in self.footrests.values()), default=0.0)


@dataclass(frozen=True, eq=False)
class Fit(Stature):
    bicycle: Bicycle
    bar_style: BarStyle
    anchors: Anchors
    joints: dict[str, FittedJoint]
    stations: tuple[Station, ...]

    @property
    def hunch(self) -> float:
        return self.stations[0].hunch if self.stations else 0.0

    @property
    def crank(self) -> float:
        return proportions().frame.crank * self.anchors.size

    def origin(self, link: str) -> Floats:
        return self.joints[link].origin if link in self.joints else np.zeros(3)

    @property
    def brackets(self) -> dict[str, Bracket]:
        """The vehicle's own."""
        bicycle, clear = self.bicycle, _CLEAR * self.anchors.size
        top = min((float(corner[2]) for corner in self.corners), default=-2 * bicycle.front_radius)
        brackets = {
            "frame": Bracket(CHASSIS, bicycle.front + clear * X - bicycle.front_radius * Z),
            "bars": Bracket(CHASSIS, bicycle.steer_axis_at(clear - top)),
        }
        for name, given in bicycle.vehicle.form.brackets.items():
            point = self.anchors.point(given.at) - self.origin(given.joint)
            brackets[name] = Bracket(given.joint, point)
        return brackets

    @property
    def corners(self) -> list[Floats]:
        """With its wheels and its first rider, these span all of it."""
        bicycle, seats = self.bicycle, (station.place.seat for station in self.stations)
        corners = [self.anchors.point(seat) for seat in seats if seat]
        if height := self.anchors.size * bicycle.vehicle.form.outline.height:
            ends, sides = (bicycle.rear[0], bicycle.front[0]), np.array([-0.5, 0.5]) * bicycle.width
            corners += [np.array(corner) for corner in product(ends, sides, (0.0, -height))]
        return corners


@lru_cache(maxsize=1024)
def fit_rider(bicycle: Bicycle, height: float | None = None, bar_style: BarStyle = "flat") -> Fit:
    """Riders who are alike share one fit, and so are drawn and posed together."""
    form, sizes = bicycle.vehicle.form, proportions()
    held = [place.bars for place in form.riders.values()]
    bar_style = held[0] if held and held[0] else bar_style
    frames = usual_anchors(bicycle)
    if form.frame:
        framed = framed_part(bicycle, form.frame.column)
        person = Stature((height or suited_height(framed)) / sizes.height)
        frames |= frame_anchors(framed, height, sizes.bars[bar_style])
        anchors = Anchors(frames, person.scale, np.full(3, person.scale))
    else:
        suited = min(bicycle.size, 1.0) if form.riders else suited_height(bicycle) / sizes.height
        person = Stature(height / sizes.height if height else suited)
        stretch = np.array([bicycle.stretch, bicycle.breadth or bicycle.size, bicycle.size])
        anchors = Anchors(frames, bicycle.size, stretch)
    with located(bicycle.vehicle.setting):
        anchors = anchors.with_more(_with_stems(bicycle, anchors, person))
        joints, stations = fit_joints(bicycle, anchors), []
        bare = Fit(person.scale, bicycle, bar_style, anchors, joints, ())
        for name, prefix in rider_prefixes(form).items():
            with located(f"riders.{name}"):
                stations.append(_station(bare, form.riders[name], prefix))
    return Fit(person.scale, bicycle, bar_style, anchors, joints, tuple(stations))


def _with_stems(bicycle: Bicycle, bare: Anchors, person: Stature) -> dict[str, Spot]:
    """Its anchors, with each stem so long that the grips are as high on its rider as is drawn."""
    form = bicycle.vehicle.form
    spots = dict(form.anchors)

    def rise(anchors: Anchors, place: Place, share: float) -> float:
        """Of the grips over the seat or the feet, with this share of the stem."""
        below = place.seat or place.footrest
        assert place.stem
        assert place.grip
        assert below
        anchors = anchors.with_more(spots | {place.stem: _scaled(spots[place.stem], share)})
        return float(anchors.point(below)[2] - anchors.point(place.grip)[2])

    for place in form.riders.values():
        if not place.stem or form.frame:
            continue
        drawn = Anchors(usual_anchors(as_drawn(bicycle.vehicle)), 1.0, np.ones(3))
        none, whole = rise(bare, place, 0.0), rise(bare, place, 1.0)
        if whole > none:
            share = (person.scale * rise(drawn, place, 1.0) - none) / (whole - none)
            spots[place.stem] = _scaled(spots[place.stem], max(share, _SHORTEST_STEM))
    return spots


def _scaled(spot: Spot, factor: float) -> Spot:
    x, y, z = spot.offset
    return spot._replace(offset=(factor * x, factor * y, factor * z))


def _station(fit: Fit, place: Place, prefix: str) -> Station:
    assert place.grip
    bicycle, bars = fit.bicycle, proportions().bars[place.bars or fit.bar_style]
    grip, footrests = fit.anchors.point(place.grip), _footrests(fit, place)
    hips = _hips(fit, place, footrests)
    if not bicycle.vehicle.form.frame:
        hips = _near_enough(fit, hips, grip)
    between_feet = fit.origin(place.cranks) if place.cranks else hips
    if footrests:
        between_feet = np.mean([foot[:3, 3] for foot in footrests.values()], axis=0)
    reach = fit.scale * 2 * fit.body.arm * bars.arm_stretch
    least = bars.hunch / 2 if place.hunch is None else place.hunch
    holds = bicycle.vehicle.form.joints.get(place.grip_on)
    return Station(
        place=place,
        prefix=prefix,
        bars=bars,
        hips=hips,
        hunch=max(float(least_hunch(shoulder_of(fit, 1), grip - hips, reach)), math.radians(least)),
        grips={"left": grip - 2 * (grip[1] - hips[1]) * Y, "right": grip},
        grip_axis=(
            direction(place.grip_axis, bicycle) if place.grip_axis else unit(z_down(bars.grip_axis))
        ),
        steers=bool(holds and holds.axis == STEER_AXIS),
        between_feet=between_feet,
        footrests=footrests,
    )


def _footrests(fit: Fit, place: Place) -> dict[str, Floats]:
    if place.cranks or not place.footrest:
        return {}
    middle = fit.anchors.point(place.seat)[1] if place.seat else 0.0
    right = fit.anchors.point(place.footrest)
    left = right - 2 * (right[1] - middle) * Y
    if place.left_footrest:
        left = fit.anchors.point(place.left_footrest)
    pitch = rotation_y(sole_slopes(fit)[0] - math.radians(place.toes_down))
    return {side: translation(at) @ pitch for side, at in zip(SIDES, (left, right), strict=True)}


def _hips(fit: Fit, place: Place, footrests: dict[str, Floats]) -> Floats:
    """On the seat, or over the feet of one who stands; and low enough for the feet to reach."""
    leg = 2 * fit.scale * fit.body.leg * _RESTING_LEG
    plane = fit.scale * fit.body.leg_plane * Y
    ankles = [ankle_of(fit, foot) - SIDES[side] * plane for side, foot in footrests.items()]
    if place.seat:
        hips = fit.anchors.point(place.seat) - fit.scale * forward_and_up(
            proportions().frame.saddle
        )
    else:
        hips = np.mean(ankles, axis=0) - leg * Z
    for ankle in ankles:
        beside = float(length((hips - ankle)[:2]))
        hips[2] = max(hips[2], ankle[2] - math.sqrt(max(leg**2 - beside**2, 0)))
    return hips


def _near_enough(fit: Fit, hips: Floats, grip: Floats) -> Floats:
    """A small rider slides forward on the seat."""
    reach = _FARTHEST_GRIP * fit.scale * (2 * fit.body.arm + fit.body.torso)
    ahead, _, below = grip - hips
    return hips + max(ahead - math.sqrt(max(reach**2 - below**2, 0)), 0) * X
