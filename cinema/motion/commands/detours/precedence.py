"""Who goes first. Each is planned round those before it, so no two wait for each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from cinema.motion.commands.detours.bookings import STEP, Bookings, booking
from cinema.motion.commands.detours.detour import Decisions
from cinema.motion.commands.detours.errand import Errand
from cinema.motion.commands.detours.search import find_decisions
from cinema.tape.encounters.outlines import Outlines, outlines_of, shape_of
from cinema.tape.encounters.passings import passings
from cinema.tape.encounters.placed import PlacedTape
from cinema.tape.tape import Tape

# Those who are not planned yet keep their ground for this many seconds after they have stood. At
# the start they keep their way for the second, and then as much of it as they need to stop.
_GRACE, _REACTING = 2.0, 1.0
# One follows another who is within these meters ahead and to the side, and heads the same way
# within this angle. Followers are looked for this many seconds apart.
_AHEAD, _ASIDE, _SAME_WAY, _FOLLOWING_STEP = 8.0, 0.5, np.radians(40), 1.0
# At most this many are planned again, who are left with a touch or with a wait of these seconds.
# They then go before at most this many of those who block them.
_MOST_RETRIES, _TOO_LONG, _MOST_BLOCKERS = 12, 20.0, 15


def decide(tapes: Sequence[Tape], errands: Mapping[int, Errand]) -> dict[int, Decisions]:
    """`tapes` are everybody's, if nobody gave way. `errands` has the numbers of those who do."""
    seconds = next(iter(errands.values())).tape.end
    booked = [_as_taped(tape, seconds) for tape in tapes]
    for figure, errand in errands.items():
        booked[figure] = _reserved(booked[figure], errand)
    leaders = _leaders(tapes)
    schedule = _Schedule(Bookings(booked), errands, set(leaders))
    order = _order(errands, leaders)
    for figure in order:
        schedule.plan(figure)
    tried: list[tuple[int, list[int]]] = []
    for figure in [*order, *order]:
        hinderers = schedule.hinderers(figure) if len(tried) < _MOST_RETRIES else None
        if hinderers is not None and (figure, hinderers) not in tried:
            schedule.retry(figure, hinderers)
            tried.append((figure, hinderers))
    return schedule.decisions


class _Schedule:
    def __init__(self, bookings: Bookings, errands: Mapping[int, Errand], followers: set[int]):
        self._bookings, self._errands, self._followers = bookings, errands, followers
        self.decisions: dict[int, Decisions] = {}
        self._booked: dict[int, Outlines] = {}

    def plan(self, figure: int, is_thorough: bool = False) -> None:
        self._bookings.cancel(figure)
        overtakes = figure in self._followers
        self._adopt(
            figure, find_decisions(self._errands[figure], self._bookings, overtakes, is_thorough)
        )

    def touched_by(self, figure: int) -> list[int]:
        touched = self._bookings.touched_by(self._booked[figure])
        return [other for other in touched if other != figure]

    def hinderers(self, figure: int) -> list[int] | None:
        """Those whom it touches, or else those who keep it waiting too long. None if all is well.

        It may have waited for ground that was kept for another, who then went elsewhere.
        """
        decisions = self.decisions[figure]
        if (touched := self.touched_by(figure)) or STEP * len(decisions.longest_wait) < _TOO_LONG:
            return touched or None
        onward = decisions.without_waiting(decisions.longest_wait.start)
        blockers = self._bookings.touched_by(onward.booking(self._errands[figure]))
        return [other for other in blockers if other != figure][:_MOST_BLOCKERS]

    def retry(self, figure: int, hinderers: list[int]) -> None:
        """It goes before its hinderers. That is undone if it makes matters worse."""
        party = [figure, *(other for other in hinderers if other in self._errands)]
        before, trouble = dict(self.decisions), self._trouble(party)
        for member in party:
            self._bookings.cancel(member)
        for member in party:
            self.plan(member, is_thorough=member == figure)
            if member != figure and self.touched_by(member):
                self.plan(member, is_thorough=True)
        if self._trouble(party) > trouble:
            for member in party:
                self._adopt(member, before[member])

    def _trouble(self, party: list[int]) -> tuple[int, float]:
        """Their touches, and their delay."""
        pairs = {frozenset((one, other)) for one in party for other in self.touched_by(one)}
        return len(pairs), sum(self.decisions[member].delay for member in party)

    def _adopt(self, figure: int, decisions: Decisions) -> None:
        self.decisions[figure] = decisions
        self._booked[figure] = decisions.booking(self._errands[figure])
        self._bookings.book(figure, self._booked[figure])


def _as_taped(tape: Tape, seconds: float) -> Outlines:
    halves = STEP / 2 * np.arange(2 * round(seconds / STEP) + 1)
    outlines = outlines_of(PlacedTape(tape), halves)
    booked = booking(shape_of(tape), outlines.middle, np.unwrap(np.angle(outlines.facing)))
    booked.middle[~PlacedTape(tape).is_there(halves[:-1:2])] = np.nan
    return booked


def _reserved(booked: Outlines, errand: Errand) -> Outlines:
    """Only where it could not get out of the way, or should not have to."""
    time = STEP * np.arange(len(booked.middle))
    speed = np.abs(errand.at(time).speed)
    last_stood = np.maximum.accumulate(np.where(speed == 0, time, -np.inf))
    stopping = _REACTING + speed[0] / max(2 * errand.agility.brakings[-1], 1e-9)
    is_kept = (time - last_stood < _GRACE) | (time + STEP / 2 < stopping)
    return booked._replace(middle=np.where(is_kept, booked.middle, np.nan))


def _leaders(tapes: Sequence[Tape]) -> dict[int, list[int]]:
    """For each who comes up behind others, those others."""
    leaders: dict[int, list[int]] = {}
    seen: set[frozenset[int]] = set()
    for near in passings([PlacedTape(tape) for tape in tapes], _FOLLOWING_STEP, _AHEAD):
        one, other = near.one, near.other
        apart = (other.middle - one.middle) * one.facing.conj()
        widths = one.core.imag + one.radius + other.core.imag + other.radius
        is_in_file = np.abs(apart.imag) < widths + _ASIDE
        is_in_file &= np.abs(np.angle(other.facing / one.facing)) < _SAME_WAY
        for row in np.flatnonzero(is_in_file).tolist():
            pair = [int(near.first[row]), int(near.second[row])]
            if frozenset(pair) not in seen:
                seen.add(frozenset(pair))
                follower, leader = pair if apart[row].real > 0 else pair[::-1]
                leaders.setdefault(follower, []).append(leader)
    return leaders


def _order(errands: Mapping[int, Errand], leaders: Mapping[int, list[int]]) -> list[int]:
    """By rank and then as in the file, but that nobody has to dodge one who comes from behind."""
    order: list[int] = []
    seen: set[int] = set()

    def add(figure: int) -> None:
        if figure in errands and figure not in seen:
            seen.add(figure)
            for leader in leaders.get(figure, ()):
                add(leader)
            order.append(figure)

    for figure in sorted(errands, key=lambda figure: errands[figure].agility.rank):
        add(figure)
    return order
