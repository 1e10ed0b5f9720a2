import pytest

from cinema import InputError
from cinema.tape.columns.names import meaning_of
from tests.support import read

NAMES = {
    "time": ["Time (ms)", "t", "timeStamp", "TIME_S", "sim_time", "Elapsed Time", "time_us"],
    "roll": [
        "Estimate Roll (rad)",
        "RollAngle",
        "rollangle",
        "φ",
        "ϕ [°]",
        "Phi",
        "imu.roll",
        "rollDeg",
        "run3_roll",
    ],
    "steer": ["Delta", "δ", "steering_angle", "fork_angle", "STEER-ANGLE", "Handlebar Angle"],
    "yaw": ["Psi", "ψ (deg)", "Heading", "gps_bearing"],
    "x": ["X", "pos_x", "x_m", "PosX", "xpos", "Position.X", "x [ft]", "North"],
    "speed": ["v", "ForwardSpeed", "GPS Speed (km/h)", "speed_mph", "velocity", "speed_m_s"],
    "rider_lean": ["rider_lean", "TorsoLean", "upper body lean angle"],
    "latitude": ["lat", "GPS Latitude", "position_lat"],
    None: [
        *(
            "roll_rate",
            "RollRate",
            "phidot",
            "dphi",
            "φ̇",
            "phi'",
            "steer_torque",
            "T_delta",
            "yaw_vel",
        ),
        *(
            "command_fork",
            "roll_setpoint",
            "steer_ref",
            "desiredRoll",
            "x_acceleration",
            "ax",
            "gyro_x",
        ),
        *(
            "delta_t",
            "wind_speed",
            "lean_torque",
            "hand_angle",
            "altitude_precision",
            "lap_time",
            "q_x",
        ),
    ],
}


@pytest.mark.parametrize(("name", "meaning"), [(n, m) for m, names in NAMES.items() for n in names])
def test_the_fields_names(name, meaning):
    assert meaning_of(name) == meaning


def sources(*names):
    tape = read({"time": [0, 1]} | {name: [0, 0.01 * n + 0.01] for n, name in enumerate(names)})
    return {
        channel: p.source
        for channel, p in tape.provenance.items()
        if not p.inferred and channel != "time"
    }


def test_lean_is_the_roll_unless_there_is_one():
    assert sources("lean") == {"roll": "lean"}
    assert sources("lean", "roll") == {"roll": "roll", "rider_lean": "lean"}


def test_theta_is_the_pitch_beside_phi_and_psi_and_otherwise_a_question():
    assert sources("phi", "theta", "psi")["pitch"] == "theta"
    with pytest.raises(InputError, match="could be the roll or the pitch"):
        sources("theta", "delta")


def test_a_rates_unit_rules_a_column_out_and_equals_are_listed():
    assert sources("roll (deg/s)", "bank") == {"roll": "bank"}
    with pytest.raises(InputError, match='#2 "imu_roll", #3 "roll_est"'):
        sources("imu_roll", "roll_est")


def test_a_clock_that_stands_still_is_passed_over():
    assert read({"Time": [0, 0], "timestamp": [1, 3], "roll": 0}).end == 3


@pytest.mark.parametrize("name", ["Vel_E", "velN", "velocity_east", "speed_up"])
def test_one_part_of_a_velocity_is_no_speed(name):
    assert meaning_of(name) is None


@pytest.mark.parametrize("name", ["Bike Lean Angle", "vehicle_lean", "motoLean"])
def test_a_vehicles_lean_is_its_roll(name):
    assert meaning_of(name) == "roll"
