"""Motions that are made from their formulas, and what is measured of a finished tape."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

import cinema
from cinema.tape.read import read_tapes
from cinema.tape.settings import TapeSettings

G = 9.81


def winding(speed, lean=0.5, seconds=24.0, rate=20):
    """Bends to each side, with the lean of a steady turn, which peaks at so many radians."""
    time = np.arange(seconds * rate + 1) / rate
    roll = lean * np.sin(2 * np.pi * time / 12)
    yaw = cumulative_trapezoid(G * np.tan(roll) / speed, time, initial=0)
    x, y = (cumulative_trapezoid(speed * f(yaw), time, initial=0) for f in (np.cos, np.sin))
    return {"time": time, "x": x, "y": y, "yaw": yaw, "roll": roll}


def csv(path, columns, header=""):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    lines = [",".join(columns), *(",".join(map(str, row)) for row in rows)]
    path.write_text(header + "\n".join(lines) + "\n")
    return path


def all_of(path, **settings):
    return {tape.name: tape for tape in read_tapes(path, TapeSettings(**settings))}


def vehicle_of(tape):
    return tape.bicycle.vehicle.name if tape.bicycle else None


def doubts(tape):
    return [notice for notice in tape.notices if notice.startswith("check this")]


def worst_slip(tape):
    """In degrees, between the rear axle's way and the yaw, sixty times a second."""
    poses = tape.pose.at(np.arange(tape.start, tape.end, 1 / 60))
    steps, yaw = np.diff(poses[:, 0] + 1j * poses[:, 1]), (poses[1:, 5] + poses[:-1, 5]) / 2
    slips = np.arcsin(np.sin(np.angle(steps) - yaw))
    return np.degrees(np.abs(slips[60 * np.abs(steps) > 0.5]).max())


def landmark(tape, name, fps):
    """As x + iy, through the rig, from the tape's start."""
    track = cinema.Film(rider={"tape": tape, "name": "it"}, fps=fps, scenery="plain").track()
    return track[f"it.{name}.x"] + 1j * track[f"it.{name}.y"]
