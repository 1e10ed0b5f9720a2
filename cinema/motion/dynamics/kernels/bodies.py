"""Each body's share of the equations of motion, by Kane's method.

With a body's partial velocities V and turn rates W, it adds V'mV + W'IW to the mass matrix, and
V'(F - m a) + W'(T - I alpha - w x I w) to the forces, where a and alpha are its remainders. The
last term holds the wheels' gyroscopic effect.
"""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import Vec, cross, dot, minus, moved, norm, plus, scaled, vec
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.constraints import add_rolling
from cinema.motion.dynamics.kernels.kinematics import (
    DOWN,
    FORWARD,
    MOVING,
    RIGHT,
    TURNING,
    ZERO,
    Basis,
    Link,
    along,
    at_point,
    hinged,
    inertia_times,
    set_chassis_partials,
    set_hinge_partial,
    turned_axes,
)
from cinema.motion.dynamics.kernels.layout import Evaluation, Plant, Workspace
from cinema.motion.dynamics.kernels.tires import WheelMotion, tire_load


class FreeBody(NamedTuple):
    """One body's motion, and all that acts on it but its weight."""

    number: int
    link: Link
    axes: Basis
    force: Vec
    moment: Vec


@routine
def _add_body(model: Record, work: Workspace, found: Record, down: Vec, body: FreeBody) -> None:
    """Its partials must have been set. Only the system's upper triangle is filled in."""
    (system, partials), (number, link, axes, force, moment) = work, body
    mass, momentum = model.masses[number], inertia_times(model, number, axes, link.turn_rate)
    force = moved(moved(force, down, mass * model.gravity), link.rest_acceleration, -mass)
    moment = minus(moment, inertia_times(model, number, axes, link.rest_turn_acceleration))
    moment = minus(moment, cross(link.turn_rate, momentum))
    for column in range(at.FREEDOMS):
        moving, turning = vec(partials[column, MOVING]), vec(partials[column, TURNING])
        if column >= at.STEERING and turning == ZERO:
            continue
        system[column, at.FORCES] += dot(moving, force) + dot(turning, moment)
        moving, turning = scaled(moving, mass), inertia_times(model, number, axes, turning)
        for row in range(column + 1):
            system[row, column] += dot(vec(partials[row, MOVING]), moving) + dot(
                vec(partials[row, TURNING]), turning
            )
    kinetic = mass * dot(link.velocity, link.velocity) + dot(link.turn_rate, momentum)
    found.energy += kinetic / 2 - mass * model.gravity * dot(down, link.place)


@inline
def _side_push(pushes: Array, time: float) -> float:
    force = 0.0
    for push in pushes:
        if 0.0 < time - push.start < push.duration:
            force += push.force * math.sin(math.pi * (time - push.start) / push.duration) ** 2
    return force


@inline
def _add_frame(plant: Plant, now: Evaluation, world: Basis, chassis: Link) -> None:
    model = plant.model
    frame = at_point(chassis, vec(model.centers[at.FRAME]))
    set_chassis_partials(plant.work.partials, frame.place)
    drag = scaled(frame.velocity, -model.drag * norm(frame.velocity))
    air = moved(drag, world.right, _side_push(plant.pushes, now.time))
    # The air acts at the height of the hips.
    moment = cross(minus(vec(model.hips), frame.place), air)
    body = FreeBody(at.FRAME, frame, Basis(FORWARD, RIGHT, DOWN), air, moment)
    _add_body(model, plant.work, now.found, world.down, body)


@inline
def _add_torso(plant: Plant, now: Evaluation, world: Basis, chassis: Link) -> None:
    model, partials = plant.model, plant.work.partials
    hips, leaning = vec(model.hips), turned_axes(FORWARD, now.state[at.LEAN])
    arm = along(leaning, minus(vec(model.centers[at.TORSO]), hips))
    waist = hinged(at_point(chassis, hips), FORWARD, now.state[at.SPEEDS + at.LEANING])
    torso = at_point(waist, plus(hips, arm))
    set_chassis_partials(partials, torso.place)
    set_hinge_partial(partials, at.LEANING, FORWARD, arm)
    body = FreeBody(at.TORSO, torso, leaning, ZERO, ZERO)
    _add_body(model, plant.work, now.found, world.down, body)


@inline
def _add_fork_and_wheels(plant: Plant, now: Evaluation, world: Basis, chassis: Link) -> None:
    model, partials, speeds = plant.model, plant.work.partials, now.state[at.SPEEDS :]
    pivot, axis = vec(model.steer_point), (math.sin(model.caster), 0.0, math.cos(model.caster))
    steered = turned_axes(axis, now.state[at.STEER])
    head = hinged(at_point(chassis, pivot), axis, speeds[at.STEERING])
    arm = along(steered, minus(vec(model.centers[at.FORK]), pivot))
    fork = at_point(head, plus(pivot, arm))
    set_chassis_partials(partials, fork.place)
    set_hinge_partial(partials, at.STEERING, axis, arm)
    body = FreeBody(at.FORK, fork, steered, ZERO, ZERO)
    _add_body(model, plant.work, now.found, world.down, body)

    arm = along(steered, minus(vec(model.centers[at.FRONT_WHEEL]), pivot))
    for wheel in range(at.WHEELS):
        if wheel == at.FRONT:
            number, axes, steer_axis = at.FRONT_WHEEL, steered, axis
            carrier = at_point(head, plus(pivot, arm))
        else:
            number, axes, steer_axis = at.REAR_WHEEL, Basis(FORWARD, RIGHT, DOWN), ZERO
            carrier = chassis
        left = scaled(axes.right, -1.0)  # A wheel that rolls forward turns about its left.
        hub = hinged(carrier, left, speeds[at.REAR_SPIN + wheel])
        set_chassis_partials(partials, hub.place)
        set_hinge_partial(partials, at.STEERING, steer_axis, arm)
        set_hinge_partial(partials, at.REAR_SPIN + wheel, left, ZERO)
        force = moment = ZERO
        if model.is_rigid:
            add_rolling(plant, now, world.down, WheelMotion(wheel, hub, axes.right))
        else:
            force, moment = tire_load(plant, now, world, WheelMotion(wheel, hub, axes.right))
        body = FreeBody(number, hub, axes, force, moment)
        _add_body(model, plant.work, now.found, world.down, body)


@inline
def add_bodies(plant: Plant, now: Evaluation, world: Basis, chassis: Link) -> None:
    _add_frame(plant, now, world, chassis)
    _add_torso(plant, now, world, chassis)
    _add_fork_and_wheels(plant, now, world, chassis)
