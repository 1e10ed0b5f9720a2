"""Timed commands, as text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cinema.errors import InputError, printable
from cinema.motion.commands.grammar import parse_command

LATEST = 3600.0
"""In seconds, since no run is longer."""
MOST_COMMANDS = 100_000
STEERING_VERBS = ("speed", "radius")
_TIMED = re.compile(r"\s*at\s+(\d{1,9}\.?\d{0,20}|\.\d{1,20})\s*s?\s+(\S.*)", re.I | re.S)


class TimedCommand(NamedTuple):
    time: float
    verb: str
    value: float

    def __str__(self) -> str:
        return f"at {_number(self.time)} {self.verb} {_number(self.value)}"


def _number(value: float) -> str:
    return f"{value + 0:.3f}".rstrip("0").rstrip(".")


def split_time(text: str) -> tuple[float | None, str]:
    """The time in "at 3 speed 5", if it has one, and the rest."""
    found = _TIMED.fullmatch(text)
    return (float(found[1]), found[2]) if found else (None, text)


def steering_command(number: int, time: float, text: str) -> TimedCommand:
    """From a text that has no time of its own."""
    command = parse_command(number, text)
    if command.verb not in STEERING_VERBS:
        raise command.refused('steering is by "speed" and "radius". Give one of those.')
    if command.after is not None:
        raise command.refused("steering is obeyed at once. Remove `after` and its distance.")
    if time > LATEST:
        raise command.refused("this comes after more than an hour, the limit. Give it earlier.")
    return TimedCommand(time, command.verb, command.value)


def parse_steering(texts: Sequence[str]) -> list[TimedCommand]:
    commands: list[TimedCommand] = []
    for number, text in enumerate(texts, start=1):
        time, rest = split_time(text)
        place = f'command {number}, "{printable(text)}"'
        if time is None:
            raise InputError(f'{place}: start it with its time in seconds, like "at 3 speed 5".')
        if commands and time < commands[-1].time:
            raise InputError(f"{place}: it is earlier than the one before it. Sort them by time.")
        commands.append(steering_command(number, time, rest))
    return commands
