"""What reading has to tell: each a value with a kind, a place and a cure, until it is shown."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from cinema.errors import InputError, listing

# A shared notice names its riders only if they are this few.
_MOST_NAMED = 3


class FindingKind(Enum):
    """Each step that finds things lists its kinds in a subclass."""


@dataclass(frozen=True)
class Cure:
    """Flags to add to the command. They are whole, so that they can be pasted."""

    lead: str
    """What comes before them, such as "To undo this, add"."""
    flags: tuple[str, ...]
    """As the command gets them, such as ("--column", "roll=-lean angle")."""

    def __str__(self) -> str:
        return f"{self.lead} {typed(self.flags)}."


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    cause: str
    """One or more whole sentences, of which the first starts in lower case."""
    cure: Cure | None = None
    place: str = ""
    """Where in the file or the ride, such as "line 12" or "at 3.2 s"."""
    subject: str = ""
    """The channel or column, where one kind can be found of several."""
    is_doubt: bool = False
    """Whether the film may be wrong."""
    whole_file: str = ""
    """The name of a file of many riders, if it is about that and not about one of them."""
    size: float = 0.0
    """How bad it is, where riders may have more or less of it."""

    def __str__(self) -> str:
        parts = ("check this" if self.is_doubt else "", self.place, self.cause)
        text = ": ".join(part for part in parts if part)
        return f"{text} {self.cure}" if self.cure else text


class Refusal(InputError):
    """A file that cannot be read until these findings are settled. All are told at once."""

    def __init__(self, source: str, findings: Sequence[Finding]) -> None:
        self.findings = tuple(findings)
        first, *others = self.findings
        joint = ", " if first.place else ": "
        super().__init__(f"{source}{joint}{first}" + "".join(f" Also, {f}" for f in others))

    @property
    def flags(self) -> list[str]:
        """Those of all its cures."""
        return [flag for finding in self.findings if finding.cure for flag in finding.cure.flags]

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        """Another process needs only the message."""
        return InputError, self.args


def column_flags(sources: Mapping[str, str]) -> tuple[str, ...]:
    """`--column` for each channel's [-]SOURCE[:UNIT]."""
    pairs = (("--column", f"{channel}={source}") for channel, source in sources.items())
    return tuple(word for pair in pairs for word in pair)


def typed(arguments: Iterable[str]) -> str:
    """As one types them in this system's shell."""
    if os.name == "nt":
        return subprocess.list2cmdline(arguments)
    # An assignment is easier to read in quotes, even where it needs none.
    return " ".join(
        f"'{a}'" if "=" in a and shlex.quote(a) == a else shlex.quote(a) for a in arguments
    )


def shared_notices(findings_by_rider: Iterable[tuple[str, Sequence[Finding]]]) -> list[str]:
    """What several riders have is told once, in the words of the worst, with their count."""
    groups: dict[object, tuple[Finding, list[str]]] = {}
    for name, findings in findings_by_rider:
        seen: dict[object, int] = {}
        for finding in findings:
            sort = (finding.kind, finding.subject, finding.is_doubt)
            seen[sort] = seen.get(sort, 0) + 1  # One rider's are never merged with each other.
            worst, names = groups.setdefault(key := (sort, seen[sort]), (finding, []))
            if finding.size > worst.size:
                groups[key] = finding, [finding.whole_file or name, *names]
            else:
                names.append(finding.whole_file or name)
    return [f"{_riders(names)}: {finding}" for finding, names in groups.values()]


def _riders(names: list[str]) -> str:
    first, *others = names
    if not others:
        return first
    if len(names) <= _MOST_NAMED:
        return f"{first}, and likewise {listing(others)} ({len(names)} riders)"
    return f"{first}, and likewise {len(others)} more ({len(names)} riders)"
