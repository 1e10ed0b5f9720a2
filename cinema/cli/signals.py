"""Turning Ctrl-C and its kin into an exit that unwinds, so that drafts and encoders are removed."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from cinema.output.interrupts import STOP_SIGNALS

SIGNALED = 128
"""Plus the signal's number, the exit status."""


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    received: list[int] = []

    def stop(number: int, _: object) -> None:
        received.append(number)
        if not isinstance(sys.exception(), SystemExit):  # Else it is unwinding already.
            sys.exit(SIGNALED + number)

    def stop_again(unraisable: Any) -> None:
        """An exit that lands in a finalizer or in the compiler's callbacks is swallowed there."""
        if received and isinstance(unraisable.exc_value, SystemExit):
            threading.Timer(0.02, signal.raise_signal, received[:1]).start()
        elif not received:  # Objects that a stop left half made have no complaint worth showing.
            usual_hook(unraisable)

    usual_hook, sys.unraisablehook = sys.unraisablehook, stop_again
    with ExitStack() as stack:
        stack.callback(setattr, sys, "unraisablehook", usual_hook)
        for number in STOP_SIGNALS:
            if signal.getsignal(number) != signal.SIG_IGN:
                stack.callback(signal.signal, number, signal.signal(number, stop))
        try:
            yield
        except Exception:
            if received:  # A library has turned the exit into an error of its own.
                sys.exit(SIGNALED + received[0])
            raise
