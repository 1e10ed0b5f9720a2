"""The rider's gains, derived from the bicycle and the speed by LQR with preview.

The rider knows the linear model, and so acts on the state that it predicts for when a command will
take effect. Its state is roll, steer and lean, their rates, the heading error, the distance from
the path, and that distance's integral. The commands are a steer torque and a lean.
"""

import math
from functools import lru_cache

import numpy as np

from cinema.arrays import Floats
from cinema.geometry.vectors import X
from cinema.motion.dynamics.kernels.layout import (
    CONTROL_STEP,
    LEAN_OUTPUT,
    OUTPUTS,
    SENSED,
    TORQUE_OUTPUT,
    Sensed,
)
from cinema.motion.dynamics.linear import LinearModel, linear_model
from cinema.vehicle.masses import Build, joined

# What the rider minds equally: each of the state (8 cm off the path is one), a steer torque in N m
# on the benchmark bicycle, and a lean in radians.
_TOLERATED = Sensed(
    roll=np.inf,
    steer=np.inf,
    lean=np.inf,
    roll_rate=0.9,
    steer_rate=1.2,
    lean_rate=np.inf,
    heading_error=np.inf,
    path_error=0.08,
    path_error_integral=0.4,
)
_TOLERATED_TORQUE, _TOLERATED_LEAN = 1.0, 0.02
# Above this speed, in m/s, the tolerated torque grows in proportion, as the steering stiffens.
_STIFFENING_SPEED = 8
# The benchmark's mass with its rider, in kg, and the damping of that rider's arms, in N m s.
_BENCHMARK_MASS, _ARM_DAMPING = 94, 2.5
# The torso follows its command like a well-damped spring of this frequency, in rad/s.
_TORSO_FREQUENCY, _TORSO_DAMPING = 12.0, 0.8
# Where each of `Sensed` lies in the linear model. The outputs and the path's curvature follow.
_ROLL, _STEER, _LEAN, _ROLL_RATE, _STEER_RATE, _LEAN_RATE, _HEADING, _ERROR, _INTEGRAL = range(
    SENSED
)
_CURVATURE = SENSED + OUTPUTS
_ANGLES, _RATES = slice(_ROLL, _LEAN + 1), slice(_ROLL_RATE, _LEAN_RATE + 1)
_OUTPUTS = slice(SENSED, _CURVATURE)


def torque_scale(build: Build) -> float:
    """How a bicycle's steer torques compare with the benchmark's."""
    return float(
        joined(*build.bodies).mass / _BENCHMARK_MASS * min(build.bicycle.wheelbase, 1.0) ** 1.5
    )


def arm_damping(build: Build) -> float:
    """N m s: what the arms take out of the steering, which keeps real tires from a wobble."""
    return _ARM_DAMPING * torque_scale(build)


def torso_servo(build: Build) -> tuple[float, float]:
    """The stiffness and damping with which the rider holds their lean."""
    inertia = float(X @ build.torso.inertia_about(build.hips) @ X)
    return inertia * _TORSO_FREQUENCY**2, 2 * _TORSO_DAMPING * inertia * _TORSO_FREQUENCY


@lru_cache(maxsize=256)
def rider_gains(build: Build, speed: float, delay: int, preview: int) -> Floats:
    """(2, n): each command from the state, the commands on their way, and curvatures ahead."""
    from scipy.linalg import expm, solve_discrete_are

    stepped = expm(_rates(build, linear_model(build), speed) * CONTROL_STEP)[:SENSED]
    a, b, bend = stepped[:, :SENSED], stepped[:, _OUTPUTS], stepped[:, _CURVATURE]
    torque = _TOLERATED_TORQUE * torque_scale(build) * max(1.0, speed / _STIFFENING_SPEED)
    effort = np.diag(1 / np.square([torque, _TOLERATED_LEAN]))
    cost = solve_discrete_are(a, b, np.diag(1 / np.square(_TOLERATED)), effort)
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
    (torso_x, _, torso_z), (_, _, hips_z) = torso.center, build.hips
    lever, height, inertia = hips_z - torso_z, -torso_z, X @ torso.inertia @ X
    stiffness, damping = torso_servo(build)
    yawing = math.cos(bicycle.caster) / bicycle.wheelbase
    mass, damper, spring = np.zeros((3, 3, 3))
    whipple = np.ix_([_ROLL, _STEER], [_ROLL, _STEER])
    mass[whipple], damper[whipple] = linear.M, v * linear.C1
    spring[whipple] = linear.g * linear.K0 + v**2 * linear.K2
    damper[_STEER, _STEER] += arm_damping(build)
    # The leaning torso: its inertia, its weight, and the turn that throws it outward.
    mass[_LEAN, _LEAN] = inertia + torso.mass * lever**2
    mass[_ROLL, _LEAN] = mass[_LEAN, _ROLL] = inertia + torso.mass * lever * height
    spring[_ROLL, _LEAN] = spring[_LEAN, _ROLL] = -torso.mass * linear.g * lever
    spring[_LEAN, _STEER] = torso.mass * lever * v**2 * yawing
    spring[_LEAN, _LEAN] = stiffness + spring[_LEAN, _ROLL]
    damper[_LEAN, _STEER] = torso.mass * lever * v * yawing * (bicycle.trail + torso_x)
    damper[_LEAN, _LEAN] = damping
    torques = np.zeros((len(mass), OUTPUTS))
    torques[_STEER, TORQUE_OUTPUT], torques[_LEAN, LEAN_OUTPUT] = 1.0, stiffness

    rates = np.zeros((_CURVATURE + 1, _CURVATURE + 1))
    rates[_ANGLES, _RATES] = np.eye(len(mass))
    rates[_RATES, : _RATES.stop] = -np.linalg.solve(mass, np.hstack([spring, damper]))
    rates[_RATES, _OUTPUTS] = np.linalg.solve(mass, torques)
    rates[_HEADING, [_STEER, _STEER_RATE, _CURVATURE]] = v * yawing, bicycle.trail * yawing, -v
    rates[_ERROR, _HEADING], rates[_INTEGRAL, _ERROR] = v, 1.0
    return rates
