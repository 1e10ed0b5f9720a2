"""The dimensions of a bicycle."""

import math
from dataclasses import dataclass, field

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError

MASS_SYMBOLS = (
    *("g", "mR", "IRxx", "IRyy", "mF", "IFxx", "IFyy"),
    *("mB", "IBxx", "IByy", "IBzz", "IBxz"),
    *("mH", "xH", "zH", "IHxx", "IHyy", "IHzz", "IHxz"),
)
# The least and the most of each dimension: from a desk model to a cargo bicycle.
_RANGES = {
    "wheelbase": (0.05, 5.0),
    "trail": (-1.0, 1.0),
    "caster": (-math.pi / 4, math.pi / 3),
    "rear_radius": (0.01, 1.5),
    "front_radius": (0.01, 1.5),
    "cg_x": (-2.0, 5.0),
    "cg_z": (-3.0, 0.0),
    "gear_ratio": (0.1, 20.0),
}


@dataclass(frozen=True)
class Bicycle:
    """Meters and radians, in chassis axes: from the rear contact when upright, z down."""

    name: str
    wheelbase: float
    trail: float
    caster: float
    """How far the steer axis leans back from the vertical."""
    rear_radius: float
    front_radius: float
    cg_x: float
    cg_z: float
    gear_ratio: float = 2.1
    """Turns of the rear wheel for one of the crank."""
    masses: tuple[tuple[str, float], ...] = field(default=(), compare=False)
    """Those of MASS_SYMBOLS that its file gives, for the simulator."""

    def __post_init__(self) -> None:
        for name in _RANGES:
            check_dimension(name, getattr(self, name))
        rise = self.front_radius - self.rear_radius
        if math.hypot(self.wheelbase, rise) <= self.front_radius + self.rear_radius:
            raise InputError(
                f"wheels of radius {self.rear_radius:g} and {self.front_radius:g} m overlap on a "
                f"wheelbase of {self.wheelbase:g} m. Give radii, not diameters."
            )

    @property
    def rear_hub(self) -> Floats:
        return np.array([0.0, 0.0, -self.rear_radius])

    @property
    def front_hub(self) -> Floats:
        """With the steering straight."""
        return np.array([self.wheelbase, 0.0, -self.front_radius])

    @property
    def cg(self) -> Floats:
        return np.array([self.cg_x, 0.0, self.cg_z])

    def steer_axis_at(self, height: float) -> Floats:
        """The point of the steer axis that is this high above the ground."""
        return np.array(
            [self.wheelbase + self.trail - height * math.tan(self.caster), 0.0, -height]
        )


def check_dimension(name: str, value: float) -> None:
    low, high = _RANGES[name]
    if low <= value <= high:
        return
    if name == "caster":
        raise InputError(
            f"a caster angle of {math.degrees(value):.4g} degrees is not between -45 and 60. It is "
            "the steer axis's tilt from the vertical: `lam` in radians, or `caster` in degrees."
        )
    cure = {"cg_z": "z points down, so it is negative.", "gear_ratio": "Give chainring over cog."}
    raise InputError(
        f"{name} is {value:g}, which is not between {low:g} and {high:g}. "
        + cure.get(name, "Give it in meters.")
    )
