"""Colors packed in 32 bits, mixed two channels at a time."""

from typing import Any

import numpy as np

from cinema.compiled.jit import Record, inline
from cinema.compiled.lanes import Lanes, least, most, whole
from cinema.compiled.vec import clamp, smoothstep

Color = Any
# Numba widens every result to 64 bits; narrowing each keeps loops in 32-bit vector lanes.
u32 = np.uint32
EVEN = u32(0x00FF00FF)
# Shade begins where a normal has less than this along the light. It deepens by this much for each
# unit less, which is steep enough to read as two tones and soft enough not to flicker.
_SHADE_BEGINS, _SHADE_RATE = 0.42, 2.66
# Likewise toward the sun. That shade is whole at zero, where a face would begin to shadow itself.
_NIGHT_BEGINS = 0.15
_NIGHT_RATE = 1 / _NIGHT_BEGINS
SHADOW_TONE = 0.75
"""A solid that the sun does not reach has at least this much of its shade."""


@inline
def mix(under: Color, over: Color, share: Any) -> Color:
    """`share` 256ths of the way from one color to the other."""
    take = u32(share)
    keep = u32(u32(256) - take)
    even = u32(u32(under & EVEN) * keep + u32(over & EVEN) * take + u32(0x00800080))
    odd = u32(
        u32(u32(under >> u32(8)) & EVEN) * keep
        + u32(u32(over >> u32(8)) & EVEN) * take
        + u32(0x00800080)
    )
    return u32(u32(u32(even >> u32(8)) & EVEN) | u32(odd & u32(0xFF00FF00)))


@inline
def blend(under: Color, over: Color, share: float) -> Color:
    return mix(under, over, np.int32(share * 256.0 + 0.5))


@inline
def contrast(one: Color, other: Color) -> int:
    """The most by which two colors differ in red, green or blue."""
    difference = 0
    for shift in (0, 8, 16):
        levels = np.int64(one) >> shift & 255, np.int64(other) >> shift & 255
        difference = max(difference, int(abs(levels[0] - levels[1])))
    return difference


@inline
def fog_at(view: Record, depth: float) -> float:
    """How much of something at this depth the haze has taken."""
    clear = 1.0 - smoothstep(0.0, view.fog, depth)
    return 1.0 - clear * clear


@inline
def mix_lanes(under: Lanes, over: Lanes, share: Lanes) -> Lanes:
    """`share`, from 0 to 1, of the way from some colors to others."""
    take = whole(share * 256.0 + 0.5)
    even, odd = under & EVEN, (under >> 8) & EVEN
    even = (even << 8) + take * ((over & EVEN) - even) + 0x00800080
    odd = (odd << 8) + take * (((over >> 8) & EVEN) - odd) + 0x00800080
    return ((even >> 8) & EVEN) | (odd & 0xFF00FF00)


@inline
def saturated(shares: Lanes) -> Lanes:
    return least(most(shares, 0.0), 1.0)


@inline
def eased(shares: Lanes) -> Lanes:
    shares = saturated(shares)
    return shares * shares * (3.0 - 2.0 * shares)


@inline
def shading(toward_light: float) -> float:
    """The share of shade on a surface, from its normal's component along the light."""
    return clamp((_SHADE_BEGINS - toward_light) * _SHADE_RATE, 0.0, 1.0)


@inline
def shading_lanes(toward_light: Lanes) -> Lanes:
    return saturated((_SHADE_BEGINS - toward_light) * _SHADE_RATE)


@inline
def night(toward_sun: float) -> float:
    """The share of shade on a surface for being turned from the sun."""
    return SHADOW_TONE * clamp((_NIGHT_BEGINS - toward_sun) * _NIGHT_RATE, 0.0, 1.0)


@inline
def night_lanes(toward_sun: Lanes) -> Lanes:
    return SHADOW_TONE * saturated((_NIGHT_BEGINS - toward_sun) * _NIGHT_RATE)
