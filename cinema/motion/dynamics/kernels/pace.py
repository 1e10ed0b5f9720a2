"""The rider's control of their speed: pedaling, braking, and a foot on the ground."""

import math

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.vec import clamp
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.senses import center_speed

# A speed error is made up at this rate, in 1/s.
_SPEED_GAIN = 1.5
# The rider goes by a felt speed, which bumps do not shake: what their pedaling and braking should
# give, drawn toward the true speed at this rate, in 1/s. What is left over teaches them the
# resistance of a turn or a hill, at this rate in 1/s^2.
_FEELING, _LEARNING = 2.0, 1.5
# The felt speed is never further from the true one than this share of it and these m/s.
_MISFELT_SHARE, _MISFELT = 0.15, 0.1
# The rider brakes with this share of a tire's grip, and of what would lift the rear wheel.
_BRAKING_GRIP, _TIPPING_SHARE = 0.93, 0.92
# The rear tire is spared more, since its load falls as the braking builds up.
_REAR_GRIP = 0.7
# Leaning into a bend, the body rides a shorter way than the wheels, by at most this share. The
# rider slows down for that at this rate, in 1/s.
_MOST_INSIDE, _SLOWING = 0.35, 3.0
# They pedal on evenly through bends of less than the first lean, and slow fully from the second.
_GENTLE, _DEEP = math.radians(15), math.radians(25)
# A foot holds the bicycle below the first speed, in m/s, and has left the ground at the second.
_FOOT_DOWN, _FOOT_UP = 0.8, 1.2
# One who stops or stalls takes the bicycle's weight between these speeds, in m/s.
_STOOD, _ROLLING = 0.25, 0.5
# The rider drives with no more than this share of what would lift the front wheel.
REARING_SHARE = 0.75
# Nor with more than this share of the rear tire's grip, so that the wheel does not spin.
DRIVING_GRIP = 0.9


@inline
def foot_share(speed: float) -> float:
    return clamp((_FOOT_UP - speed) / (_FOOT_UP - _FOOT_DOWN), 0.0, 1.0)


@kernel
def inside_share(model: Record, speed: float, curvature: float) -> float:
    """How much slower than the wheels the center of mass goes in a steady turn."""
    inside = roll = 0.0
    for _estimate in range(2):
        roll = math.atan(speed**2 * curvature * (1.0 - inside) / model.gravity)
        inside = min(curvature * model.center_height * math.sin(roll), _MOST_INSIDE)
    return inside * clamp((roll - _GENTLE) / (_DEEP - _GENTLE), 0.0, 1.0)


@inline
def _spare_grip(model: Record, found: Record, wheel: int, share: float) -> float:
    """The braking force that a tire has to spare from its side force."""
    if model.is_rigid:
        return math.inf
    grip = model.friction * found.load[wheel]
    return share * math.sqrt(max(grip**2 - found.force_aside[wheel] ** 2, 0.0))


@inline
def _brake_forces(model: Record, found: Record, force: float) -> tuple[float, float]:
    """The rear and front shares of a force, short of locking a wheel."""
    rear_grip = _spare_grip(model, found, at.REAR, _REAR_GRIP)
    front_grip = _spare_grip(model, found, at.FRONT, _BRAKING_GRIP)
    front = min(force * model.front_brake, front_grip)
    if not model.shifts_braking:
        return min(force * (1.0 - model.front_brake), rear_grip), front
    rear = min(force - front, rear_grip)
    safe = min(force, _TIPPING_SHARE * model.tipping * model.total_mass)
    return rear, min(max(front, safe - rear), front_grip)


@routine
def drive_or_brake(model: Record, memory: Record, speeds: Array, now: at.Evaluation) -> None:
    """Toward the `speeds` that are wanted on this row and the next."""
    found, command, felt, radius = now.found, now.command, memory.felt_speed, model.radii[at.REAR]
    speed = center_speed(model, now.state, now.rates, found)
    slowing = _SLOWING * (inside_share(model, speeds[0], memory.bend) - memory.inside)
    planned = (speeds[1] - speeds[0]) / at.ROW_STEP - slowing * speeds[0]
    wanted = planned + _SPEED_GAIN * (speeds[0] * (1.0 - memory.inside) - felt)
    memory.inside += slowing * at.CONTROL_STEP
    strongest = min(model.most_drive, REARING_SHARE * model.rearing * model.total_mass * radius)
    if not model.is_rigid:
        strongest = min(strongest, DRIVING_GRIP * model.friction * found.load[at.REAR] * radius)
    climbing = model.total_mass * model.gravity * (found.incline + model.rolling_resistance)
    has_stalled = speed < _ROLLING and climbing * radius > strongest
    is_stopping = has_stalled or max(speeds[0], speeds[1]) <= 0.0
    command.stand = is_stopping * clamp((_ROLLING - speed) / (_ROLLING - _STOOD), 0.0, 1.0)
    if is_stopping or wanted < -model.most_braking:
        wanted = -model.most_braking
    mass = model.total_mass + model.inertia_yy[at.REAR_WHEEL] / radius**2
    mass += model.inertia_yy[at.FRONT_WHEEL] / model.radii[at.FRONT] ** 2
    resisting = mass * (memory.resistance + model.rolling_resistance * model.gravity)
    resisting += model.drag * speed**2 + model.total_mass * model.gravity * found.incline
    force = mass * wanted + resisting
    is_reared = not model.is_rigid and found.load[at.FRONT] <= 0.0
    command.drive = 0.0 if is_stopping or is_reared else clamp(force * radius, 0.0, strongest)
    rear, front = _brake_forces(model, found, max(-force, 0.0))
    command.brakes[at.REAR], command.brakes[at.FRONT] = rear * radius, front * model.radii[at.FRONT]

    expected = (command.drive / radius - rear - front - resisting) / mass
    if command.foot == 0.0:
        memory.resistance += _LEARNING * (felt - speed) * at.CONTROL_STEP
    felt += (expected + _FEELING * (speed - felt)) * at.CONTROL_STEP
    slack = _MISFELT + _MISFELT_SHARE * abs(speed)
    memory.felt_speed = max(clamp(felt, speed - slack, speed + slack), 0.0)
