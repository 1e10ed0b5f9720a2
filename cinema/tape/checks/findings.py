"""What interpreting a recording finds, and what the audit of the finished ride does."""

from enum import auto

from cinema.tape.findings import FindingKind


class Verdict(FindingKind):
    DISGUISE = auto()
    """It is read otherwise than at face value."""
    RIVAL = auto()
    """Another reading fits nearly as well."""
    OVERRULED = auto()
    """Another reading fits better, but a setting rules it out."""
    MISFIT = auto()
    """No reading fits."""
    Y_IS_UP = auto()
    MOUNT = auto()
    ORIGIN = auto()
    CG_HEIGHT = auto()


class Audit(FindingKind):
    NO_DRIVE = auto()
    IMPOSSIBLE = auto()
    INFERRED = auto()
    ON_THE_SPOT = auto()
