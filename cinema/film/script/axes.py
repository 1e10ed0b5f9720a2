"""A script that has y to the left, brought to the axes of everything else, which have it right."""

from typing import Any

from cinema.camera.form import Camera
from cinema.camera.keys import Keys
from cinema.film.script.form import Script
from cinema.world.form import Prop


def is_mirrored(script: Script) -> bool:
    return script.axes == "iso"


def with_y_right(script: Script) -> Script:
    """With its riders, props and roads in the world's axes. Cameras wait for `mirrored_camera`."""
    if not is_mirrored(script):
        return script
    return script.changed(
        rider=[rider.changed(at=_place(rider.at), yaw=-rider.yaw) for rider in script.rider],
        road=[road.changed(points=[_place(p) for p in road.points]) for road in script.road],
        prop=[_prop(prop) for prop in script.prop],
        shot=[shot.changed(prop=[_prop(prop) for prop in shot.prop]) for shot in script.shot],
    )


def mirrored_camera(camera: Camera, script: Script) -> Camera:
    """From the script's axes to the world's, or back. Its `use` must be worked in already.

    Only a tripod pans from the x axis. Other mounts pan to the right of what they ride on.
    """
    if not is_mirrored(script):
        return camera
    changes = {}
    if camera.at is not None:
        changes["at"] = _place(camera.at)
    if camera.at is not None and camera.pan is not None:
        changes["pan"] = _turn(camera.pan)
    if isinstance(camera.aim, Keys) or (camera.aim and not isinstance(camera.aim[0], str)):
        changes["aim"] = _place(camera.aim)
    return camera.changed(**changes)


def _prop(prop: Prop) -> Prop:
    return prop.changed(at=_place(prop.at), step=_place(prop.step), yaw=_turn(prop.yaw))


def _place(place: Any) -> Any:
    """Fixed or keyed, with or without a height."""
    if isinstance(place, Keys):
        return place.given() | {"keys": [(time, _place(value)) for time, value in place.keys]}
    x, y, *height = place
    return (x, -y, *height)


def _turn(angle: Any) -> Any:
    if isinstance(angle, Keys):
        return angle.given() | {"keys": [(time, -value) for time, value in angle.keys]}
    return -angle
