"""Telling of holes in a tape's time and of jumps in its position."""

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.tape.table import Table

_LONG_GAP, _LEAST_JUMP = 2.0, 1.0


def gap_notices(table: Table, time: Floats, rows: Ints, channels: dict[str, Floats]) -> list[str]:
    if len(time) < 4:
        return []
    notices, steps = [], np.diff(time)
    usual = float(np.median(steps[:20_000]))
    is_gap = steps > max(_LONG_GAP, 8 * usual)
    if is_gap.any():
        at = int(np.argmax(steps))
        notices.append(
            f"{table.row_name(int(rows[at + 1]))} comes after a gap of {steps[at]:.3g} s"
            f"{_among(int(is_gap.sum()))}; the film makes up what happens in it."
        )
    if {"x", "y"} <= channels.keys():
        moves = np.hypot(np.diff(channels["x"]), np.diff(channels["y"]))
        # A jump goes much farther than the speed two rows before and after it would.
        speeds = np.pad(moves / steps, 2, mode="reflect")
        excess = moves - 3 * np.maximum(speeds[:-4], speeds[4:]) * steps
        is_jump = (excess > _LEAST_JUMP + 2 * steps**2) & ~is_gap
        if is_jump.any():
            at = int(np.argmax(moves * is_jump))
            notices.append(
                f"check this: the position jumps by {moves[at]:.3g} m at "
                f"{table.row_name(int(rows[at + 1]))}"
                f"{_among(int(is_jump.sum()))}. Mend the file, or calm it with --smooth."
            )
    return notices


def _among(count: int) -> str:
    return f" (the largest of {count})" if count > 1 else ""
