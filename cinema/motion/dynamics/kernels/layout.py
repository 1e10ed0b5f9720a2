"""Where everything lies in the simulator's arrays."""

from typing import cast

import numpy as np

# The state: the rear hub's place in the world, the angles in the order yaw, roll, pitch, the ten
# speeds, and each tire's slip along and across, which lags behind the wheel's.
X, Y, Z, YAW, ROLL, PITCH, STEER, LEAN = range(8)
SPEEDS, SLIPS, STATES = 8, 18, 22
# The speeds: the hub's velocity and the chassis's turn rate, both in chassis axes, and four joints.
TURN, STEERING, LEANING, REAR_SPIN, FRONT_SPIN, FREEDOMS = 3, 6, 7, 8, 9, 10
# Each wheel can have three constraints, and the torso one.
MOST_EQUATIONS = FREEDOMS + 7

# As NumPy integers, so that Numba compiles what takes one once, and not for each.
# NumPy's integers, since Numba would compile a routine anew for each Python integer passed to it.
FRAME, REAR_WHEEL, TORSO, FORK, FRONT_WHEEL = cast("list[int]", np.arange(5))

# What the rider does.
STEER_TORQUE, LEAN_COMMAND, DRIVE, REAR_BRAKE, FRONT_BRAKE, COMMANDS = range(6)
CONTROL_STEP, SENSED, ROW_STEP = 0.02, 9, 0.01

_NUMBERS = (
    *("gravity", "caster", "stiffness", "damping", "cornering", "camber", "relaxation"),
    *("friction", "rolling_resistance", "drag", "arm_damping", "steer_stop"),
    *("torso_stiffness", "torso_damping", "most_steer_torque", "most_lean_torque"),
    *("most_drive", "most_braking", "total_mass", "path_step"),
)
MODEL = np.dtype(
    [
        ("masses", np.float64, 5),
        ("centers", np.float64, (5, 3)),  # from the rear hub, upright
        ("inertias", np.float64, (5, 4)),  # xx, yy, zz, xz
        ("radii", np.float64, 2),
        ("steer_point", np.float64, 3),
        ("hips", np.float64, 3),
        *((name, np.float64) for name in _NUMBERS),
        ("is_rigid", np.bool_),
        ("is_ridden", np.bool_),
    ],
    align=True,
)

# What a rider keeps in mind.
MEMORY = np.dtype(
    [
        ("progress", np.float64),  # along the path
        ("error", np.float64),  # to the right of it
        ("integral", np.float64),
        ("felt", np.float64),  # speed
        ("start", np.float64),  # the time of the history's first row
        ("veer", np.float64),  # in a group: the heading that is wanted, from the path's
        ("aim", np.float64, 2),  # the heading that is eased toward that, and its rate
        ("lane", np.float64),  # to the right of the path, where that heading has led
        ("is_herded", np.bool_),
    ],
    align=True,
)

# What is found on the way to the accelerations.
FINDINGS = np.dtype(
    [
        ("tires", np.float64, (2, 6)),  # force along, across and up; slip ratio and angle; camber
        ("contact", np.float64, 3),  # the rear one, in the world
        ("speed", np.float64),
        ("acceleration", np.float64, 3),  # of the rear hub, in chassis axes
        ("steer_torque", np.float64),
        ("lean_torque", np.float64),
        ("energy", np.float64),
    ],
    align=True,
)
