"""Choosing, among the columns that are named for a channel, the one that it is."""

import numpy as np

from cinema.errors import InputError, listing, printable
from cinema.tape.columns.names import AMBIGUOUS, WORDED, Match, match_name
from cinema.tape.columns.units import UNITS, split_unit
from cinema.tape.table import Column, Table

# A word in a name that nothing explains is let pass only for these.
_MAY_HAVE_PREFIX = (
    "time",
    "roll",
    "lean",
    "pitch",
    "yaw",
    "steer",
    "rider_lean",
    "speed",
    "x",
    "y",
    "z",
)

# Of loads, accelerations and temperatures.
_FOREIGN_UNITS = ("nm", "n", "n m", "n*m", "g", "m/s2", "m/s^2", "c", "°c", "degc", "°f", "k")


def choose_columns(
    table: Table, assigned: dict[str, Column], notices: list[str]
) -> dict[str, Column]:
    """The columns for the channels that are not `assigned`."""
    named: dict[str, list[tuple[Match, Column]]] = {}
    for column in table.columns:
        match = match_name(column.name)
        if match and column not in assigned.values() and _may_be(match, column):
            named.setdefault(match.meaning, []).append((match, column))
    if "lean" in named:
        has_roll = "roll" in assigned or any(
            m.rank < 2 and not m.strange_words for m, _ in named.get("roll", ())
        )
        named.setdefault("rider_lean" if has_roll else "roll", []).extend(
            (Match(match.strange_words, 1, "lean"), column) for match, column in named.pop("lean")
        )
    _place_theta(table, named, set(assigned), notices)
    for meaning in WORDED:
        named.pop(meaning, None)
    plain = {m for m, fitting in named.items() if any(not f.strange_words for f, _ in fitting)}
    # An x with a prefix may be anything's, and yields to a latitude.
    places = plain if {"latitude", "longitude"} <= named.keys() else named.keys()
    has_place = {"x", "y"} <= places | assigned.keys()
    if has_place and "latitude" not in assigned:
        named.pop("latitude", None)
    if "latitude" not in named | assigned or "longitude" not in named | assigned:
        for meaning in ("latitude", "longitude"):
            named.pop(meaning, None)
    has_path = has_place or "latitude" in named | assigned
    if not has_path or "z" in named | assigned:
        named.pop("altitude", None)
    if "latitude" in named | assigned:
        for meaning in ("x", "y", "z"):
            named.pop(meaning, None)
    return {
        meaning: _best(table, meaning, fitting, is_spare=meaning == "speed" and has_path)
        for meaning, fitting in named.items()
        if meaning not in assigned
    }


def _may_be(match: Match, column: Column) -> bool:
    is_empty = bool(np.isnan(column.values).all())
    if is_empty and (column.first_text is None or match.rank or match.strange_words):
        return False
    if (
        match.meaning == "time"
        and len(column.values) > 1
        and np.nanmin(column.values, initial=np.inf) == np.nanmax(column.values, initial=-np.inf)
    ):
        return False  # A clock that stands still.
    unit = (split_unit(column.name)[1] or column.unit).lower()
    is_a_rate = unit not in UNITS["time"] and (
        unit in UNITS["turn rate"] or unit in UNITS["speed"] or unit in _FOREIGN_UNITS
    )
    if is_a_rate and match.meaning not in ("speed", "cadence"):
        return False
    return match.strange_words == 0 or match.meaning in _MAY_HAVE_PREFIX


def _place_theta(
    table: Table,
    named: dict[str, list[tuple[Match, Column]]],
    assigned: set[str],
    notices: list[str],
) -> None:
    """Theta is the pitch beside phi and psi, but the roll to builders of balancing bicycles."""
    thetas = [pair for pair in named.pop(AMBIGUOUS, []) if not pair[0].strange_words]
    known = named.keys() | assigned
    if not thetas or {"roll", "pitch"} <= known:
        return
    name = printable(thetas[0][1].name)
    if "roll" not in known:
        raise InputError(
            f'{table.source}: "{name}" could be the roll or the pitch. '
            f"Say which, with --column 'roll={name}' or --column 'pitch={name}'."
        )
    if "yaw" in known:
        named["pitch"] = thetas
    else:
        notices.append(f"\"{name}\" is not used. If it is the pitch, add --column 'pitch={name}'.")


def _best(
    table: Table, meaning: str, fitting: list[tuple[Match, Column]], is_spare: bool
) -> Column:
    if meaning == "time":
        fitting = [pair for pair in fitting if _runs_forward(pair[1])] or fitting
    best = min((match.strange_words, match.rank) for match, _ in fitting)
    first, *others = (c for match, c in fitting if (match.strange_words, match.rank) == best)
    if is_spare or all(_agree(meaning, first, other) for other in others):
        return first
    if meaning == "time":  # A date and a time of day, or a coarse clock beside a fine one.
        finest = max([first, *others], key=lambda column: len(np.unique(column.values)))
        if all(
            len(np.unique(c.values)) < len(np.unique(finest.values))
            for c in (first, *others)
            if c is not finest
        ):
            return finest
    numbers = [table.columns.index(column) + 1 for column in (first, *others)]
    names = [f'#{n} "{table.columns[n - 1].name}"' for n in numbers]
    raise InputError(
        f"{table.source}: {len(names)} columns could be the {meaning}: {listing(names)}. "
        f"Choose one, as with --column '{meaning}=#{numbers[0]}'."
    )


def _runs_forward(column: Column) -> bool:
    return len(column.values) < 2 or bool(np.mean(np.diff(column.values) < 0) < 0.05)


def _agree(meaning: str, first: Column, second: Column) -> bool:
    """Whether two columns say the same, be it in other units or from another zero."""
    a, b = (column.values - (meaning == "time") * column.values[0] for column in (first, second))
    known = np.isfinite(a) & np.isfinite(b)
    a, b = a[known], b[known]
    has_units = all(split_unit(column.name)[1] or column.unit for column in (first, second))
    scale = (a @ b) / (b @ b) if (has_units or meaning == "time") and b.any() else 1.0
    return bool(
        scale > 0 and np.abs(a - scale * b).max(initial=0) <= 2e-3 * np.abs(a).max(initial=0)
    )
