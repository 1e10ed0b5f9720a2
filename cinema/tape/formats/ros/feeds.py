"""What one topic tells of one quantity, and the clock that all of them share."""

from dataclasses import dataclass, replace

import numpy as np

from cinema.arrays import Floats
from cinema.tape.formats.ros.messages import Measure

# A message reaches the recorder within this many seconds. A stamp that is farther off is wrong.
_LONGEST_DELAY = 2.0
# A bag that was written this much faster than its stamps run was not recorded as it happened.
_FASTEST_RECORDING = 10


@dataclass(frozen=True, eq=False)
class Feed:
    topic: str
    measure: Measure
    part: tuple[str, ...]
    recorded: Floats
    """(messages,): the bag's time, in seconds."""
    time: Floats
    """(messages,): the header's stamp in seconds, or zero."""
    numbers: Floats
    """(messages, the measure's numbers)."""


def on_shared_clock(feeds: list[Feed], lead: Feed) -> tuple[list[Feed], list[str]]:
    """Each with its time on the clock of `lead`; and the topics whose stamps were on another."""
    stamps = _stamps(lead)
    lead_time = lead.recorded if stamps is None else stamps
    order = np.argsort(lead.recorded)
    offsets = (lead_time - lead.recorded)[order]
    if np.abs(offsets).max() < _LONGEST_DELAY:
        offsets = np.zeros_like(offsets)
    timed, moved = [], []
    for feed in feeds:
        # A simulator's clock runs at its own pace, so its offset changes along the bag.
        arrival = feed.recorded + np.interp(feed.recorded, lead.recorded[order], offsets)
        time = _stamps(feed)
        if time is None:
            time = arrival
        elif np.ptp(time) < _FASTEST_RECORDING * np.ptp(feed.recorded):
            shift = np.median(time - arrival)
            if abs(shift) > _LONGEST_DELAY:
                time = time - shift
                moved.append(feed.topic)
        timed.append(replace(feed, time=time - lead_time.min()))
    return timed, list(dict.fromkeys(moved))


def _stamps(feed: Feed) -> Floats | None:
    """With those that are unset or wild told from the bag's time; None if they are no clock."""
    from scipy.ndimage import median_filter

    is_set = feed.time != 0
    is_set[0] |= len(is_set) > 1 and 0 < feed.time[1] < _LONGEST_DELAY  # A simulation's start.
    if 2 * len(np.unique(feed.time[is_set])) <= len(feed.time):
        return None
    offsets = (feed.time - feed.recorded)[is_set]
    usual = np.interp(
        np.arange(len(is_set)), np.flatnonzero(is_set), median_filter(offsets, 5, mode="mirror")
    )
    is_wild = np.abs(feed.time - feed.recorded - usual) > _LONGEST_DELAY + 2 * np.median(
        np.abs(np.diff(offsets, append=offsets[-1]))
    )
    stamps: Floats = np.where(is_set & ~is_wild, feed.time, feed.recorded + usual)
    starts_again = np.diff(stamps).min(initial=0) < -_LONGEST_DELAY
    return None if starts_again else stamps
