"""The two errors that users see, and the wording that their messages share."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_MOST_LISTED = 30


class InputError(ValueError):
    """Something that the user gave is wrong. The message has the place, the cause and the cure."""


class OutputError(RuntimeError):
    """The input was good, but the result could not be written."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        if place:
            error.args = (f"{place}: {error}",)
        raise


def printable(text: str, longest: int = 60) -> str:
    """A user's text, cut short and without the control characters that a terminal would obey."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:longest])
    return shown + "..." if len(text) > longest else shown


def listing(names: Iterable[str]) -> str:
    """The names with commas between them, cut short if there are very many."""
    shown = [printable(name) for name in names]
    if len(shown) > _MOST_LISTED:
        shown[_MOST_LISTED:] = [f"and {len(shown) - _MOST_LISTED} more"]
    return ", ".join(shown) or "none"


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest that does and all the others."""
    names = list(known)
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    nearest = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1)
    hint = f' Did you mean "{printable(by_lower_case[nearest[0]])}"?' if nearest else ""
    return InputError(
        f'there is no {kind} named "{printable(name)}".{hint} Choices: {listing(names)}.'
    )
