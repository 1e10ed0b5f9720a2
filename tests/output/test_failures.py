import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import WEAVE, decoded

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /proc and POSIX signals")


def start(folder, *arguments):
    command = [sys.executable, "-m", "cinema", *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)


def encoder_of(process, folder):
    """The process id of ffmpeg, once it has begun to write."""
    while not any(draft.stat().st_size for draft in folder.glob(".cinema-*")):
        assert process.poll() is None
        time.sleep(0.02)
    return int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())


def assert_untouched(folder, name):
    assert [path.name for path in folder.iterdir()] == [name]
    assert (folder / name).read_text() == "earlier"


@pytest.mark.parametrize(
    ("victim", "number", "status", "cause"),
    [
        ("cinema", signal.SIGINT, 130, "stopped by Ctrl-C"),
        ("cinema", signal.SIGTERM, 143, "stopped by SIGTERM"),
        ("ffmpeg", signal.SIGKILL, 1, "a.mp4: the encoder, ffmpeg, was stopped"),
        ("ffmpeg", signal.SIGTERM, 1, "a.mp4: the encoder, ffmpeg, was stopped"),
    ],
)
def test_a_stopped_run_leaves_nothing_behind(tmp_path, victim, number, status, cause):
    (tmp_path / "a.mp4").write_text("earlier")
    process = start(tmp_path, "render", WEAVE, "--speed", 0.001, "--size", "320x180", "-o", "a.mp4")
    encoder = encoder_of(process, tmp_path)
    os.kill(process.pid if victim == "cinema" else encoder, number)
    _, messages = process.communicate(timeout=60)
    assert (process.returncode, "Traceback" in messages) == (status, False)
    assert cause in messages
    assert not Path(f"/proc/{encoder}").exists()
    assert_untouched(tmp_path, "a.mp4")


@pytest.mark.parametrize("name", ["take:1.mp4", "-a.mp4", "é 自 %d.mp4", "new/folder/a.MP4"])
def test_awkward_names(cli, tmp_path, name):
    assert cli("render", WEAVE, "--size", "64x36", "--end", 0.1, f"--output={name}").status == 0
    assert len(decoded(tmp_path / name, 64, 36)) == 3
