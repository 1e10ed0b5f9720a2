"""What a column's name says that it holds."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from cinema.tape.columns.units import split_unit

AMBIGUOUS = "theta"
WORDED = ("id", "kind", "posture")
"""The meanings of columns whose cells may be words."""
# Each meaning's names, the surest first: those after a bar yield to those before it.
_NAMES = {
    "time": "time, t, timestamp, time stamp, elapsed time, tout, seconds, millis, micros, "
    "date time, datetime, zeit, tijd, temps | elapsed, clock, utc, secs, sec, ms, timestep, date",
    "x": "x | north, northing",
    "y": "y | east, easting",
    "z": "z",
    "latitude": "latitude, lat",
    "longitude": "longitude, lon, lng, long",
    "altitude": "altitude, elevation, alt, ele | height",
    "roll": "roll | phi, bank | tilt, camber",
    "lean": "lean",
    "pitch": "pitch",
    "yaw": "yaw | psi, heading, bearing | course, azimuth",
    "steer": "steer, steering | delta, fork | handlebar, handle bar",
    "rider_lean": "rider lean, torso lean, upper body lean, body lean, "
    "rider roll, torso roll, phi r | torso",
    "speed": "speed, v, velocity, vel | vx, v x, velocity x",
    "crank": "crank | pedal",
    "cadence": "cadence, cad",
    "id": "id, rider id, track id, vehicle id, agent id, object id, bike id "
    "| rider, vehicle, agent, name",
    "kind": "type, class, agent type, object type, vehicle type, category, label",
    "posture": "posture",
    AMBIGUOUS: "theta",
}
_PHRASES = sorted(
    (
        (tuple(name.split()), meaning, rank)
        for meaning, names in _NAMES.items()
        for rank, group in enumerate(names.split("|"))
        for name in group.split(",")
    ),
    key=lambda entry: -len(entry[0]),
)
# Words that leave a name's meaning as it is.
_NEUTRAL = frozenset(
    re.findall(
        r"\w+",
        "angle ang pos position coord coordinate bike bicycle frame chassis rear contact cg com "
        "forward longitudinal ground gps gnss imu sim est estimate estimated meas measured actual "
        "true filtered filt state global world euler enhanced moto motorcycle ",
    )
)
# Words that make it something else: a rate, a load, a wish, or a measure of doubt.
_OTHERWISE = frozenset(
    re.findall(
        r"\w+",
        "rate rates dot ddot d dd dt prime speed velocity vel v omega acc accel acceleration jerk "
        "gyro mag torque tq moment force f current voltage volt power pwm command cmd commanded "
        "ref reference setpoint set sp desired des target demand goal req request input control "
        "ctrl error err gain kp ki kd bias offset noise std sigma var cov precision accuracy dop "
        "max min limit lap step wind air engine motor wheel lateral vertical angular slip quat q "
        "sample delta flag enable mode nm tau dps rps rpm road spare ",
    )
)
# How the names of sensors start whose x, y and z are no position.
_SENSORS = ("acc", "gyr", "grav", "mag", "orient", "rot", "quat", "compass")
_PATH_WORDS = ("x", "y", "z", "time", "id")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_KNOWN = _NEUTRAL | _OTHERWISE | {word for words, _, _ in _PHRASES for word in words}

# Beside one channel's name, another's makes it neither: yaw_vel, delta_t.
_TELLING = _OTHERWISE | {
    words[0] for words, meaning, _ in _PHRASES if len(words) == 1 and meaning not in WORDED
}


@dataclass(frozen=True, order=True)
class Match:
    strange_words: int
    rank: int
    meaning: str


@lru_cache(maxsize=20_000)
def match_name(column_name: str) -> Match | None:
    """What the name stands for, in any case style, with any prefix and with any unit."""
    name, _ = split_unit(column_name)
    words = _words(name)
    found = []
    for phrase, meaning, rank in _PHRASES:
        for start in range(len(words) - len(phrase) + 1):
            if tuple(words[start : start + len(phrase)]) != phrase:
                continue
            rest = [w for w in words[:start] + words[start + len(phrase) :] if w not in _NEUTRAL]
            rest = [w for w in rest if not any(p == (w,) and m == meaning for p, m, _ in _PHRASES)]
            if meaning in ("x", "y", "z") and any(word.startswith(_SENSORS) for word in rest):
                continue
            is_letter = len("".join(phrase)) < 3 and (
                meaning not in _PATH_WORDS or min(map(len, rest), default=9) < 3
            )
            if not (_TELLING.intersection(rest) or (rest and (is_letter or meaning in WORDED))):
                found.append(Match(len(rest), rank, meaning))
    best = min(found, default=None)
    rivals = {
        match.meaning for match in found if best and match.strange_words == best.strange_words
    }
    return best if len(rivals) == 1 else None


def meaning_of(column_name: str) -> str | None:
    match = match_name(column_name)
    return match.meaning if match else None


def _words(name: str) -> list[str]:
    spelled = ""
    for letter in unicodedata.normalize("NFKD", name):
        title = unicodedata.name(letter, "")
        if title.startswith("GREEK"):
            spelled += f" {title.split()[-1].lower()} "
        else:
            spelled += " dot " if letter in "'\u0307\u0308\u2032" else letter
    spelled = spelled.strip().removeprefix("dot ").replace("varphi", "phi")
    return [part for word in _WORDS.findall(spelled) for part in _run_together(word.lower())]


def _run_together(word: str) -> list[str]:
    """`rollangle` or `phidot` as its two words."""
    for cut in range(1, len(word)) if word not in _KNOWN else ():
        first, second = word[:cut], word[cut:]
        is_short = min(cut, len(second)) == 1 and not {first, second} & {"d", "pos"}
        if first in _KNOWN and second in _KNOWN and not is_short:
            return [first, second]
    return [word]
