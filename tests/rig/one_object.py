"""The rig as Lynch and Roland describe it: one frame, and one OBJECT call, at a time.

Each part has a matrix B to the chassis and a point of attachment. Its Euler angles come from
[AB] = [A][B] by the paper's arctangents. It has the same formulas and the same fit as
cinema's own chain, so it proves that posing in batches changes nothing, and no more.
"""

from math import acos, atan2, cos, exp, hypot, log, pi, radians, sin, sqrt, tanh

import numpy as np


def euler(phi, theta, psi):
    """The standard Euler transformation, object to fixed space."""
    cf, sf, ct, st, cp, sp = cos(phi), sin(phi), cos(theta), sin(theta), cos(psi), sin(psi)
    return np.array(
        [
            [ct * cp, sf * st * cp - cf * sp, cf * st * cp + sf * sp],
            [ct * sp, sf * st * sp + cf * cp, cf * st * sp - sf * cp],
            [-st, sf * ct, cf * ct],
        ]
    )


def unit(vector):
    return vector / sqrt(vector @ vector)


def axes(x, near_y):
    x = unit(x)
    z = unit(np.cross(x, near_y))
    return np.column_stack([x, np.cross(z, x), z])


def up(pair):
    return np.array([pair[0], 0, -pair[1]])


class Plotter:
    """Collects the OBJECT calls of one frame."""

    def __init__(self, position, angles):
        self.position, self.a, self.calls = np.array(position), euler(*angles), {}

    def object(self, title, x, y, z, phi, theta, psi):
        self.calls[title] = (np.array([x, y, z]), euler(phi, theta, psi))

    def part(self, title, b, attachment):
        ab = self.a @ b
        phi, psi = atan2(ab[2, 1], ab[2, 2]), atan2(ab[1, 0], ab[0, 0])
        # The paper divides by AB(2,1) / sin(PSI), which is this, but 0 / 0 when PSI is zero.
        theta = atan2(-ab[2, 0], hypot(ab[0, 0], ab[1, 0]))
        self.object(title, *(self.a @ attachment + self.position), phi, theta, psi)


def plot_frame(fit, position, angles, steer, lean, rear_wheel, front_wheel, crank, gaze):
    plot, bicycle = Plotter(position, angles), fit.bicycle
    plot.part("chassis", np.eye(3), np.zeros(3))
    b = euler(0, bicycle.caster, 0) @ euler(0, 0, steer) @ euler(0, -bicycle.caster, 0)
    pivot = np.array([bicycle.wheelbase + bicycle.trail, 0, 0])
    plot.part("fork", b, pivot - b @ pivot)
    front_hub = np.array([bicycle.wheelbase, 0, -bicycle.front_radius])
    plot.part("front_wheel", b @ euler(0, -front_wheel, 0), pivot + b @ (front_hub - pivot))
    plot.part("rear_wheel", euler(0, -rear_wheel, 0), np.array([0, 0, -bicycle.rear_radius]))
    plot.part("cranks", euler(0, -crank, 0), fit.stations[0].between_feet)
    grips = {
        sign: pivot + b @ (fit.stations[0].grips["right"] * [1, sign, 1] - pivot)
        for sign in (-1, 1)
    }
    torso = plot_torso(plot, fit, steer, lean, gaze, grips)
    for side, sign, omega in (("left", -1, crank + pi), ("right", 1, crank)):
        plot_arm(plot, fit, side, sign, torso, b, grips[sign])
        plot_leg(plot, fit, side, sign, omega)
    return plot.calls


def shoulder_of(fit, sign):
    return fit.scale * np.array([0, sign * fit.body.shoulder, -fit.body.torso])


def plot_torso(plot, fit, steer, lean, gaze, grips):
    twist = euler(0, 0, radians(35) * tanh(0.45 * steer / radians(35)))
    hunch, soft = fit.hunch, radians(1.2)
    reach = 2 * fit.scale * fit.body.arm * fit.body.arm_stretch
    for sign in (-1, 1):
        sx, sy, sz = twist @ shoulder_of(fit, sign)
        gx, gy, gz = euler(-lean, 0, 0) @ (grips[sign] - fit.stations[0].hips)
        square = sx**2 + sz**2 + gx**2 + gz**2 + (gy - sy) ** 2 - reach**2
        opening = acos(max(-1, min(1, square / (2 * hypot(sx, sz) * hypot(gx, gz)))))
        needed = atan2(gx, -gz) - atan2(sx, -sz) - opening
        hunch = soft * log(exp(hunch / soft) + exp(needed / soft))
    torso = euler(lean, 0, 0) @ euler(0, -hunch, 0) @ twist
    plot.part("torso", torso, fit.stations[0].hips)
    plot.part("pelvis", euler(lean / 4, 0, 0) @ euler(0, -hunch / 3, 0), fit.stations[0].hips)
    tilt = atan2(plot.a[2, 1], plot.a[2, 2]) + lean
    leveling = radians(45) * tanh(1.6 * sin(tilt / 2) / radians(45))
    neck = fit.scale * (up(fit.body.neck) + up((0, fit.body.torso)))
    head = euler(lean - leveling, 0, 0) @ euler(0, -hunch / 5, gaze)
    plot.part("head", head, fit.stations[0].hips + torso @ neck)
    return torso


def plot_arm(plot, fit, side, sign, torso, fork, grip):
    """The elbow is at a constant angle from the Y axis of its circle's plane."""
    shoulder = fit.stations[0].hips + torso @ shoulder_of(fit, sign)
    line = grip - shoulder
    radius = sqrt((fit.scale * fit.body.arm) ** 2 - line @ line / 4)
    angle = radians(fit.stations[0].bars.elbow)
    on_circle = radius * np.array([0, sign * cos(angle), sin(angle)])
    elbow = shoulder + line / 2 + axes(line, torso[:, 1]) @ on_circle
    hinge = np.cross(elbow - shoulder, grip - elbow)
    plot.part(f"{side}_upper_arm", axes(elbow - shoulder, hinge), shoulder)
    plot.part(f"{side}_forearm", axes(grip - elbow, hinge), elbow)
    along, approach = (
        fork @ unit(np.multiply(way, [1, sign, -1]))
        for way in (fit.stations[0].bars.grip_axis, fit.stations[0].bars.approach)
    )
    z = np.cross(1.2 * approach + unit(grip - elbow), sign * along)
    plot.part(f"{side}_hand", axes(np.cross(sign * along, z), sign * along), grip)


def plot_leg(plot, fit, side, sign, omega):
    """In one plane, so that each part's matrix is one rotation."""
    plane = np.array([0, sign * fit.scale * fit.body.leg_plane, 0])
    pedal = (
        fit.stations[0].between_feet + plane + fit.crank * np.array([sin(omega), 0, -cos(omega)])
    )
    toe_angle = -0.25 * cos(omega)
    foot = euler(0, -toe_angle, 0)
    hip, ankle = fit.stations[0].hips + plane, pedal + foot @ (fit.scale * up(fit.body.ankle))
    dx, _, dz = ankle - hip
    bone = fit.scale * fit.body.leg
    slope, bend = atan2(-dz, dx), acos(hypot(dx, dz) / (2 * bone))
    thigh = euler(0, slope + bend, 0)
    plot.part(f"{side}_thigh", thigh, hip)
    plot.part(f"{side}_calf", euler(0, slope - bend, 0), hip + bone * thigh[:, 0])
    plot.part(f"{side}_foot", foot, pedal)
    plot.part(f"{side}_pedal", foot, pedal)
