"""True rides, taken through random mixtures of what real files do to them.

`python -m tests.tape.mixtures 5000` counts how that many come back.
"""

import sys
from collections import Counter
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from cinema import InputError
from tests.support import FIGURE_EIGHT, WEAVE, read, simulate

ANGLES = ("roll", "pitch", "yaw", "steer")
LENGTHS = {"m": 1, "ft": 0.3048, "cm": 0.01, "mm": 0.001}
SPEEDS = {"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704}
NOISE = {"x": 0.01, "y": 0.01, "z": 0.003, "speed": 0.05} | dict.fromkeys(ANGLES, 0.003)
KINDS = ("slalom", "bends", "slow", "fast", "straight", "falling", "stopping", "reference")


@cache
def true_ride(kind, variant):
    random = np.random.default_rng([KINDS.index(kind), variant])
    side, uniform = random.choice([-1, 1]).item(), random.uniform
    if kind == "reference":
        return read((WEAVE, FIGURE_EIGHT)[variant % 2])

    def bends(radius, turn):
        return [{"straight": radius}, {"radius": radius, "turn": side * turn}, {"straight": radius}]

    if kind == "falling":
        start = {"speed": uniform(1.5, 3), "roll": side * uniform(0.1, 0.5)}
        return simulate(rider={"control": "none"}, initial=start, duration=20)
    speed, path = {
        "slalom": (uniform(4, 6), [{"cones": 6, "spacing": 7, "swing": side * uniform(0.4, 0.9)}]),
        "bends": (uniform(4, 7), bends(uniform(14, 30), uniform(60, 400))),
        "slow": (uniform(2.2, 3), bends(uniform(4, 8), uniform(90, 200))),
        "fast": (uniform(11, 14), bends(uniform(60, 120), uniform(40, 120))),
        "straight": (uniform(3, 8), [{"straight": 60}]),
        "stopping": (
            [[0, 6], [5, 6], [10, 1.5]],
            [{"shift": 3 * side, "over": 18}, {"straight": 32}],
        ),
    }[kind]
    rider = {"speed": speed, "path": path, "yaw": random.choice([0, uniform(-180, 180)]).item()}
    gust = {"start": 1, "duration": 1, "force": side * uniform(0, 15)}
    return simulate(rider=rider, push=[gust], **({"duration": 10} if kind == "stopping" else {}))


@dataclass
class Mixture:
    true: dict
    """The channels that the file has, as they really were."""
    contact: np.ndarray
    columns: dict
    settings: dict
    faults: dict = field(default_factory=dict)
    is_decidable: bool = True
    shows_origin: bool = False


def mixture(seed):
    random = np.random.default_rng(seed)

    def chance(share):
        return random.random() < share

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    kind = one_of(*KINDS)
    tape, rate = true_ride(kind, random.integers(6).item()), one_of(100, 50, 25, 20, 10)
    # Once the bars hit their stop and the tires let go, a simulated fall's speed means nothing.
    rows = np.flatnonzero(np.maximum.accumulate(np.abs(tape["roll"])) < 1.15)[:: 100 // rate]
    faults = {"ride": kind, "rate": rate, "origin": one_of("contact", "contact", "hub", "cg")}
    true = _channels(tape, rows, faults["origin"])
    for names, share in (("xyz", 0.3), ("z", 0.4), *(([n], 0.25) for n in (*ANGLES, "speed"))):
        if chance(share) and true.keys() - {*names, "time", "z", "pitch", "speed"}:
            true = {name: values for name, values in true.items() if name not in list(names)}
    file = {name: values.copy() for name, values in true.items()}
    if chance(0.5):
        faults["noise"] = True
        for name in sorted(file.keys() - {"time"}):
            file[name] += random.normal(0, NOISE[name], len(rows))
    if chance(0.35):
        faults["iso"] = True
        file |= {name: -file[name] for name in file.keys() & {"y", "z", "pitch", "yaw", "steer"}}
    if chance(0.25) and (name := one_of("roll", "steer", "yaw", "speed")) in file:
        faults["flipped"], file[name] = name, -file[name]
    elif "iso" in faults and {"x", "yaw"} <= file.keys() and chance(0.3):
        faults["compass"], file["yaw"] = True, np.pi / 2 - file["yaw"]
    if "yaw" in file and chance(0.6):
        low = one_of(0, -np.pi)
        file["yaw"] = (file["yaw"] - low) % (2 * np.pi) + low
    units = dict.fromkeys(ANGLES, one_of("rad", "deg")) | {"speed": one_of("m/s", *SPEEDS)}
    units |= dict.fromkeys("xyz", one_of("m", "m", "m", *LENGTHS))
    if chance(0.1):
        units["yaw"] = "deg"
    units = {name: unit for name, unit in units.items() if name in file}
    sizes = LENGTHS | SPEEDS | {"rad": 1, "deg": np.pi / 180}
    file |= {name: file[name] / sizes[unit] for name, unit in units.items()}
    faults |= _damaged(file, rate, random)
    if not (is_labeled := chance(0.25)):
        faults["units"] = {n: unit for n, unit in units.items() if sizes[unit] != 1}
    columns = {f"{n} ({units[n]})" if is_labeled and n in units else n: v for n, v in file.items()}
    settings = {"bicycle": tape.bicycle.name} if kind == "reference" or chance(0.5) else {}
    case = Mixture(true, tape.path.values[rows], columns, settings, faults)
    case.is_decidable, case.shows_origin = _is_decidable(case), "z" in true and "roll" in true
    return case


def _channels(tape, rows, origin):
    from cinema.tape.channels import Coordinates

    chassis = tape.mover.pose_chassis(Coordinates(*tape.pose.values[rows].T))
    place = tape.path.values[rows]
    if origin != "contact":
        point = tape.bicycle.cg if origin == "cg" else tape.bicycle.rear_hub
        place = chassis[:, :3, :3] @ point + chassis[:, :3, 3]
    channels = {name: tape[name][rows] for name in ("time", *ANGLES, "speed")}
    return channels | dict(zip("xyz", place.T, strict=True))


def _damaged(file, rate, random):
    """Held values, wild values and empty cells, in place."""
    faults, count = {}, len(file["time"])

    def some_sensor():
        name = random.choice(sorted(file.keys() - {"time"})).item()
        return [axis for axis in "xyz" if axis in file] if name in "xyz" else [name]

    if random.random() < 0.3 and rate >= 20:
        faults["held"], every = some_sensor(), rate // random.choice([5, 10])
        for name in faults["held"]:
            file[name] = file[name][np.arange(count) // every * every]
    if random.random() < 0.3:
        faults["wild"] = name = some_sensor()[0]
        size = random.choice(
            [-999.0, 9999.0, 5 * np.ptp(file[name]) + 20 * np.abs(file[name]).max() + 5]
        )
        file[name][random.integers(count, size=random.integers(1, 3))] = size
    if random.random() < 0.3:
        faults["gap"], first = some_sensor(), random.integers(2, count - rate // 2)
        for name in faults["gap"]:
            file[name][first : first + random.integers(1, rate // 3 + 1)] = np.nan
    return faults


def _is_decidable(case):
    """Whether the file itself tells the true ride from every other. It does not ask the reader."""
    has, faults = case.true.keys(), case.faults
    units, flipped = faults.get("units", {}), faults.get("flipped")
    turns = faults["ride"] not in ("straight", "falling")
    has_height = "z" in has and faults["origin"] != "contact"
    sure = has - {flipped}
    shows_turns = turns and ("x" in has or ("speed" in has and bool(sure & {"yaw", "steer"})))
    # Nothing else tells a ride from its mirror image.
    knows_side = has_height or (shows_turns and "roll" in sure)
    degrees = [np.degrees(np.ptp(case.true[name])) for name in ANGLES if name in units]
    shares_degrees = all(name in units for name in ANGLES if name in has)
    is_beyond_radians = shares_degrees and any(
        np.degrees(np.abs(case.true[name]).max()) > 3.2 for name in has & {"roll", "steer"}
    )
    sees_degrees = "x" in has and turns and bool(units.keys() & {"roll", "steer", "yaw"})
    return all(
        [
            "iso" not in faults or knows_side,
            flipped != "roll" or (has_height and turns),
            flipped not in ("steer", "yaw") or ("x" in has and turns),
            flipped != "speed" or faults["ride"] not in ("slow", "falling") or {"x", "yaw"} <= has,
            "x" not in units or ("speed" in has and "speed" not in units),
            "speed" not in units or ("x" in has and "x" not in units),
            not degrees or is_beyond_radians or sees_degrees,
        ]
    )


def errors(case, tape):
    """By channel, how many times its tolerance it is off."""
    time, found = case.true["time"], {}
    for name, values in case.true.items():
        off = np.interp(time, tape.time, tape[name]) - values
        if case.faults["ride"] == "falling" and name in [
            *case.faults.get("held", ()),
            *case.faults.get("gap", ()),
        ]:
            off = off[time < time[-1] - 0.5]  # The crash is over between two of its samples.
        if name == "yaw":
            off = (off + np.pi) % (2 * np.pi) - np.pi
        tolerance = {"speed": 0.25} | dict.fromkeys(ANGLES, np.radians(2))
        # A wild value that is left in shows as a peak, and all else in the mean.
        found[name] = max(np.sqrt(np.mean(off**2)), np.abs(off).max() / 8) / tolerance.get(
            name, 0.1
        )
    if case.shows_origin:
        off = np.linalg.norm(tape.path.at(time) - case.contact, axis=1)
        found["contact"] = np.sqrt(np.mean(off**2)) / 0.15
    if "roll" not in case.true and "x" in case.true and case.faults["ride"] != "falling":
        found["inferred roll"] = np.abs(tape["roll"]).max() / np.radians(45)
    return found


def outcome(case):
    try:
        tape = read(case.columns, **case.settings)
    except InputError:
        return "refused"
    if max(errors(case, tape).values()) <= 1:
        return "right"
    return "marked" if any(n.startswith("check this") for n in tape.notices) else "silently wrong"


def tally(seeds):
    """The seeds, by whether the mixture can be decided and by its outcome."""
    found = {}
    for seed in seeds:
        case = mixture(seed)
        found.setdefault((case.is_decidable, outcome(case)), []).append(seed)
    return found


if __name__ == "__main__":
    counts = Counter({key: len(seeds) for key, seeds in tally(range(int(sys.argv[1]))).items()})
    for (is_decidable, result), count in sorted(counts.items(), reverse=True):
        print(f"{'decidable' if is_decidable else 'undecidable':12}{result:15}{count:6}")
