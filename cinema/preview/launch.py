"""Opening the window, or saying in one line why it cannot be."""

import os
import signal
import sys
from typing import Any

from cinema.errors import OutputError
from cinema.preview.editor import Editor

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_WITHOUT = "or use `cinema still` or `cinema render --fast`."


def require_window() -> None:
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ModuleNotFoundError:
        raise OutputError(
            'the preview needs Qt. Install it with `pip install ".[preview]"` in cinema\'s folder.'
        ) from None
    except ImportError as error:
        raise OutputError(f"Qt cannot start: {error}. Install that library, {_WITHOUT}") from None
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise OutputError(f"there is no display. Run this on a desktop or under ssh -X, {_WITHOUT}")


def _explain_abort(kind: Any, _context: Any, _message: str) -> None:
    """Qt ends the process if it cannot reach the display, so this is the last chance to speak."""
    if kind.name == "QtFatalMsg":
        print(
            "error: Qt cannot open the display. Check DISPLAY, and on Debian install "
            f"libxcb-cursor0, libxcb-icccm4 and libxcb-keysyms1; {_WITHOUT}",
            file=sys.stderr,
            flush=True,
        )
        os._exit(1)


def open_window(editor: Editor) -> None:
    from PySide6.QtCore import qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    from cinema.preview.widgets.window import Window

    qInstallMessageHandler(_explain_abort)
    application = QApplication(["cinema"])
    qInstallMessageHandler(None)
    window = Window(editor)
    signals: list[int] = []

    def close(number: int, _: object) -> None:
        signals.append(number)
        window.close_soon()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, close)
    window.show()
    application.exec()
    if signals:
        sys.exit(128 + signals[-1])
