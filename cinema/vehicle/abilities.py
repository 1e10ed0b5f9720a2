"""What a kind of vehicle, or a person on foot, can do at the very most. All is in SI units."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Abilities:
    name: str
    """With its article, for messages."""
    speed: float
    acceleration: float
    """Along its way, or across it."""
    yaw_rate: float
    grade: float
    """The angle of the ground."""
    sideslip: float = math.inf
    """The angle between where it points and where it goes."""
    roll: float = math.inf
    """From which it can come up again."""
    roll_rate: float = math.inf
    pitch: float = math.inf
    steer: float = math.inf
    rider_lean: float = math.inf
    cadence: float = math.inf


# A motorcycle's log is drawn as a bicycle too, so these are the most of either.
TWO_WHEELER = Abilities(
    "a two-wheeler",
    speed=110.0,
    acceleration=20.0,
    yaw_rate=math.radians(300),
    grade=math.radians(35),
    sideslip=math.radians(30),
    roll=math.radians(68),
    roll_rate=math.radians(300),
    pitch=math.radians(50),
    steer=math.radians(100),
    rider_lean=math.radians(45),
    cadence=250 * math.pi / 30,
)
FASTEST_BICYCLE = 33.0
ON_FOOT = Abilities(
    "a person on foot", speed=12.5, acceleration=15.0, yaw_rate=15.0, grade=math.radians(50)
)
