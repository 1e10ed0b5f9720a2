"""The ways in which files tell the time: dates, times of day, counters and stated rates."""

import re
from datetime import UTC, datetime

import numpy as np

from cinema.arrays import Floats
from cinema.tape.table import Table

DAY = 86_400.0
_TIME_OF_DAY = re.compile(r"(?:(\d{1,3}):)?([0-5]?\d):([0-5]\d(?:[.,]\d+)?)")
_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d")
_RATE = r"sampl\w*[ _]?(?:rate|freq\w*)|(?:log|logging|data|frame|update)[ _]?rate|\bfp?s"
_STEP = r"sampl\w*[ _]?(?:time|period|interval)|time[ _]?step|\bdt|\bts"
_STATED = (
    r"(?:{})[ _]?(?:[(\[]?(hz|ms|s)[)\]]?)?"  # its name, with perhaps a unit
    r"[\s:=,;\"]+(\d+(?:[.,]\d+)?(?:e-?\d+)?)\s*(khz|hz|ms|s)?\b"
)
_PER_SECOND = {"ms": 1e3, "us": 1e6, "ns": 1e9}


def clock_reading(text: str) -> float | None:
    """The seconds in an ISO 8601 date and time, or in a time of day; else None."""
    text = text.strip()
    if found := _TIME_OF_DAY.fullmatch(text):
        return 3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3].replace(",", "."))
    if not _DATE.match(text):
        return None
    try:
        moment = datetime.fromisoformat(text.replace("/", "-"))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def past_midnight(seconds: Floats) -> Floats:
    """A time of day that runs on instead of starting again."""
    restarts = (seconds[:-1] > 0.9 * DAY) & (seconds[1:] < 0.1 * DAY)
    running: Floats = seconds + DAY * np.concatenate([[0], np.cumsum(restarts)])
    return running


def clock_unit(name: str, values: Floats, has_angles: bool) -> str:
    """What a time column with no stated unit counts in: s, ms, us, ns, days or hhmmss."""
    for word, unit in (("milli", "ms"), ("micro", "us")):
        if word in name.lower() or name.lower() == unit:
            return unit
    values = values[np.isfinite(values)][:100_000]
    steps = np.diff(np.unique(values))
    if len(steps) == 0:
        return "s"
    first, step = values[0], float(np.median(steps))
    for unit, per_second in _PER_SECOND.items():
        if 5e8 * per_second < first < 5e9 * per_second:  # A date since 1985.
            return unit
    # A spreadsheet's or MATLAB's date, or a time of day, is in days; no logger is this fast.
    is_date = 25_000 < first < 75_000 or 7.1e5 < first < 7.7e5
    if (is_date and step < 6e-5) or (0.01 < first < 1 and step < 2e-5):
        return "days"
    # At each full minute, hhmmss leaps from 59 to 100.
    leaps = steps > 20 + step
    is_sexagesimal = (
        np.all(values % 100 < 60) and np.all(values % 10_000 < 6000) and values.max() < 240_000
    )
    if (
        is_sexagesimal
        and step < 10
        and leaps.any()
        and np.all(np.unique(values)[1:][leaps] % 100 <= 2 * step)
    ):
        return "hhmmss"
    # Nobody logs a bicycle's roll only every few seconds.
    if has_angles and len(steps) > 3 and step >= 2 and np.all(values == np.round(values)):
        return "ms" if step < 1000 else "us" if step < 1e6 else "ns"
    return "s"


def clock_seconds(values: Floats, unit: str) -> Floats:
    if unit == "hhmmss":
        return past_midnight(values // 10_000 * 3600 + values % 10_000 // 100 * 60 + values % 100)
    if unit == "days":
        return np.round(values * DAY, 5)
    return values / _PER_SECOND[unit]


def stated_rate(table: Table) -> float | None:
    """The rows a second that a file's variables or its header give, if they agree."""
    rates = set()
    for text in [
        *(f"{name} {value}" for name, value in table.facts.items()),
        *(t for _, t in table.header),
    ]:
        for words, is_step in ((_RATE, False), (_STEP, True)):
            found = re.search(_STATED.format(words), text[:500].lower())
            if found and (value := float(found[2].replace(",", "."))) > 0:
                value *= {"ms": 1e-3, "khz": 1e3}.get(found[3] or found[1], 1.0)
                rates.add(float(f"{1 / value if is_step else value:.9g}"))
    return rates.pop() if len(rates) == 1 and 1e-3 <= min(rates) <= 1e6 else None
