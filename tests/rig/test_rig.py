"""What the film may count on of every kind of rig."""

import ast
from collections import Counter

import numpy as np
import pytest

from cinema.rig.choice import ALL_BRACKETS, ALL_LANDMARKS, make_rig
from cinema.rig.journey import Journey
from cinema.rig.rig import Cue
from tests.support import ROOT, film_of, pixels, points, simulate, tape_of

KINDS = ["rider", "pedestrian"]


def commanded(kind, speed=1.5):
    return simulate(**{kind: {"commands": [f"speed {speed}", "radius 6 after 2"]}})


@pytest.mark.parametrize("kind", KINDS)
def test_a_rig_has_all_that_it_lists(kind):
    rig = make_rig(Journey(commanded(kind)), None, "flat", True)
    pose = rig.pose(np.linspace(0, 3, 7))
    assert tuple(pose.landmarks) == rig.landmarks
    assert set(rig.landmarks) <= set(ALL_LANDMARKS)
    assert set(rig.brackets) <= set(ALL_BRACKETS)
    links = {bracket.link for bracket in rig.brackets.values()} | {p.link for p in rig.parts({})}
    assert links <= pose.parts.keys()
    spheres = rig.outline(pose)
    assert (spheres[..., 3] - spheres[..., 2]).max() == pytest.approx(rig.size.height, abs=0.08)


@pytest.mark.parametrize("kind", KINDS)
def test_rigs_that_are_posed_together_are_posed_as_they_are_alone(kind):
    rigs = [make_rig(Journey(commanded(kind, speed)), 1.6, "flat", True) for speed in (1, 2)]
    assert rigs[0].build == rigs[1].build
    times = np.array([0.5, 2.5])
    together = rigs[0].pose_together([(rig, Cue(times, 0 * times, None)) for rig in rigs])
    for link, transforms in together.parts.items():
        alone = np.concatenate([rig.pose(times).parts[link] for rig in rigs])
        np.testing.assert_allclose(transforms, alone, atol=1e-12)


def test_a_pedestrian_has_no_bicycle_and_can_carry_an_arrow():
    tape = commanded("pedestrian")
    assert tape.bicycle is None
    arrow = {"kind": "arrow", "channel": ["speed", "0", "0"]}
    plain, marked = (pixels(film_of(tape, size="320x180", overlay=o), 1) for o in ([], [arrow]))
    assert (plain != marked).any(axis=-1).sum() > 20


@pytest.mark.parametrize("name", ["roll", "xpath_roll"])
def test_a_track_stand_keeps_both_feet_up_whatever_its_column_is_called(name):
    tape = tape_of(speed=0, steer=0, **{name: lambda t: 0.01 * np.sin(3 * t)})
    track = film_of(tape, fps=2).track()
    assert points(track, "rider.left_foot") == pytest.approx(points(track, "rider.left_pedal"))


def test_no_class_name_has_two_meanings():
    names = Counter(
        node.name.lstrip("_")
        for path in (ROOT / "cinema").rglob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
