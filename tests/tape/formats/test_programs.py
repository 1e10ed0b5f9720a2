"""One ride, straight up a slope and half left of x, as several programs write it."""

import numpy as np
import pytest

from tests.support import read

C, S = np.cos(0.5), np.sin(0.5)
QW, QUP = np.cos(0.25), np.sin(0.25)
# Each has its heading, and its row from the frame's number, the time and the distance.
POSES = {
    "trackId,frame,xCenter,yCenter,heading": lambda n, t, d: (1, n, C * d, S * d, 28.648),
    "track_id,frame_id,timestamp_ms,agent_type,x,y": (
        lambda n, t, d: (1, n, 40 * n, "bicycle", C * d, S * d)
    ),
    "timestamp,track_id,translation_x,translation_y,dimension_x,rotation_z": (
        lambda n, t, d: (t, 1, C * d, S * d, 1.8, 0.5)
    ),
    "timestamp,location_x,location_y,location_z,yaw,throttle": (
        lambda n, t, d: (t, C * d, -S * d, d / 20, -28.648, 0.4)
    ),
    "Objects\n25\nFrame,Sub Frame,RX,RY,RZ,TX,TY,TZ\n,,rad,rad,rad,mm,mm,mm": (
        lambda n, t, d: (n + 1, 0, 0, 0, 0.5, 1e3 * C * d, 1e3 * S * d, 50 * d)
    ),
    "Frame,Time (Seconds),X,Y,Z,W,X,Y,Z,": (
        lambda n, t, d: (n, t, 0, QUP, 0, QW, C * d, d / 20, -S * d, 0.001)
    ),
}
# Degrees of latitude in a meter, at 52 degrees north.
NORTH = 1 / 111_267
TRAVELS = {
    "time,latlng": lambda n, t, d: (t, f'"[{52 + NORTH * d}, 4.3]"'),
    "timestamp,time_utc_usec,lat,lon,alt,vel_m_s": (
        lambda n, t, d: (40_000 * n, 0, round(1e7 * (52 + NORTH * d)), 43_000_000, 9000, 5)
    ),
    "key,lat,lon\n0,1,2\n\n=======\n84#1\nlat,lon,X,Y,Z,timeStamp,acc": (
        lambda n, t, d: (52 + NORTH * d, 4.3, 0.1, 0.2, 9.8, 1_700_000_000_000 + 40 * n, 4)
    ),
    "Starting up...": lambda n, t, d: (f"22:13:{20 + t:.3f} -> roll:0.00", "speed:5.00"),
}


def ridden(tmp_path, heading, row):
    rows = (",".join(map(str, row(n, n / 25, n / 5))) for n in range(251))
    (tmp_path / "a.csv").write_text("\n".join([heading, *rows, ""]))
    return read(tmp_path / "a.csv")


@pytest.mark.parametrize("heading", POSES)
def test_poses(tmp_path, heading):
    tape = ridden(tmp_path, heading, POSES[heading])
    assert np.ptp(tape.time) == pytest.approx(10)
    assert tape["y"][-1] - tape["y"][0] == pytest.approx(-50 * S, abs=0.1)
    assert tape["yaw"] == pytest.approx(-0.5, abs=0.01)
    climb = 2.5 if "Z" in heading or "location_z" in heading else 0
    assert tape["z"][0] - tape["z"][-1] == pytest.approx(climb, abs=0.1)


@pytest.mark.parametrize("heading", TRAVELS)
def test_travels(tmp_path, heading):
    tape = ridden(tmp_path, heading, TRAVELS[heading])
    assert (np.ptp(tape.time), np.ptp(tape["x"])) == pytest.approx((10, 50), rel=0.02)
