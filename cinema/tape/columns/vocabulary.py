"""The words of which loggers, phones and simulators make their columns' names."""

AMBIGUOUS = "theta"
WORDED = ("id", "kind", "posture")
"""The meanings of columns whose cells may be words."""

# Each meaning's names, the surest first: those after a bar yield to those before it.
NAMES = {
    "time": "time, t, timestamp, time stamp, elapsed time, tout, seconds, millis, micros, "
    "date time, datetime, zeit, tijd, temps, tempo, tiempo, zeitstempel "
    "| elapsed, clock, utc, secs, sec, ms, timestep, date | stamp, epoch, uptime, runtime",
    "x": "x | north, northing | xo, xcg, tx, px",
    "y": "y | east, easting | yo, ycg, ty, py",
    "z": "z | | zo, zcg, tz, pz",
    "latitude": "latitude, lat | breitengrad, latitud, latitudine",
    "longitude": "longitude, lon, lng, long | laengengrad, longitud, longitudine",
    "altitude": "altitude, elevation, alt, ele | height, hoehe",
    "roll": "roll, bike lean, vehicle lean, moto lean, motorcycle lean "
    "| phi, bank, banking, rollwinkel, wankwinkel, schraeglage, roulis, rollio, piega "
    "| tilt, camber",
    "lean": "lean, leaning",
    "pitch": "pitch | nickwinkel, tangage, beccheggio",
    "yaw": "yaw | psi, heading, bearing, gierwinkel, lacet, imbardata "
    "| course, azimuth, hdg | direction, track",
    "steer": "steer, steering | delta, fork, lenkwinkel, stuurhoek, sterzo | handlebar, handle bar",
    "rider_lean": "rider lean, torso lean, upper body lean, body lean, lean rider, lean torso, "
    "rider roll, torso roll, phi r | torso",
    "speed": "speed, v, velocity, vel | vx, v x, velocity x "
    "| spd, geschwindigkeit, snelheid, vitesse, velocidad",
    "crank": "crank | pedal",
    "cadence": "cadence, cad | trittfrequenz",
    "id": "id, rider id, track id, vehicle id, agent id, object id, bike id "
    "| rider, vehicle, agent, name | ped id, pedestrian id, person id, cyclist id, actor id",
    "kind": "type, class, agent type, object type, vehicle type, category, label",
    "posture": "posture",
    AMBIGUOUS: "theta",
}
# These name a yaw only with an angle's unit.
NEEDING_A_UNIT = frozenset(("direction", "track"))
# Beside a meaning's own name, these only say it again, as in phi_lean and theta_pitch.
ECHOES = {
    "roll": ("lean", "theta"),
    "pitch": ("theta",),
    "yaw": ("theta",),
    "lean": ("theta",),
    "rider_lean": ("phi", "theta"),
}


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


# Words that leave a name's meaning as it is.
NEUTRAL = _words(
    "angle ang pos position coord coordinate bike bicycle frame chassis rear contact cg com",
    "forward longitudinal ground gps gnss imu sim est estimate estimated meas measured actual",
    "true filtered filt state global world euler enhanced moto motorcycle",
    "of fix location logging field pose translation",
)
# Words for a wish, or a measure of doubt.
NOT_MEASURED = _words(
    "command cmd commanded ref reference setpoint set sp desired des target demand goal req",
    "request input control ctrl error err gain kp ki kd bias offset noise std sigma var cov",
    "covariance precision accuracy dop max min limit",
)
# Words that make it something else: those, a rate, or a load.
OTHERWISE = NOT_MEASURED | _words(
    "rate rates dot ddot d dd dt prime speed velocity vel v omega acc accel acceleration jerk",
    "gyro mag torque tq moment force f current voltage volt power pwm lap step wind air engine",
    "motor wheel lateral vertical angular slip quat q sample delta flag enable mode nm tau dps",
    "rps rpm road spare linear twist xy xyz",
)
# Beside a velocity, these name one of its parts, which is no speed.
DIRECTIONS = _words("e n u east north up down eastward northward")
# Beside a speed, these name something that spins, so it is not the speed over the ground.
SPINNING = _words(
    "flywheel reaction reactionwheel rotor shaft spindle fan pump turbo gimbal servo",
    "spin rot rotation rotational",
)
# How the names of sensors start whose x, y and z are no position.
SENSORS = ("acc", "gyr", "grav", "mag", "orient", "rot", "quat", "compass")

# Pieces of names that hint at a channel, though too faintly to be taken for it.
HINTS = {
    "rider_lean": r"torso|trunk|upper body",
    "roll": r"\broll(?!ing|er)|\blean|\bbank|\btilt|\bincl|\bphi\b|camber|schraeg|neig|kipp",
    "steer": r"steer|\bstr\b|handle ?bar|\bfork|\blenk|\bstuur|\bbar angle",
    "pitch": r"pitch|\bnick|wheelie",
    "yaw": r"\byaw|heading|bearing|\bcourse|azimuth|compass|\bpsi\b|\bhdg|\bgier",
    "speed": r"speed|\bvel(ocity)?\b|\bspd|geschw",
    "cadence": r"cadence|\bcad\b",
    "time": r"time|stamp|clock",
    "x": r"^(\w+ )?x( \d+)?$",
    "y": r"^(\w+ )?y( \d+)?$",
    "latitude": r"latitude",
    "longitude": r"longitude",
}
