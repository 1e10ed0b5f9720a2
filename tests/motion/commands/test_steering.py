"""Steering: commands with times, which are obeyed at once."""

from pathlib import Path

import numpy as np
import pytest

from cinema.errors import InputError
from cinema.files.schema import validate
from cinema.motion.form import Maneuver
from cinema.motion.tapes import make_tapes

CRUISE = {"commands": ["speed 5", "radius 20 after 5"], "at": [3, 4], "yaw": 40}
SLALOM = {"speed": 5, "path": [{"straight": 3}, {"cones": 3, "spacing": 6, "swing": 0.7}]}
KINDS = {
    "commanded": ({}, "rider", CRUISE),
    "simulated": ({"motion": "simulated"}, "rider", CRUISE),
    "on a path": ({}, "rider", SLALOM),
    "car": ({"vehicle": "car"}, "rider", CRUISE),
    "pedestrian": ({}, "pedestrian", CRUISE),
}


def steered(kind, steering, duration):
    table, key, person = KINDS[kind]
    table = table | {"duration": duration, key: person | {"steering": steering}}
    return make_tapes(validate(Maneuver, table, ""), "ride", Path())[0]


def places(tape):
    return tape["x"] + 1j * tape["y"]


@pytest.mark.parametrize("kind", KINDS)
def test_steering_leaves_the_past_alone_and_gives_its_speed_and_circle(kind):
    commands = ["at 2.5 radius 0", "at 3 speed 4", "at 4 radius 12"]
    tape, earlier = steered(kind, commands, 11), steered(kind, commands[:2], 5)
    unsteered = steered(kind, [], 4)
    assert places(tape)[:251] == pytest.approx(places(unsteered)[:251], abs=0.02)
    for name in ("x", "y", "roll", "steer"):
        assert tape[name][:401] == pytest.approx(earlier[name][:401], abs=1e-9)
    way = np.diff(places(tape))
    assert np.abs(np.diff(way)).max() / 0.01**2 < 15  # No jump, in m/s^2.
    assert np.abs(way[-100:]).mean() / 0.01 == pytest.approx(4, abs=0.1)
    to_the_left = -np.angle(way[-1] / way[-101])
    assert np.abs(way[-100:]).sum() / to_the_left == pytest.approx(12, rel=0.05)


@pytest.mark.parametrize("kind", ["commanded", "car", "pedestrian"])
def test_the_impossible_is_held_to_what_can_be_done(kind):
    draws = np.random.default_rng(1)
    commands = [
        f"at {time:.2f} {draws.choice(['speed 500', 'speed -500', 'radius 0.01', 'radius -0.01'])}"
        for time in np.sort(draws.uniform(1, 60, 40))
    ]
    tape = steered(kind, commands, 60)
    assert tape.notices == ()
    assert np.abs(np.diff(places(tape), 2)).max() / 0.01**2 < 9.81
    assert (tape["speed"].min() < 0) == (kind != "commanded")


def test_a_simulated_rider_stops_and_starts_again():
    tape = steered("on a path", ["at 1 radius 0", "at 1 speed 0", "at 5 speed 3"], 9)
    assert np.interp([4.5, 9], tape.time, tape["speed"]) == pytest.approx([0, 3], abs=0.1)


@pytest.mark.parametrize(
    ("steering", "words"),
    [
        (["speed 3"], "start it with its time"),
        (["at 2 speed 3", "at 1 speed 2"], "command 2.*Sort them"),
        (["at 2 speed 3 after 5"], "Remove `after`"),
        (["at 2 wait 3"], '"speed" and "radius"'),
        (["at 2 sped 3"], 'mean "speed"'),
        (["at 4000 speed 3"], "more than an hour"),
    ],
)
def test_bad_steering_is_explained(steering, words):
    with pytest.raises(InputError, match=words):
        steered("commanded", steering, 5)
