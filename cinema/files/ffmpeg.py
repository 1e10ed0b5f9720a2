"""Finding ffmpeg, and starting it where only cinema can stop it."""

import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from cinema.errors import OutputError


def start_ffmpeg(arguments: Sequence[str], job: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Out of Ctrl-C's reach, so that it cannot end a shortened film as if that were whole.

    `job` is what a message calls it, and `options` are those of `subprocess.Popen`.
    """
    command = [_executable(), "-hide_banner", "-nostdin", *arguments]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    try:
        return subprocess.Popen(command, start_new_session=True, creationflags=flags, **options)
    except OSError as error:
        raise OutputError(
            f"{command[0]}: the {job} cannot be started: {error.strerror}. "
            "Give the path of a working ffmpeg in IMAGEIO_FFMPEG_EXE."
        ) from None


def _executable() -> str:
    import imageio_ffmpeg

    try:
        return str(imageio_ffmpeg.get_ffmpeg_exe())
    except RuntimeError:
        raise OutputError(
            "ffmpeg was not found. Install it, or give its path in IMAGEIO_FFMPEG_EXE."
        ) from None
