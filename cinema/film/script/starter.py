"""A short commented script, fitted to a tape, for a user to start from."""

import math
from typing import Any

import numpy as np
import tomlkit

from cinema.tape.tape import Tape

_TEMPLATE = """\
# Render it with `cinema render FILE`. For completion in an editor, see `cinema schema --help`.
size = "1920x1080"
fps = 30
style = "color"          # color, ink, blueprint, scope
scenery = "grid"         # grid, road, street, plain
overlay = ["clock", "slow_motion", "roll", "steer"]

[[rider]]
{rider}
# color = "teal"
# bars = "drop"          # flat, drop, upright

# [[prop]]
# drawing = "cone"       # house, tree, lamp_post, fence, curb, car, or your own file
# at = [{x:.1f}, {y:.1f}]

[[shot]]                 # The camera rides along. Tape times: {start:.10g} to {end:.10g} s.
start = {start:.10g}
end = {middle:.10g}
camera = {{ azimuth = 50, elevation = 7, focal_length = 16 }}  # 90 is their right

[[shot]]                 # A tripod pans after the rider, and zooms to hold their size.
end = {end:.10g}
camera = {{ at = [{x:.1f}, {y:.1f}], height = 1.5, fill = 0.6 }}

[[shot]]                 # The deepest roll again, at quarter speed.
start = {before:.10g}
end = {after:.10g}
speed = 0.25
transition = "dissolve"
camera = "front"         # chase, side, front, top, roadside, orbit, rider
"""


def starter_script(tape: Tape, rider: dict[str, Any]) -> str:
    """`rider` has the tape's path from the script, and the settings that it was read with."""
    duration = tape.end - tape.start
    if duration < 0.01:
        return f"[[rider]]\n{_lines(rider)}\n"
    digits = 3 if duration < 1 else 2
    start = math.ceil(tape.start * 10**digits - 1e-6) / 10**digits
    end = math.floor(tape.end * 10**digits + 1e-6) / 10**digits
    deepest = float(tape.time[np.abs(tape["roll"]).argmax()])
    late = np.array([start + 0.8 * (end - start)])
    heading = float(tape.signal("yaw").at(late)[0])
    x, y, _ = tape.path.at(late)[0] + 8 * np.array([-math.sin(heading), math.cos(heading), 0])
    times = {
        "start": start,
        "middle": round((start + end) / 2, digits),
        "end": end,
        "before": round(max(start, deepest - 0.5), digits),
        "after": round(min(end, deepest + 0.5), digits),
    }
    return _TEMPLATE.format(rider=_lines(rider), x=x, y=y, **times)


def _lines(table: dict[str, Any]) -> str:
    inline = tomlkit.inline_table()
    inline.update(table.get("columns", {}))
    return tomlkit.dumps(table | ({"columns": inline} if inline else {})).strip()
