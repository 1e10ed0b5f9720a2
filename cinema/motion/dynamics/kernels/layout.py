"""The simulator's records, and where everything lies in its state vector."""

from typing import Any, NamedTuple, cast

import numpy as np

from cinema.compiled.jit import Array, Record

# The state: the rear hub's place in the world, the angles in the order yaw, roll, pitch, the ten
# speeds, and each tire's slip along and across, which lags behind the wheel's. It is one vector,
# since it is integrated and linearized as a whole.
X, Y, Z, YAW, ROLL, PITCH, STEER, LEAN = range(8)
SPEEDS, SLIPS, STATES = 8, 18, 22
# The speeds: the hub's velocity and the chassis's turn rate, both in chassis axes, and four joints.
TURN, STEERING, LEANING, REAR_SPIN, FRONT_SPIN, FREEDOMS = 3, 6, 7, 8, 9, 10
REAR, FRONT, WHEELS = range(3)
# A rigid wheel has three constraints, and a locked torso has one.
WHEEL_CONSTRAINTS = 3
MOST_EQUATIONS = FREEDOMS + WHEELS * WHEEL_CONSTRAINTS + 1
FORCES = MOST_EQUATIONS
"""The column of the system that holds the forces, and after solving, the unknowns."""

BODIES = 5
# NumPy's integers, since Numba would compile a routine anew for each Python integer passed to it.
FRAME, REAR_WHEEL, TORSO, FORK, FRONT_WHEEL = cast("list[int]", np.arange(BODIES))

# The seconds from one of the rider's commands to the next, and from one row to the next.
CONTROL_STEP, ROW_STEP = 0.02, 0.01
ROWS_A_COMMAND = round(CONTROL_STEP / ROW_STEP)


def _record_type(*fields: str | tuple[Any, ...]) -> np.dtype[Any]:
    """A bare name is one float. The fields are attributes in plain Python too."""
    typed = [(field, np.float64) if isinstance(field, str) else field for field in fields]
    return np.dtype((np.record, np.dtype(typed, align=True)))


MODEL = _record_type(
    ("masses", np.float64, BODIES),
    ("centers", np.float64, (BODIES, 3)),  # from the rear hub, upright
    *((f"inertia_{axes}", np.float64, BODIES) for axes in ("xx", "yy", "zz", "xz")),
    ("radii", np.float64, WHEELS),
    ("steer_point", np.float64, 3),
    ("hips", np.float64, 3),
    *("gravity", "caster", "total_mass", "drag", "rolling_resistance"),
    *("stiffness", "damping", "cornering", "camber", "relaxation", "friction"),
    "rebound_damping",
    *("arm_damping", "steer_stop", "torso_stiffness", "torso_damping"),
    *("most_steer_torque", "most_lean_torque", "most_drive", "most_braking"),
    *("torque_scale", "wheelbase", "foot_stiffness", "foot_damping", "front_brake"),
    "center_height",
    "rearing",  # the driving force over mass that lifts the front wheel, in m/s^2
    "tipping",  # the braking that lifts the rear wheel, in m/s^2
    ("shifts_braking", np.bool_),  # whether one brake makes up for the other's lack of grip
    ("is_rigid", np.bool_),
    ("is_ridden", np.bool_),
    ("is_torso_locked", np.bool_),
)
PUSH = _record_type("start", "duration", "force")
BUMP = _record_type("at", "height", "length")
CURB = _record_type("at", "height", "across_x", "across_y")
# A level line across a path with heights: its point on the path, and the path's heading and grade.
CONTOUR = _record_type("x", "y", "cos", "sin", "height", "grade")
# Where a wheel meets the ground, as `rim.py` finds it, and the load that it bears there.
# Its leverage is the depth gained for each meter along its normal; negative in a hollow.
TOUCH = _record_type("depth", "leverage", "load", ("normal", np.float64, 3), ("arm", np.float64, 3))
MOST_TOUCHES = 32

# What the rider does: torques, and the lean that they want of their torso.
# `foot` and `stand` are the shares by which a foot holds it upright, and in place.
COMMAND = _record_type(
    "steer_torque", "lean", "drive", ("brakes", np.float64, WHEELS), "foot", "stand"
)

# Torques that are not the rider's: a maneuver's own, and a user's controller's.
APPLIED = _record_type("steer", "lean", "roll", "drive")

# What a rider keeps in mind.
MEMORY = _record_type(
    "progress",  # along the path
    "error",  # to the right of it
    "integral",  # of that error
    "felt_speed",  # of the center of mass
    "bend",  # the curvature just ahead
    "inside",  # the share of the speed that this center loses by leaning into that bend
    "resistance",  # of turns and hills, in m/s^2
    ("is_limited", np.bool_),  # whether balance came before the path
    "start",  # the time of the history's first row
    "veer",  # in a group: the heading that is wanted, from the path's
    "aim",  # the heading that is eased toward that
    "aim_rate",
    "lane",  # to the right of the path, where that heading has led
    ("is_herded", np.bool_),
)

# What is found on the way to the accelerations.
FINDINGS = _record_type(
    *((name, np.float64, WHEELS) for name in ("force_ahead", "force_aside", "load")),
    *((name, np.float64, WHEELS) for name in ("slip_ratio", "slip_angle", "camber")),
    "incline",  # the sine of the slope of the path's hill under the rear wheel, along its heading
    ("contact", np.float64, 3),  # the rear one, in the world
    ("acceleration", np.float64, 3),  # of the rear hub, in chassis axes
    *("speed", "steer_torque", "lean_torque", "energy"),
    *("roll_torque", "drive_torque"),
)


class Workspace(NamedTuple):
    """Room for the equations, since a kernel cannot allocate."""

    system: Array
    """(MOST_EQUATIONS, MOST_EQUATIONS + 1): the mass matrix and constraints, then the FORCES."""
    partials: Array
    """(FREEDOMS, 2, 3): the partial velocities and turn rates of the body at hand."""


class Ground(NamedTuple):
    bumps: Array
    curbs: Array
    hill: Array
    """A CONTOUR for each point of the path, or none on the level."""
    rows: Array
    """(WHEELS,): the contour that each wheel was last at."""
    touches: Array
    """(MOST_TOUCHES,): room for those of the wheel at hand."""


class Plant(NamedTuple):
    """The bicycle and its surroundings: all that the rider's commands act on."""

    model: Record
    pushes: Array
    ground: Ground
    work: Workspace
    torques: Array
    """APPLIED, for each row. The last holds from then on."""
    applied: Record
    """The APPLIED torques that act now."""


class Evaluation(NamedTuple):
    """One use of the equations: a time, a state and a command go in, and the rest is filled in."""

    time: float
    state: Array
    command: Record
    rates: Array
    found: Record


class History(NamedTuple):
    """A run, with a row every ROW_STEP."""

    states: Array
    rates: Array
    commands: Array
    findings: Array
    path_errors: Array


class Sensed(NamedTuple):
    """What the rider's gains act on. Each changes sign in a mirror."""

    roll: float
    steer: float
    lean: float
    roll_rate: float
    steer_rate: float
    lean_rate: float
    rear_slip_rate: float
    front_slip_rate: float
    rear_slip: float
    front_slip: float
    heading_error: float
    path_error: float
    path_error_integral: float


SENSED = len(Sensed._fields)
SENSED_ROLL = Sensed._fields.index("roll")
HEADING_ERROR, PATH_ERROR, PATH_INTEGRAL = range(SENSED - 3, SENSED)
# The outputs of the gains, in the order of their rows.
OUTPUTS = 2
TORQUE_OUTPUT, LEAN_OUTPUT = cast("list[int]", np.arange(OUTPUTS))
# The rider has gains for following the path, and gains that only hold a lean.
FOLLOWING, BALANCING, LAWS = cast("list[int]", np.arange(3))
