"""Running a command, and turning how it ends into a message and an exit status."""

import atexit
import contextlib
import gc
import io
import os
import signal
import sys
import threading
from types import FrameType
from typing import Any

from cinema.cli.commands import app
from cinema.cli.messages import say
from cinema.cli.options import with_usual_values
from cinema.errors import InputError, OutputError
from cinema.output.pool import share_interpreter

BAD_INPUT, FAILURE, _SIGNALED = 2, 1, 128


def _stop(number: int, _: FrameType | None) -> None:
    """Unwind, so that drafts are removed and the encoder is stopped."""
    sys.exit(_SIGNALED + number)


def _stop_again(unraisable: Any) -> None:
    """A signal that lands in a finalizer or in the compiler's callbacks is swallowed there."""
    if isinstance(unraisable.exc_value, SystemExit):
        number = int(unraisable.exc_value.code or 0) - _SIGNALED
        threading.Timer(0.02, signal.raise_signal, [number]).start()
    else:
        sys.__unraisablehook__(unraisable)


def main() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, _stop)
    sys.unraisablehook = _stop_again
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # The matrices here are tiny, and the threads of NumPy's BLAS would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Starting makes a million objects that all stay; searching them for garbage is a fifth of it.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    share_interpreter()
    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        app.rich_markup_mode = None  # Importing Rich would double the time that this takes.
    with contextlib.suppress(BrokenPipeError):
        sys.exit(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    try:
        app(with_usual_values(arguments), prog_name="cinema")
    except SystemExit as ending:
        status = ending.code if isinstance(ending.code, int) else 0
        if status > _SIGNALED:
            say("stopped", " ".join(getattr(ending, "__notes__", ["nothing was written."])))
        return status
    except (InputError, OutputError) as error:
        say("error", str(error))
        return BAD_INPUT if isinstance(error, InputError) else FAILURE
    except MemoryError:
        say("error", "there is not enough memory. Try a smaller --size, or a part of the tape.")
        return FAILURE
    return 0
