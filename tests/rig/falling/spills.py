"""Tapes of falls, made from formulas and not by the simulator."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from tests.support import read

BEGINS, LYING = 1.0, 1.42


def spill(kind, speed, side=1, vehicle="bicycle", grade=0.0, hop=0.0):
    time = np.arange(0, 5 + speed / 3.5, 0.01)
    since = np.maximum(time - BEGINS, 0)

    def total(rate):
        return cumulative_trapezoid(rate, time, initial=0)

    if kind == "trip":
        x = total(np.maximum(speed - 5 * since, 0))
        columns = {"x": x, "y": 0.0, "z": -grade * x, "yaw": 0.0, "posture": 4 * (since > 0)}
        return read({"time": time, **columns}, figure="pedestrian")
    if kind == "over the bars":  # It turns about its front hub, and then drops on its side.
        rate = 1.5 + 0.3 * speed
        pitch = np.minimum(rate * since, 2.9)
        hub = total(np.where(since > 0, np.maximum(0.55 * speed - 4 * since, 0), speed))
        roll = LYING * np.clip((since - 2.9 / rate + 0.1) / 0.6, 0, 1) ** 2
        height = 0.35 + 0.65 * np.clip((pitch - 1.6) / 1.3, 0, 1) + 1.02 * np.sin(pitch)
        height += np.maximum(hop * since - 9.81 / 2 * since**2, 0)
        columns = {"x": hub - 1.02 * np.cos(pitch), "z": -height * (1 - 0.8 * roll / LYING)}
        columns |= {"y": 0.0, "roll": side * roll, "pitch": -pitch, "yaw": 0.0, "steer": 0.0}
        return read({"time": time, **columns}, origin="rear-hub", angles="rad", axes="sae")
    if kind == "sideways":
        roll, yaw = np.minimum(0.03 * np.sinh(3.3 * since), LYING), 0 * time
        pace, course = np.maximum(speed - 4.5 * np.maximum(since - 1.3, 0), 0), yaw
    else:  # Its tires let go in a steady turn, and it spins as it slides straight on.
        roll, pace = np.minimum(0.5 + 6 * since**2, LYING), np.maximum(speed - 4 * since, 0)
        course = total(9.81 * np.tan(0.5) / max(speed, 4) * (since == 0))
        yaw = course + 0.9 * (1 - np.exp(-1.5 * since))
    x, y = total(pace * np.cos(course)), side * total(pace * np.sin(course))
    columns = {
        "x": x,
        "y": y,
        "z": -grade * x,
        "roll": side * roll,
        "yaw": side * yaw,
        "steer": 0.0,
    }
    return read({"time": time, **columns}, vehicle=vehicle, angles="rad", axes="sae")
