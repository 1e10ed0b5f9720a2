"""Colors packed in 32 bits, mixed two channels at a time."""

from typing import Any

import numpy as np

from cinema.compiled.jit import Record, inline
from cinema.compiled.vec import smoothstep

Color = Any
# Numba widens every result to 64 bits; narrowing each keeps loops in 32-bit vector lanes.
u32 = np.uint32
EVEN = u32(0x00FF00FF)
# Shade begins where a normal has less than this along the light. It deepens by so many 256ths for
# each unit less, which is steep enough to read as two tones and soft enough not to flicker.
_SHADE_BEGINS, _SHADE_RATE = np.float32(0.42), np.float32(680.0)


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
def fog_at(view: Record, depth: float) -> float:
    """How much of something at this depth the haze has taken."""
    clear = 1.0 - smoothstep(0.0, view.fog, depth)
    return 1.0 - clear * clear


@inline
def shading(toward_light: Any) -> Any:
    """256ths of shade on a surface, from its normal's component along the light: two flat tones."""
    ramp = (_SHADE_BEGINS - toward_light) * _SHADE_RATE
    return np.int32(min(max(ramp, np.float32(0.0)), np.float32(256.0)))
