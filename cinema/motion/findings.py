"""What making a maneuver's tapes has to tell."""

from collections.abc import Iterable
from enum import auto

from cinema.tape.findings import Finding, FindingKind


class Event(FindingKind):
    MASSES_FILLED_IN = auto()
    FALL = auto()
    PATH_MISSED = auto()
    SPEED_MISSED = auto()
    GROUND_PULLS = auto()
    STOP = auto()
    MISHAP = auto()
    BLOCKED = auto()
    BEYOND_REPERTOIRE = auto()


def mass_findings(notices: Iterable[str]) -> tuple[Finding, ...]:
    return tuple(Finding(Event.MASSES_FILLED_IN, notice, subject=notice) for notice in notices)
