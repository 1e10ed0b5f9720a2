"""A vehicle's anchors and joints, as they are for a rider of one height."""

from dataclasses import dataclass

import numpy as np

from cinema.arrays import Floats
from cinema.drawing.form import Spot
from cinema.errors import located
from cinema.vehicle.assembly.frame import frame_anchors, framed_part, suited_height
from cinema.vehicle.assembly.joints import Anchors, FittedJoint, fit_joints, usual_anchors
from cinema.vehicle.assembly.proportions import BarStyle, proportions
from cinema.vehicle.bicycle import Bicycle
from cinema.vehicle.files import as_drawn
from cinema.vehicle.form import Place

# A stem slides in to this share of its length, which leaves room for its hinge.
_SHORTEST_STEM = 0.35


@dataclass(frozen=True, eq=False)
class Assembly:
    scale: float
    """Its rider's height over the standard one."""
    bicycle: Bicycle
    bar_style: BarStyle
    anchors: Anchors
    joints: dict[str, FittedJoint]

    @property
    def crank(self) -> float:
        return proportions().frame.crank * self.anchors.size

    def origin(self, link: str) -> Floats:
        return self.joints[link].origin if link in self.joints else np.zeros(3)


def assemble(
    bicycle: Bicycle, height: float | None = None, bar_style: BarStyle = "flat"
) -> Assembly:
    form, sizes = bicycle.vehicle.form, proportions()
    held = [place.bars for place in form.riders.values()]
    bar_style = held[0] if held and held[0] else bar_style
    frames = usual_anchors(bicycle)
    if form.frame:
        framed = framed_part(bicycle, form.frame.steering_column)
        scale = (height or suited_height(framed)) / sizes.height
        frames |= frame_anchors(framed, height, sizes.bars[bar_style])
        anchors = Anchors(frames, scale, np.full(3, scale))
    else:
        suited = min(bicycle.size, 1.0) if form.riders else suited_height(bicycle) / sizes.height
        scale = height / sizes.height if height else suited
        stretch = np.array([bicycle.stretch, bicycle.breadth or bicycle.size, bicycle.size])
        anchors = Anchors(frames, bicycle.size, stretch)
    with located(bicycle.vehicle.setting):
        anchors = anchors.with_more(_with_stems(bicycle, anchors, scale))
        return Assembly(scale, bicycle, bar_style, anchors, fit_joints(bicycle, anchors))


def _with_stems(bicycle: Bicycle, bare: Anchors, scale: float) -> dict[str, Spot]:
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
            share = (scale * rise(drawn, place, 1.0) - none) / (whole - none)
            spots[place.stem] = _scaled(spots[place.stem], max(share, _SHORTEST_STEM))
    return spots


def _scaled(spot: Spot, factor: float) -> Spot:
    x, y, z = spot.offset
    return spot._replace(offset=(factor * x, factor * y, factor * z))
