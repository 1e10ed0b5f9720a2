"""The rider's gains, derived from the bicycle and the speed by LQR with preview.

The rider knows the linear model, and so acts on the state that it predicts for when a command will
take effect. Its state is roll, steer and lean, their rates, the heading error, the distance from
the path, and that distance's integral. The commands are a steer torque and a lean.
"""

import math
from functools import lru_cache

import numpy as np

from cinema.arrays import Floats
from cinema.motion.dynamics.kernels.layout import CONTROL_STEP, SENSED
from cinema.motion.dynamics.linear import LinearModel, linear_model
from cinema.vehicle.masses import Build, joined

# What the rider minds equally: each of the state (8 cm off the path is one), a steer torque in N m
# on a bicycle of 94 kg, and a lean in radians.
_TOLERATED = np.array([np.inf, np.inf, np.inf, 0.9, 1.2, np.inf, np.inf, 0.08, 0.4])
_TOLERATED_TORQUE, _TOLERATED_LEAN = 1.0, 0.02
# The torso follows its command like a well-damped spring of this frequency, in rad/s.
_TORSO_FREQUENCY, _TORSO_DAMPING = 12.0, 0.8


def torque_scale(build: Build) -> float:
    """How a bicycle's steer torques compare with the benchmark's."""
    return float(joined(*build.bodies).mass / 94 * min(build.bicycle.wheelbase, 1.0) ** 1.5)


def arm_damping(build: Build) -> float:
    """N m s: what the arms take out of the steering, which keeps real tires from a wobble."""
    return 2.5 * torque_scale(build)


def torso_servo(build: Build) -> tuple[float, float]:
    """The stiffness and damping with which the rider holds their lean."""
    inertia = build.torso.inertia_about(build.hips)[0, 0]
    return inertia * _TORSO_FREQUENCY**2, 2 * _TORSO_DAMPING * inertia * _TORSO_FREQUENCY


@lru_cache(maxsize=256)
def rider_gains(build: Build, speed: float, delay: int, preview: int) -> Floats:
    """(2, n): each command from the state, the commands on their way, and curvatures ahead."""
    from scipy.linalg import expm, solve_discrete_are

    stepped = expm(_rates(build, linear_model(build), speed) * CONTROL_STEP)[:SENSED]
    a, b, bend = stepped[:, :SENSED], stepped[:, SENSED:-1], stepped[:, -1]
    torque = _TOLERATED_TORQUE * torque_scale(build) * max(1.0, speed / 8)
    effort = np.diag(1 / np.square([torque, _TOLERATED_LEAN]))
    cost = solve_discrete_are(a, b, np.diag(1 / _TOLERATED**2), effort)
    best = -np.linalg.solve(effort + b.T @ cost @ b, b.T)
    feedback = best @ cost @ a
    powers = [np.linalg.matrix_power(a, n) for n in range(delay + 1)]
    waiting = [feedback @ powers[delay - 1 - n] @ b for n in range(delay)]
    ahead = [feedback @ powers[delay - 1 - n] @ bend for n in range(delay)]
    closed, pull = (a + b @ feedback).T, cost @ bend
    for _ in range(preview):
        ahead.append(best @ pull)
        pull = closed @ pull
    # Beyond what they see, the rider takes the path to bend on as it does there.
    ahead.append(best @ np.linalg.solve(np.eye(SENSED) - closed, pull))
    return np.column_stack([feedback @ powers[delay], *waiting, *ahead])


def _rates(build: Build, linear: LinearModel, v: float) -> Floats:
    """The rates of the state, the two commands and the curvature, from those same twelve."""
    bicycle, torso = build.bicycle, build.torso
    lever, height = build.hips[2] - torso.center[2], -torso.center[2]
    stiffness, damping = torso_servo(build)
    yawing = math.cos(bicycle.caster) / bicycle.wheelbase
    mass, damper, spring = np.zeros((3, 3, 3))
    mass[:2, :2], damper[:2, :2] = linear.M, v * linear.C1 + np.diag([0, arm_damping(build)])
    spring[:2, :2] = linear.g * linear.K0 + v**2 * linear.K2
    # The leaning torso: its inertia, its weight, and the turn that throws it outward.
    mass[2, 2] = torso.inertia[0, 0] + torso.mass * lever**2
    mass[0, 2] = mass[2, 0] = torso.inertia[0, 0] + torso.mass * lever * height
    spring[0, 2] = spring[2, 0] = -torso.mass * linear.g * lever
    spring[2, 1:] = torso.mass * lever * v**2 * yawing, stiffness + spring[2, 0]
    damper[2, 1:] = torso.mass * lever * v * yawing * (bicycle.trail + torso.center[0]), damping
    rates = np.zeros((SENSED + 3, SENSED + 3))
    rates[:3, 3:6] = np.eye(3)
    rates[3:6, :6] = -np.linalg.solve(mass, np.hstack([spring, damper]))
    rates[3:6, SENSED:-1] = np.linalg.solve(mass, np.array([[0, 0], [1, 0], [0, stiffness]]))
    rates[6, [1, 4, -1]] = v * yawing, bicycle.trail * yawing, -v
    rates[7, 6], rates[8, 7] = v, 1.0
    return rates
