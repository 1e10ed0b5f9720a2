"""The rider's control: steering and leaning to follow a route."""

import math
from typing import NamedTuple

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.vec import clamp, vec
from cinema.geometry.route import Route
from cinema.motion.dynamics.kernels import layout as at
from cinema.motion.dynamics.kernels.pace import foot_share
from cinema.motion.dynamics.kernels.senses import sense

# The spine's limit.
_MOST_LEAN = math.radians(30)
# The path may ask for a radius of no less than this many wheelbases.
_TIGHTEST = 1.1
# A bend that asks for this many times the safe lean is given up, as is a path that has been lost.
# The rider then leans only this share of what is safe, since they will be held there for long.
_HOPELESS, _WARY_LEAN = 1.06, 0.92
# The rider sets their speed for the mean bend of this many control steps.
_BEND_STEPS = 50
# A change of lean gets this share of the steer torque's limit, so that some is left for balance.
_LEANING_TORQUE = 0.8
# With a foot down, the bars are held with this stiffness, in N m/rad on the benchmark bicycle, and
# aimed at the path this many wheelbases ahead.
_BAR_STIFFNESS, _AIM_AHEAD = 40.0, 3.0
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
    line: Array
    """How far to the right of each of its points they mean to ride."""
    speeds: Array
    """Wanted, on every row."""
    gains: Array
    """(speeds, rolls, LAWS, OUTPUTS, n), as `gain_table` gives them for turns to the right."""
    gain_speeds: Array
    gain_rolls: Array
    """Tangents."""
    steepest: Array
    """The tangent of the steepest safe roll at each of the speeds."""
    inputs: Array
    """(n - 1,): what is `Sensed`, the outputs on their way, and the curvatures ahead."""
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
def _lane_at(controller: Controller, progress: float) -> float:
    index = int(clamp(progress / controller.route.step + 0.5, 0.0, len(controller.line) - 1.0))
    return float(controller.memory.lane + controller.line[index])


@inline
def _sense_path(controller: Controller, found: Record) -> None:
    """Count the sensed heading and errors from the rider's lane."""
    memory, sensed = controller.memory, controller.inputs
    heading = locate(controller.route, memory, found.contact)
    memory.aim, memory.aim_rate = _eased(memory.aim, memory.aim_rate, memory.veer)
    memory.lane += at.CONTROL_STEP * found.speed * memory.aim
    error = clamp(memory.error - _lane_at(controller, memory.progress), -_MOST_ERROR, _MOST_ERROR)
    if not memory.is_limited:
        integral = memory.integral + error * at.CONTROL_STEP
        memory.integral = clamp(integral, -_MOST_INTEGRAL, _MOST_INTEGRAL)
    astray = sensed[at.HEADING_ERROR] - (heading + memory.aim)
    sensed[at.HEADING_ERROR] = math.atan2(math.sin(astray), math.cos(astray))
    sensed[at.PATH_ERROR], sensed[at.PATH_INTEGRAL] = error, memory.integral


@inline
def _look_ahead(controller: Controller, speed: float, most: float, curvatures: Array) -> None:
    """Fill in the curvature of the rider's lane at each of the control steps to come."""
    route, memory = controller.route, controller.memory
    aim, aim_rate = memory.aim, memory.aim_rate
    ahead = memory.progress + 0.5 * at.CONTROL_STEP * speed
    for step in range(len(curvatures)):
        index = int(max(ahead, 0.0) / route.step + 0.5)
        bend = route.curvature[index] if index < len(route.curvature) else 0.0
        aim, aim_rate = _eased(aim, aim_rate, memory.veer)
        radius_share = max(1.0 - bend * _lane_at(controller, ahead), _LEAST_RADIUS_SHARE)
        in_lane = bend / radius_share
        ahead += at.CONTROL_STEP * speed / radius_share
        curvatures[step] = clamp(in_lane + aim_rate / max(speed, _LEAST_VEERING_SPEED), -most, most)


@inline
def _between(steps: Array, value: float) -> tuple[int, float]:
    """The step below a value, and the value's share of the way to the next."""
    index = 0
    while index < len(steps) - 2 and steps[index + 1] < value:
        index += 1
    return index, clamp((value - steps[index]) / (steps[index + 1] - steps[index]), 0.0, 1.0)


@routine
def _apply_gains(controller: Controller, law: int, output: int) -> tuple[float, float, float]:
    """One output, by the gains of the nearest speeds and rolls.

    Gives the part for the motion, the part for the bends ahead, and that for a unit of them.
    """
    inputs, roll = controller.inputs, controller.inputs[at.SENSED_ROLL]
    row, faster = _between(controller.gain_speeds, controller.memory.felt_speed)
    column, steeper = _between(controller.gain_rolls, abs(roll))
    bends = at.SENSED + at.OUTPUTS * controller.delay
    end = len(inputs) if law == at.FOLLOWING else bends + 1
    motion = ahead = unit = 0.0
    for corner in range(4):
        up, over = corner // 2, corner % 2
        share = (faster if up else 1.0 - faster) * (steeper if over else 1.0 - steeper)
        gains = controller.gains[row + up, column + over, law, output]
        # A turn to the left is the mirror of one to the right: only the constant changes sign.
        motion += share * gains[len(inputs)] * ((roll > 0.0) - (roll < 0.0))
        for index in range(bends):
            motion += share * gains[index] * inputs[index]
        for index in range(bends, end):
            ahead += share * gains[index] * inputs[index]
            unit += share * gains[index]
    return motion, ahead, unit


@inline
def _balance_first(model: Record, controller: Controller, most: float) -> tuple[float, float]:
    """The steer torque and the lean: for the path, unless that asks too much.

    The torque stays between those that would hold the steepest safe rolls to the left and right.
    """
    motion, ahead, _ = _apply_gains(controller, at.FOLLOWING, at.TORQUE_OUTPUT)
    holding, _, unit = _apply_gains(controller, at.BALANCING, at.TORQUE_OUTPUT)
    asked = (motion + ahead - holding) / unit
    now = controller.inputs[at.SENSED_ROLL]
    reach = _LEANING_TORQUE * model.most_steer_torque / abs(unit)
    roll = clamp(clamp(asked, now - reach, now + reach), -most, most)
    controller.memory.is_limited = roll != asked
    if controller.memory.is_limited:
        lean, _, lean_unit = _apply_gains(controller, at.BALANCING, at.LEAN_OUTPUT)
        return holding + unit * roll, lean + lean_unit * roll
    lean, lean_ahead, _ = _apply_gains(controller, at.FOLLOWING, at.LEAN_OUTPUT)
    return motion + ahead, lean + lean_ahead


@inline
def _coming_bend(curvatures: Array) -> float:
    """The mean of those just ahead, or the present one if that is tighter."""
    count, total = min(_BEND_STEPS, len(curvatures)), 0.0
    for step in range(count):
        total += curvatures[step]
    return float(max(abs(total) / count, abs(curvatures[0])))


@inline
def _size_up_bends(model: Record, controller: Controller, speed: float, curvatures: Array) -> float:
    """Fill in the curvatures ahead, as far as they can be ridden. Gives the most roll's tangent."""
    memory, felt = controller.memory, max(controller.memory.felt_speed, _LEAST_VEERING_SPEED)
    slower, share = _between(controller.gain_speeds, felt)
    steepest = (1.0 - share) * controller.steepest[slower] + share * controller.steepest[slower + 1]
    most = min(_HOPELESS * model.gravity * steepest / felt**2, 1.0 / (_TIGHTEST * model.wheelbase))
    _look_ahead(controller, speed, most, curvatures)
    memory.bend = _coming_bend(curvatures)
    coming = abs(curvatures[min(_BEND_STEPS // 2, len(curvatures) - 1)])
    is_lost = abs(controller.inputs[at.PATH_ERROR]) >= _MOST_ERROR
    return float(_WARY_LEAN * steepest if coming >= most or is_lost else steepest)


@inline
def _walking_torque(model: Record, sensed: Array, curvature: float, steer: float) -> float:
    """With a foot down, the rider simply points the bars along the path."""
    reach = _AIM_AHEAD * model.wheelbase
    curvature -= (2 * sensed[at.HEADING_ERROR] + sensed[at.PATH_ERROR] / reach) / reach
    wanted = math.atan(clamp(curvature * model.wheelbase, -1.0, 1.0) / math.cos(model.caster))
    return float(_BAR_STIFFNESS * model.torque_scale * (wanted - steer))


@inline
def _delayed(queue: Array, output: int, newest: float) -> float:
    """Put a value of one output at the end of the queue, and take its oldest from the front."""
    for index in range(len(queue) - at.OUTPUTS + output, -1, -at.OUTPUTS):
        newest, queue[index] = queue[index], newest
    return newest


@routine
def steer_and_lean(model: Record, controller: Controller, history: at.History, row: int) -> None:
    found, command, inputs = history.findings[row], history.commands[row], controller.inputs
    state, memory = history.states[row], controller.memory
    sense(state, history.rates[row], found, inputs)
    _sense_path(controller, found)
    queue_end = at.SENSED + at.OUTPUTS * controller.delay
    steepest = _size_up_bends(model, controller, found.speed, inputs[queue_end:])
    torque, lean = _balance_first(model, controller, steepest)

    command.foot = foot_share(memory.felt_speed)
    riding, limit = 1.0 - command.foot, model.most_steer_torque
    memory.integral *= riding
    queue = inputs[at.SENSED : queue_end]
    torque = _delayed(queue, at.TORQUE_OUTPUT, riding * clamp(torque, -limit, limit))
    walking = _walking_torque(model, inputs, inputs[queue_end], state[at.STEER])
    command.steer_torque = clamp(torque + command.foot * walking, -limit, limit)
    command.lean = _delayed(queue, at.LEAN_OUTPUT, riding * clamp(lean, -_MOST_LEAN, _MOST_LEAN))
