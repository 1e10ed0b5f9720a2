"""A reel as a .glb file: its riders, its scenery and its camera, on the film's time."""

import math
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np

from cinema.arrays import Floats, Ints
from cinema.errors import InputError
from cinema.film.reel import Reel
from cinema.film.script.overrides import Overrides
from cinema.geometry.transforms import (
    origin_of,
    rotation_from_euler_zyx,
    rotation_x,
    to_local,
    translation,
)
from cinema.geometry.vectors import length
from cinema.output.files import whole_file
from cinema.output.gltf.document import Gltf
from cinema.output.gltf.meshes import Meshes
from cinema.output.gltf.scenery import ShotFrames, add_ground, add_scenery
from cinema.output.gltf.solids import surfaces_of
from cinema.output.targets import check_target
from cinema.picture.style import Style
from cinema.rig.rig import Cue

MOST_POSES = 600_000
"""Of all riders, in all frames."""
# glTF's y is up, and its cameras and lights point along their -z, with y up.
_GLTF_FROM_WORLD = rotation_x(math.pi / 2)
_FORWARD_FROM_GLTF = np.array([[0, 0, -1, 0], [1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 0, 1.0]])
# In meters: the radius of a spoke; and from the origin, how far four bytes still hold a millimeter.
_WIRE, _FARTHEST = 0.001, 4000.0
# A camera sees from this share of the way to the nearest rider, within these meters, to the last.
_NEAR_SHARE, _NEAREST, _FAR = 0.03, (0.01, 3.0), 5000.0
_WIDEST_VIEW = math.radians(150)
_SUNLIGHT, _LIGHTS = 2.5, "KHR_lights_punctual"
_ONE_FRAME = np.zeros(1, int)


def check_scene(reel: Reel, target: Path) -> None:
    check_target(target, (".glb",), reel.files)
    reel.timeline.check_length()
    journeys, times = reel.stage.actors.journeys, _scene_times(_stretches(reel))
    if (
        poses := sum(int(journeys[n].is_there(times).sum()) for n in reel.appearing())
    ) > MOST_POSES:
        raise InputError(
            f"{target}: it would hold {poses:,} poses of riders, and the limit is {MOST_POSES:,}. "
            "Give a part with --start and --end, or a lower --fps."
        )


def scene_notices(reel: Reel) -> list[str]:
    notices = [
        "a glTF file has solids, colors and motion. Outlines, shadows, tire tracks, overlays and "
        "aerial pictures do not carry over."
    ]
    if any(len(t.viewports) > 1 or t.viewports[0].setup.camera.panorama for t in reel.takes):
        notices.append("it has one flat camera: the first pane's, and never a panorama.")
    if any(take.screens for take in reel.takes):
        notices.append("its videos are left out.")
    return notices


def write_scene(reel: Reel, target: Path) -> Path:
    check_scene(reel, target)
    if not all(take.viewports[0].setup.style.fills for take in reel.takes):
        # A style of lines alone would leave nothing but the paper's color.
        reel = Reel(Overrides(film={"style": "color"}).applied_to(reel.script))
    stretches = _stretches(reel)
    document = Gltf(reel.timeline.frame_times(range(reel.timeline.frame_count)))
    meshes, root = Meshes(document), document.node("cinema", None)
    document.place(root, _ONE_FRAME, _GLTF_FROM_WORLD[None])
    paths = [stretch.setup.operator.path(stretch.clock) for stretch in stretches]
    camera = np.concatenate([path.world_from_camera for path in paths])
    origin = origin_of(camera)[0].round(-3) * (length(origin_of(camera)[0]) > _FARTHEST)
    frames, nearest = np.arange(len(camera)), math.inf
    for name in reel.appearing():
        shown, middle = _add_rider(document, meshes, root, name, stretches, origin)
        nearest = float(length(middle - origin_of(camera)[shown]).min(initial=nearest))
    scenery = document.node("scenery", root, translation=(-origin).tolist())
    add_scenery(document, meshes, scenery, stretches)
    if not reel.finish.transparent:
        add_ground(document, scenery, stretches[0].setup, origin_of(camera))
    width, height = reel.takes[0].viewports[0].box[2:]
    tangents = np.concatenate([path.gate_mm / 2 / path.focal_length_mm for path in paths])
    views = np.minimum(2 * np.arctan(tangents * height / width), _WIDEST_VIEW)
    lens = {"aspectRatio": width / height, "yfov": float(views[0]), "zfar": _FAR}
    lens["znear"] = float(np.clip(_NEAR_SHARE * nearest, *_NEAREST))
    number = document.add("cameras", {"name": "camera", "type": "perspective", "perspective": lens})
    placed = translation(-origin) @ camera @ _FORWARD_FROM_GLTF
    document.place(document.node("camera", root, camera=number), frames, placed, lever=10.0)
    document.vary(f"/cameras/{number}/perspective/yfov", views)
    _add_sun(document, root, stretches[0].setup.style)
    towns = (stretch.setup.town for stretch in stretches)
    asset = {"generator": f"cinema {version('cinema')}", "extras": {"origin": origin.tolist()}}
    if credits := dict.fromkeys(credit for town in towns if town for credit in town.credits):
        asset["copyright"] = ", ".join(credits)
    with whole_file(target) as draft, draft.open("wb") as file:
        file.writelines(document.glb(asset))
    return target


def _stretches(reel: Reel) -> list[ShotFrames]:
    timeline = reel.timeline
    times = timeline.frame_times(range(timeline.frame_count)) + timeline.offset
    numbers, stretches = timeline.shot_numbers(times), []
    for number in np.unique(numbers).tolist():
        take, frames = reel.takes[number], np.flatnonzero(numbers == number)
        clock = take.timing.clock_at(times[frames])
        stretches.append(ShotFrames(take.viewports[0].setup, frames, clock))
    return stretches


def _scene_times(stretches: Sequence[ShotFrames]) -> Floats:
    return np.concatenate([one.setup.subjects.scene_times(one.clock) for one in stretches])


def _add_rider(
    document: Gltf,
    meshes: Meshes,
    root: int,
    name: str,
    stretches: Sequence[ShotFrames],
    origin: Floats,
) -> tuple[Ints, Floats]:
    """Gives the frames that show them, and (frames, 3) their middle."""
    shown = []
    for setup, frames, clock in (one for one in stretches if name in one.setup.outfits):
        is_there = setup.subjects.journeys[name].is_there(setup.subjects.scene_times(clock))
        shown += [ShotFrames(setup, frames[is_there], clock[is_there])] if is_there.any() else []
    if not shown:
        return np.zeros(0, int), np.zeros((0, 3))
    outfit, times = shown[0].setup.outfits[name], _scene_times(shown)
    rig, frames = outfit.actor.rig, np.concatenate([stretch.frames for stretch in shown])
    cues = [
        (rig, Cue(_scene_times([one]), 0 * one.clock, one.setup.subjects.hunch(name, one.clock)))
        for one in shown
    ]
    pose, middle = rig.pose_together(cues), rig.center(times)
    body, node = rig.axes("chassis", pose), document.node(name, root)
    document.place(node, frames, translation(-origin) @ body, lever=max(rig.size))
    document.show(node, frames)
    for landmark, places in (*pose.landmarks.items(), ("center", middle)):
        document.move(document.node(f"{name}.{landmark}", node), frames, to_local(body, places))
    pack, body_from_world = outfit.drawings.pack(), np.linalg.inv(body)
    opacity = shown[0].setup.style.ghost if outfit.actor.rider.ghost else 1.0
    has_head = np.concatenate(
        [
            np.full(len(one.frames), one.setup.operator.mount.bolted != (name, "eyes"))
            for one in shown
        ]
    )
    for number, part in enumerate(outfit.drawings.parts):
        is_seen = (part.opacity(pose) > 0) & (has_head | (part.link != "head"))
        surfaces = surfaces_of(pack, number, _WIRE * rig.scale)
        if is_seen.any():
            key = outfit.drawings, number
            mesh = meshes.mesh(key, part.part, surfaces, pack, outfit.palette, opacity)
            label = part.link if part.link.endswith(part.part) else f"{part.part} on {part.link}"
            child = document.node(f"{name}: {label}", node, **mesh)
            document.place(child, frames, body_from_world @ pose.parts[part.link])
            if not is_seen.all():
                document.show(child, frames[is_seen])
    return frames, middle


def _add_sun(document: Gltf, root: int, style: Style) -> None:
    azimuth, elevation = np.radians([style.sun_azimuth, style.sun_elevation])
    document.extensions[_LIGHTS] = {"lights": [{"type": "directional", "intensity": _SUNLIGHT}]}
    shining = rotation_from_euler_zyx(0.0, -elevation, azimuth + np.pi) @ _FORWARD_FROM_GLTF
    sun = document.node("sun", root, extensions={_LIGHTS: {"light": 0}})
    document.place(sun, _ONE_FRAME, shining[None])
