"""What the readers of formats find, and how much damage they pass over."""

from collections.abc import Sequence
from enum import auto

from cinema.tape.findings import Finding, FindingKind

# More than one bad record in this many is no accident, but a file that is misunderstood.
_RECORDS_PER_FAULT = 20
# What is left of a file that is cut short is a ride only if it has this many records.
LEAST_RECORDS = 2


class Damage(FindingKind):
    CUT_SHORT = auto()
    BAD_RECORDS = auto()
    STRAY_TEXT = auto()
    BAD_CHECKSUM = auto()
    PART_UNREAD = auto()


class Assumption(FindingKind):
    INDEX_IS_TIME = auto()
    SPEED_FROM_DISTANCE = auto()
    UNKNOWN_TYPE = auto()
    NO_NETWORK = auto()


def is_few(bad: int, total: int) -> bool:
    return bad * _RECORDS_PER_FAULT <= total


def bad_records(places: Sequence[str], noun: str) -> tuple[Finding, ...]:
    """One finding for all the records at these places, if there are any."""
    if not places:
        return ()
    cause = f"this {noun} is damaged and was left out."
    if len(places) > 1:
        cause = f"{len(places)} damaged {noun}s were left out, of which this is the first."
    return (Finding(Damage.BAD_RECORDS, cause, place=places[0]),)


def cut_short(last_whole: str) -> Finding:
    return Finding(Damage.CUT_SHORT, f"the file is cut short, and is read up to {last_whole}.")
