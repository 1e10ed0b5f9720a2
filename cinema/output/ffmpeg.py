"""An ffmpeg process that is fed raw frames, and that never outlives its use."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from cinema.arrays import Bytes
from cinema.errors import OutputError

_PIPE_BYTES = 1 << 20


def encode(frames: Iterable[Bytes], arguments: Sequence[str], draft: Path, target: Path) -> None:
    """Run ffmpeg with `arguments`, which read the frames from `pipe:0`, to write `draft`."""
    command = [_executable(), "-hide_banner", "-loglevel", "error", "-nostdin", "-xerror", "-y"]
    # Its messages go to a file, so that it can never block on them. In a session of its own,
    # Ctrl-C does not reach it, and it cannot close a shortened film as if that were whole.
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            [*command, *arguments, f"file:{draft}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            bufsize=0,
            start_new_session=True,
        ) as process,
    ):
        try:
            is_whole = _feed(process, frames)
            status = process.wait()
        finally:
            process.kill()
            process.wait()
        log.seek(0)
        complaint = log.read(4000).decode(errors="replace").replace(str(draft), str(target)).strip()
    if status or not is_whole or "No space left" in complaint:
        cause = complaint.split("\n")[0] or f"it was stopped, with status {status}"
        raise OutputError(
            f"{target}: the encoder failed: {cause}. Check the free space and memory."
        )


def _executable() -> str:
    import imageio_ffmpeg

    try:
        return str(imageio_ffmpeg.get_ffmpeg_exe())
    except RuntimeError:
        raise OutputError(
            "ffmpeg was not found. Install it, or give its path in IMAGEIO_FFMPEG_EXE."
        ) from None


def _feed(process: "subprocess.Popen[bytes]", frames: Iterable[Bytes]) -> bool:
    """False if the process stopped reading before the last frame."""
    assert process.stdin is not None
    if sys.platform == "linux":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.fcntl(process.stdin, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    for frame in frames:
        rest = frame.reshape(-1).data
        try:
            while len(rest):
                rest = rest[process.stdin.write(rest) :]
        except OSError:
            return False
    process.stdin.close()
    return True
