"""The rider's control: steering and leaning to follow a route, and pedaling or braking."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import clamp, vec
from cinema.geometry.route import Route
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.layout import Sensed

# The spine's limit.
_MOST_LEAN = math.radians(30)
# A speed error is made up at this rate, in 1/s, and the front brake does this share of braking.
_SPEED_GAIN, _FRONT_SHARE = 1.0, 0.75
# The rear contact hurries whenever it swings out from under the rider. Gains that followed its
# speed would feed that swing in a turn, so the rider goes by a felt speed: what their pedaling and
# braking should give, drawn toward the true speed at this rate, in 1/s.
_FEELING = 0.3
# A new heading is taken up like a spring of this frequency, in rad/s, and this damping ratio.
_VEERING, _VEER_DAMPING = 2.0, 0.9
# The path error, in meters, and its integral are capped, so that a rider who is far from the path
# comes back at a steady angle.
_MOST_ERROR, _MOST_INTEGRAL = 1.0, 2.0
# These keep a curvature finite: a lane's least share of the path's radius, and a speed in m/s.
_LEAST_RADIUS_SHARE, _LEAST_VEERING_SPEED = 0.2, 1.0
# The nearest point moves little between commands, so this many projections find it.
_PROJECTIONS = 2


class Controller(NamedTuple):
    """The route and the speeds that a rider wants, their gains, and what they keep in mind."""

    route: Route
    speeds: Array
    """Wanted, on every row."""
    gains: Array
    """(speeds, OUTPUTS, n), as `rider_gains` gives them."""
    gain_speeds: Array
    inputs: Array
    """(n,), for the gains: what is `Sensed`, the outputs on their way, and the curvatures ahead."""
    delay: int
    """In control steps."""
    memory: Record


@routine
def locate(route: Route, memory: Record, contact: Array) -> float:
    """Update the progress along the route and the error beside it, and give its heading there."""
    (x, y, _), heading = vec(contact), 0.0
    for _projection in range(_PROJECTIONS):
        index = int(clamp(memory.progress / route.step + 0.5, 0.0, len(route.points) - 1.0))
        near_x, near_y, _ = vec(route.points[index])
        cos, sin = math.cos(route.heading[index]), math.sin(route.heading[index])
        ahead = (x - near_x) * cos + (y - near_y) * sin
        memory.error = (y - near_y) * cos - (x - near_x) * sin
        memory.progress = index * route.step + ahead
        turn = route.curvature[index] * clamp(ahead, -route.step, route.step)
        heading = route.heading[index] + turn
    return heading


@routine
def _eased(aim: float, rate: float, veer: float) -> tuple[float, float]:
    """One step of the aim toward a new heading. The rider foresees these steps, like a bend."""
    rate += at.CONTROL_STEP * _VEERING * (_VEERING * (veer - aim) - 2 * _VEER_DAMPING * rate)
    return aim + at.CONTROL_STEP * rate, rate


@inline
def _sense(controller: Controller, state: Array, rates: Array, found: Record) -> Sensed:
    memory = controller.memory
    heading = locate(controller.route, memory, found.contact)
    memory.aim, memory.aim_rate = _eased(memory.aim, memory.aim_rate, memory.veer)
    memory.lane += at.CONTROL_STEP * found.speed * memory.aim
    error = clamp(memory.error - memory.lane, -_MOST_ERROR, _MOST_ERROR)
    integral = memory.integral + error * at.CONTROL_STEP
    memory.integral = clamp(integral, -_MOST_INTEGRAL, _MOST_INTEGRAL)
    # In a deep turn these stand for roll and steer as the linear model knows them.
    cos = math.cos(state[at.ROLL])
    roll, steer = math.tan(state[at.ROLL]), state[at.STEER] / cos
    return Sensed(
        roll=roll,
        steer=steer,
        lean=state[at.LEAN],
        roll_rate=rates[at.ROLL] / cos**2,
        steer_rate=rates[at.STEER] / cos + steer * roll * rates[at.ROLL],
        lean_rate=rates[at.LEAN],
        heading_error=state[at.YAW] + found.slip_angle[at.REAR] - (heading + memory.aim),
        path_error=error,
        path_error_integral=memory.integral,
    )


@inline
def _look_ahead(route: Route, memory: Record, speed: float, curvatures: Array) -> None:
    """Fill in the curvature of the rider's lane at each of the control steps to come."""
    aim, aim_rate = memory.aim, memory.aim_rate
    for step in range(len(curvatures)):
        ahead = memory.progress + (step + 0.5) * at.CONTROL_STEP * speed
        index = int(max(ahead, 0.0) / route.step + 0.5)
        bend = route.curvature[index] if index < len(route.curvature) else 0.0
        aim, aim_rate = _eased(aim, aim_rate, memory.veer)
        in_lane = bend / max(1.0 - bend * memory.lane, _LEAST_RADIUS_SHARE)
        curvatures[step] = in_lane + aim_rate / max(speed, _LEAST_VEERING_SPEED)


@inline
def _apply_gains(controller: Controller) -> tuple[float, float]:
    """The steer torque and the lean, by the gains of the two speeds nearest to the felt one."""
    speeds, felt, row = controller.gain_speeds, controller.memory.felt_speed, 0
    while row < len(speeds) - 2 and speeds[row + 1] < felt:
        row += 1
    share = clamp((felt - speeds[row]) / (speeds[row + 1] - speeds[row]), 0.0, 1.0)
    slower, faster, torque, lean = controller.gains[row], controller.gains[row + 1], 0.0, 0.0
    for index in range(len(controller.inputs)):
        first, second = controller.inputs[index] * (1.0 - share), controller.inputs[index] * share
        torque += slower[at.TORQUE_OUTPUT, index] * first + faster[at.TORQUE_OUTPUT, index] * second
        lean += slower[at.LEAN_OUTPUT, index] * first + faster[at.LEAN_OUTPUT, index] * second
    return torque, lean


@inline
def _delayed(queue: Array, output: int, newest: float) -> float:
    """Put a value of one output at the end of the queue, and take its oldest from the front."""
    for index in range(len(queue) - at.OUTPUTS + output, -1, -at.OUTPUTS):
        newest, queue[index] = queue[index], newest
    return newest


@routine
def steer_and_lean(model: Record, controller: Controller, history: at.History, row: int) -> None:
    found, command, inputs = history.findings[row], history.commands[row], controller.inputs
    sensed = _sense(controller, history.states[row], history.rates[row], found)
    for index in range(at.SENSED):
        inputs[index] = sensed[index]
    queue_end = at.SENSED + at.OUTPUTS * controller.delay
    _look_ahead(controller.route, controller.memory, found.speed, inputs[queue_end:])
    torque, lean = _apply_gains(controller)
    torque = clamp(torque, -model.most_steer_torque, model.most_steer_torque)
    queue = inputs[at.SENSED : queue_end]
    command.steer_torque = _delayed(queue, at.TORQUE_OUTPUT, torque)
    command.lean = _delayed(queue, at.LEAN_OUTPUT, clamp(lean, -_MOST_LEAN, _MOST_LEAN))


@routine
def drive_or_brake(model: Record, controller: Controller, history: at.History, row: int) -> None:
    speed, command = history.findings[row].speed, history.commands[row]
    planned = (controller.speeds[row + 1] - controller.speeds[row]) / at.ROW_STEP
    felt, radius = controller.memory.felt_speed, model.radii[at.REAR]
    wanted = max(planned + _SPEED_GAIN * (controller.speeds[row] - felt), -model.most_braking)
    force = (
        model.total_mass * (wanted + model.rolling_resistance * model.gravity)
        + model.drag * speed**2
    )
    command.drive = clamp(force * radius, 0.0, model.most_drive)
    lacking = max(force - model.most_drive / radius, 0.0) / model.total_mass
    controller.memory.felt_speed += (wanted - lacking + _FEELING * (speed - felt)) * at.CONTROL_STEP
    command.brakes[at.REAR] = max(-force, 0.0) * radius * (1.0 - _FRONT_SHARE)
    command.brakes[at.FRONT] = max(-force, 0.0) * model.radii[at.FRONT] * _FRONT_SHARE
