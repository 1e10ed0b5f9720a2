"""The signals that stop a run, and holding them back over a step that must not be cut short."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_CAUSES = {
    "SIGINT": "Ctrl-C",
    "SIGBREAK": "Ctrl-Break",
    "SIGTERM": "SIGTERM",
    "SIGHUP": "the closing of the terminal",
}
STOP_SIGNALS: dict[int, str] = {
    getattr(signal, name): cause for name, cause in _CAUSES.items() if hasattr(signal, name)
}
"""Those that this system has, each with what a user would call it."""


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that arrives inside is handled afterward."""
    held: list[int] = []
    try:
        with ExitStack() as stack:
            # Python runs handlers only on the main thread, so others have nothing to hold back.
            if threading.current_thread() is threading.main_thread():
                for number in STOP_SIGNALS:
                    if callable(handler := signal.getsignal(number)):
                        stack.callback(signal.signal, number, handler)
                        signal.signal(number, lambda arrived, _: held.append(arrived))
            yield
    finally:
        if held:
            signal.raise_signal(held[0])
