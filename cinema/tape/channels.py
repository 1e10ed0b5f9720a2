"""The channels that a tape can have, and the names that stand for them."""

import re

from cinema.tape.units import split_unit

# What each channel measures. The first nine are the 1972 tape, in its order.
QUANTITIES = {
    "time": "time",
    "x": "length",
    "y": "length",
    "z": "length",
    "roll": "angle",
    "pitch": "angle",
    "yaw": "angle",
    "steer": "angle",
    "rider_lean": "angle",
    "speed": "speed",
    "crank": "angle",
    "cadence": "turn rate",
}
NINE = tuple(QUANTITIES)[:9]
ANGLES = tuple(channel for channel, quantity in QUANTITIES.items() if quantity == "angle")
SI_UNITS = {"time": "s", "length": "m", "angle": "rad", "speed": "m/s", "turn rate": "rad/s"}
# With y to the left and z up these change sign, and roll and rider lean do not.
FLIPPED_IN_ISO = ("y", "z", "pitch", "yaw", "steer")

_BY_LETTERS = {channel.replace("_", ""): channel for channel in QUANTITIES} | {"t": "time"}


def channel_named(column_name: str) -> str | None:
    """The channel that a column's name stands for, in any case style and with any unit."""
    name, _ = split_unit(column_name)
    return _BY_LETTERS.get(re.sub(r"[\s_\-.]", "", name.lower()))
