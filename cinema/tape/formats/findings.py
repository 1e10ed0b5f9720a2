"""What the readers of formats find."""

from enum import auto

from cinema.tape.findings import FindingKind


class Damage(FindingKind):
    CUT_SHORT = auto()
    BAD_RECORDS = auto()
    PART_UNREAD = auto()
