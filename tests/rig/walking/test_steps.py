"""Side-steps, running turns, curbs, crawling and dropping prone."""

import numpy as np
import pytest

from tests.rig.anatomy import SIDES, STEP, Body
from tests.rig.walking.test_walk import check_soundness, walker
from tests.support import simulate, tape_of

ON_FOOT = {"figure": "pedestrian", "angles": "rad", "axes": "sae"}


@pytest.mark.parametrize("seed", range(6))
def test_legs_do_not_cross_whichever_way_they_go(seed):
    random = np.random.default_rng(seed)
    way, speed = np.radians(60 * seed + random.uniform(20, 50)), random.uniform(0.4, 1.8)

    def gone(time):
        return speed * np.clip(time - 0.5, 0, 3)

    x, y = (lambda t: gone(t) * np.cos(way)), (lambda t: gone(t) * np.sin(way))
    body = Body(tape_of(5, settings=ON_FOOT, x=x, y=y, yaw=0.0), height=random.uniform(1.4, 1.9))
    check_soundness(body, 1300)
    for joint in ("ankle", "knee"):
        left, right = (body.pose.landmarks[f"{side}_{joint}"][:, 1] for side in SIDES)
        assert (right - left).min() > 0.09


@pytest.mark.parametrize(("speed", "radius"), [(3, 4), (5, -6), (6, 5)])
def test_a_runner_leans_as_the_turn_asks(speed, radius):
    body = walker([f"speed {speed}", f"radius {radius}", "wait 4"])
    check_soundness(body, 1500)
    marks, leans = body.pose.landmarks, []
    for side in SIDES:
        is_down = body.clearance(f"{side}_foot") < 0.003
        chest = (marks["left_shoulder"] + marks["right_shoulder"])[is_down] / 2
        foot = marks[f"{side}_foot"][is_down]
        inner, outer = (np.hypot(p[:, 0], p[:, 1] + radius) for p in (chest, foot))
        leans.append(np.arctan2(outer - inner, -chest[:, 2]).mean())
    assert np.mean(leans) == pytest.approx(np.arctan(speed**2 / abs(radius) / 9.81), abs=0.06)


def check_footing(body, height_at):
    """No shoe is ever in the ground, and each that stands still is flat on it."""
    assert body.past_limits() == {}
    for side in SIDES:
        shoe = body.spheres(f"{side}_foot")
        gaps = -shoe[..., 2] - shoe[..., 3] - height_at(shoe[..., 0], shoe[..., 1])
        assert gaps.min() > -0.004
        is_still = np.abs(np.diff(shoe, axis=0)).max(axis=(1, 2)) < 1e-3 * STEP
        assert is_still.any()
        along = shoe[0, :, :3] @ body.pose.parts[f"{side}_foot"][0, :3, 0]
        along -= along.mean()
        for end in (along < -0.05, along > 0.03):
            assert gaps[1:][is_still][:, end].min(axis=1).max() < 0.012


@pytest.mark.parametrize("seed", range(6))
def test_each_foot_clears_a_curb_and_lands_on_one_level(seed):
    random = np.random.default_rng(seed)
    at, height, angle = random.uniform(2, 3), random.uniform(0.08, 0.2), random.uniform(50, 130)
    curbs = [{"at": at, "height": height, "angle": angle}, {"at": at + 3, "height": -height}]
    speed = random.uniform(0.7, 2) if seed % 3 else random.uniform(2.5, 4)
    person = {"commands": [f"speed {speed:.2f}", f"speed {speed:.2f} after 8", "wait 0.1"]}
    tape = simulate(pedestrian=person, curb=curbs)
    assert tape["z"].min() == pytest.approx(-height)
    slant = 1 / np.tan(np.radians(angle))
    check_footing(Body(tape), lambda x, y: height * ((x - slant * y > at) & (x < at + 3)))


def test_a_step_in_a_tapes_z_is_stepped_up():
    tape = tape_of(4, settings=ON_FOOT, x=lambda t: 1.25 * t, y=0.0, z=lambda t: -0.15 * (t > 2.01))
    body = Body(tape)
    check_footing(body, lambda x, y: 0.15 * (x > 1.25 * 2.01))
    assert np.abs(np.diff(body.pose.landmarks["head"][:, 2])).max() < 1.2 * STEP


def test_feet_follow_a_bump():
    bump = {"at": 2.5, "height": 0.12, "length": 2.5}
    body = Body(simulate(pedestrian={"commands": ["speed 1.2", "wait 4"]}, bump=[bump]))
    check_footing(body, lambda x, y: 0.06 * (1 + np.cos(np.pi * np.clip((x - 2.5) / 1.25, -1, 1))))


def test_a_crawlers_hands_lie_flat_with_the_fingers_forward():
    body = walker(["posture crawl", "speed 0.5", "wait 3"])
    for side in SIDES:
        hand, part = body.spheres(f"{side}_hand"), body.pose.parts[f"{side}_hand"]
        is_down = body.clearance(f"{side}_hand") < 0.002
        assert is_down.mean() > 0.5
        assert part[is_down, 0, 0].min() > 0.98
        gaps, along = -(hand[..., 2] + hand[..., 3])[is_down], hand[0, :, 0] - part[0, 0, 3]
        for end in (along < -0.03, along > 0.08):
            assert np.abs(gaps[:, end].min(axis=1)).max() < 0.006
        moves = np.linalg.norm(np.diff(part[:, :2, 3], axis=0), axis=1)
        assert moves[is_down[1:] & is_down[:-1]].sum() < 0.03


@pytest.mark.parametrize("speed", [0, 1.4, 3.5, 6])
def test_a_drop_to_prone_takes_about_a_second(speed):
    body = walker([f"speed {speed}", "wait 1", "posture prone", "wait 0.5"])
    check_soundness(body, 1600)
    hips = -body.pose.parts["pelvis"][:, 2, 3]
    assert 0.6 < body.time[hips < 0.14][0] - body.time[hips > 0.8][-1] < 1.1
    assert min(body.clearance(link).min() for link in body.pose.parts) > -0.012
