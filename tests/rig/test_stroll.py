"""A rider who gets off, walks beside the vehicle, and gets on again."""

import numpy as np
import pytest

import cinema
from tests.rig.anatomy import SIDES, Body
from tests.support import film_of, points, read, simulate

COMMANDS = ["speed 3", "speed 0 after 3", "get off", "speed 1.3 after 1", "radius 4 after 2"]
COMMANDS += ["radius 0 after 2", "speed 0 after 1", "get on", "speed 3 after 5"]


@pytest.mark.parametrize(
    ("vehicle", "person"), [("bicycle", "man"), ("scooter", "woman"), ("motorcycle", "man")]
)
def test_they_walk_on_the_left_and_ride_on(vehicle, person):
    tape = simulate(vehicle=vehicle, rider={"commands": COMMANDS})
    body = Body(tape, person=person)
    marks, chassis = body.pose.landmarks, body.pose.parts["chassis"]
    off, on = tape.time[np.flatnonzero(np.diff(tape["dismounted"]))]
    is_walking = (body.time > off + 2.1) & (body.time < on)

    def apart(one, other):
        return np.linalg.norm(marks[one] - marks[other], axis=1)

    lowest = np.min([body.clearance(f"{side}_foot") for side in SIDES], axis=0)
    assert lowest.min() > -0.002
    assert lowest[is_walking].max() < 0.01
    for side in SIDES:
        beside = np.einsum("fi,fi->f", marks[f"{side}_knee"] - chassis[:, :3, 3], chassis[:, :3, 1])
        assert beside[is_walking].max() < -0.12
        assert apart(f"{side}_hand", f"{side}_grip")[is_walking].max() < 0.03
        assert apart(f"{side}_foot", f"{side}_pedal")[[0, -1]].max() < 1e-3
        assert np.ptp(apart(f"{side}_hip", f"{side}_knee")) < 1e-6
    assert np.ptp(apart("left_pedal", "rear_hub")[is_walking]) < 1e-3
    assert body.past_limits() == {}
    assert body.fastest_turn()[0] < 900


def test_it_survives_a_file_and_can_start_on_foot(cli, tmp_path):
    (tmp_path / "a.toml").write_text('[rider]\ncommands = ["get off", "speed 1.2", "wait 3"]')
    assert cli("simulate", "a.toml", "-o", "a.csv").status == 0
    track = film_of(read(tmp_path / "a.csv")).track()
    assert np.all(points(track, "rider.right_hip")[:, 1] < -0.2)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"rider": {"commands": ["speed 3", "get off"]}}, "Stop first"),
        ({"rider": {"commands": ["get on"]}}, "already"),
        ({"rider": {"commands": ["get off", "speed 5"]}}, "on foot"),
        ({"rider": {"vehicle": "car", "commands": ["get off"]}}, "nobody walks beside a car"),
        ({"pedestrian": {"commands": ["get off"]}}, "no vehicle"),
    ],
)
def test_what_cannot_be_done_is_refused(table, words):
    with pytest.raises(cinema.InputError, match=words):
        simulate(**table)
