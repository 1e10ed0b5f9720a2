"""Standing at ease."""

from dataclasses import replace

import numpy as np
import pytest

from cinema.rig.walking import walk
from cinema.rig.walking.motions import stances
from cinema.rig.walking.stance import Manner
from tests.rig.anatomy import SIDES, Body
from tests.support import film_of, simulate

HALT = ["speed 1.2", "speed 0 after 1.5", "wait 4.5", "speed 1.2 after 1.5"]
MIDDLE = 4.0  # Of that rest, in seconds. The test puts them on their favorite leg then.


@pytest.mark.parametrize(("number", "stance"), list(enumerate(stances())))
def test_a_rest_is_on_one_leg_and_no_foot_slides(monkeypatch, number, stance):
    side = (-1.0, 1.0)[number % 2]
    repose = stances()[stance]
    manner = Manner(repose, side, (0.25 - MIDDLE / repose.seconds) % 1)
    monkeypatch.setattr(walk, "manner_of", lambda _: manner)
    person = {"kind": ("man", "woman", "child")[number % 3], "build": "heavy"}
    body = Body(simulate(pedestrian={"commands": HALT}), person=person)
    assert body.past_limits() == {}
    assert body.fastest_turn()[0] < 900
    for foot in SIDES:
        assert body.clearance(f"{foot}_foot").min() > -0.001
        assert body.slides(foot).max() < 0.005
    frame, joints = np.searchsorted(body.time, MIDDLE), body.joints()
    marks = {name: places[frame] for name, places in body.pose.landmarks.items()}
    bearing, free = SIDES if side < 0 else SIDES[::-1]
    assert marks[f"{bearing}_hip"][2] < marks[f"{free}_hip"][2] - 0.005
    assert marks[f"{bearing}_shoulder"][2] > marks[f"{free}_shoulder"][2]
    hips = (marks["left_hip"] + marks["right_hip"]) / 2
    near, far = (abs(marks[f"{foot}_ankle"][1] - hips[1]) for foot in (bearing, free))
    assert near < 0.7 * far
    assert 5 < joints["knee", bearing][frame] < joints["knee", free][frame]
    assert min(joints["elbow", arm][frame] for arm in SIDES) > 15


def test_people_who_wait_stand_differently_and_shift_their_weight():
    tape = simulate(pedestrian={"commands": ["wait 20"]})
    riders = [{"tape": replace(tape, name=name), "height": 1.7} for name in "abcdefgh"]
    track = film_of(tape, fps=2).changed(rider=riders).track()
    sways = np.array([track[f"{name}.left_hip.y"] for name in "abcdefgh"])
    assert len(np.unique(sways[:, 0].round(3))) >= 5
    assert np.sum(np.ptp(sways, axis=1) > 0.04) >= 4
    assert max(np.ptp(track[f"{name}.left_foot.y"]) for name in "abcdefgh") < 1e-6
