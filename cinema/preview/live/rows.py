"""A tape that is still being written, of which only the newest rows are kept."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cinema.errors import InputError
from cinema.geometry.transforms import origin_of, rotation_z, transform_point, translation
from cinema.tape.formats.text.delimited import read_lines
from cinema.tape.formats.text.dialects import in_common_terms
from cinema.tape.formats.text.layout import Layout, find_layout
from cinema.tape.read import only_tape, tapes_from_table
from cinema.tape.settings import TapeSettings
from cinema.tape.tape import Tape

# When this many lines have come, the older half is dropped.
_MOST_LINES = 2000
_SETTLED_LINES = 12


class LiveTape:
    def __init__(self, name: str, folder: Path, settings: TapeSettings) -> None:
        self.name, self._folder, self._settings = name, folder, settings
        self._lines: list[str] = []
        self._layout: Layout | None = None
        self._skipped = 0
        self.tape: Tape | None = None
        self._world_from_tape, self._delay = np.eye(4), 0.0
        self._odometer: tuple[float, ...] = (0.0,)

    @property
    def placing(self) -> dict[str, Any]:
        """The rider's keys that join the rows that are kept onto those that were dropped."""
        x, y, z = origin_of(self._world_from_tape)
        turn = math.atan2(self._world_from_tape[1, 0], self._world_from_tape[0, 0])
        return {"at": (x, y, -z), "yaw": math.degrees(turn), "delay": self._delay}

    def take(self, lines: list[str]) -> bool:
        """Add lines, and say whether `tape` is new."""
        for first in range(0, len(lines), _MOST_LINES // 2):
            before = len(self._lines)
            self._lines += lines[first : first + _MOST_LINES // 2]
            try:
                self._read()
            except InputError:
                # Leave these lines out, or one bad one would stop the picture for good.
                if self.tape is not None:
                    self._skipped += len(self._lines) - before
                    del self._lines[before:]
                del self._lines[_MOST_LINES:]
                raise
        return self.tape is not None

    def _read(self) -> None:
        try:
            layout = self._layout or find_layout(self._lines, self.name)
        except InputError:
            if len(self._lines) < _MOST_LINES // 2:
                return  # So far there is only the header.
            raise
        rows = len(self._lines) - layout.first_row
        if rows >= _SETTLED_LINES:
            self._layout = layout
        self.tape = self._complete(layout)
        if rows > _MOST_LINES:
            dropped = rows - _MOST_LINES // 2
            del self._lines[layout.first_row : layout.first_row + dropped]
            self._skipped += dropped
            self._join(self.tape, self._complete(layout))

    def _complete(self, layout: Layout) -> Tape:
        table = read_lines([*self._lines, ""], layout, self.name, self._folder, self._skipped)
        tape = only_tape(
            tapes_from_table(in_common_terms(table), self._settings, self.name), self.name
        )
        return replace(tape, odometer=self._odometer)

    def _join(self, whole: Tape, rest: Tape) -> None:
        """Place the rest so that its last row is where the whole tape's was."""
        was, now = (tape.path.values[-1] for tape in (whole, rest))
        turn = rotation_z(whole["yaw"][-1] - rest["yaw"][-1])
        self._world_from_tape = (
            self._world_from_tape @ translation(was - transform_point(turn, now)) @ turn
        )
        self._delay += whole.end - rest.end
        dropped = whole.contacts.distances.values[-1] - rest.contacts.distances.values[-1]
        self._odometer = tuple((self._odometer + dropped).tolist())
        self.tape = replace(rest, odometer=self._odometer)
