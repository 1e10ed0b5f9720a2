"""Reading, checking and completing a million rows, beside numpy.loadtxt on the same file."""

import tempfile
from pathlib import Path

import numpy as np

import cinema
from benchmarks.timing import as_long, side_by_side


def run():
    time = np.arange(1_000_000) / 100
    tape = cinema.read_tape(
        {"time": time, "speed": 5, "roll": 0.1 * np.sin(time), "steer": 0.04 * np.sin(time)}
    )
    with tempfile.TemporaryDirectory() as folder:
        path, names = Path(folder, "tape.csv"), ["time", *list(tape.channels)[:8]]
        np.savetxt(
            path,
            np.column_stack([tape[n] for n in names]),
            "%.7f",
            ",",
            header=",".join(names),
            comments="",
        )
        ours, theirs = side_by_side(
            lambda: cinema.read_tape(path),
            lambda: np.loadtxt(path, delimiter=",", skiprows=1),
            rounds=3,
        )
    as_long("reading a million rows", ours, "`numpy.loadtxt`", theirs, 2)
