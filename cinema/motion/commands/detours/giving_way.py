"""Giving way in a maneuver: from everybody's commands to their itineraries."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from cinema.arrays import Floats
from cinema.errors import InputError
from cinema.motion.commands.detours.agility import Agility
from cinema.motion.commands.detours.bookings import STEP
from cinema.motion.commands.detours.detour import Decisions, Detour
from cinema.motion.commands.detours.errand import SAMPLE_STEP, Errand
from cinema.motion.commands.detours.glances import with_glances
from cinema.motion.commands.detours.precedence import decide
from cinema.motion.commands.itinerary import Itinerary
from cinema.motion.findings import Event
from cinema.motion.form import Maneuver
from cinema.tape.findings import Finding
from cinema.tape.tape import Tape

_MOST_GIVING_WAY = 200
# Figures may be held up for this many seconds, and one more for each who gives way.
_PATIENCE = 60.0
# A maneuver with a duration is planned this many seconds past it. Any other goes on for as long
# after a figure has come to a halt for good.
_BEYOND = 5.0
# One who has to stop within these meters of their goal has arrived.
_NEAR_ENOUGH = 2.0


class GivingWay:
    def __init__(
        self,
        maneuver: Maneuver,
        people: Sequence[str],
        plans: Mapping[str, Itinerary],
        agilities: Mapping[str, Agility],
        rehearse: Callable[[str, Floats], Tape],
        others: Sequence[Tape],
    ) -> None:
        """Those with an agility give way. `rehearse` makes anybody's tape as if none did."""
        if len(agilities) > _MOST_GIVING_WAY:
            raise InputError(
                f"{len(agilities)} figures give way, and the limit is {_MOST_GIVING_WAY}. "
                "Set `give_way = false` for some."
            )
        duration = maneuver.duration
        ends = {name: plan.seconds for name, plan in plans.items()}
        horizon = (
            duration + _BEYOND if duration else max(ends.values()) + _PATIENCE + len(agilities)
        )
        rows = math.ceil(horizon / STEP) * round(STEP / SAMPLE_STEP) + 1
        tapes = [rehearse(name, SAMPLE_STEP * np.arange(rows)) for name in people]
        names = {number: name for number, name in enumerate(people) if name in agilities}
        errands = {n: Errand(tapes[n], agilities[name]) for n, name in names.items()}
        self._decided = {
            names[number]: (errands[number], decisions)
            for number, decisions in decide([*tapes, *others], errands).items()
        }
        self._plans, self._blocked = plans, dict[str, float]()
        for name, (errand, decisions) in self._decided.items():
            if duration or decisions.change_nothing:
                continue
            if (arrival := decisions.arrival(errand, ends[name])) is None:
                halt = STEP * decisions.longest_wait.start
                arrival = halt + _BEYOND
                if not _is_all_but_done(plans[name], errand, decisions):
                    self._blocked[name] = halt
            ends[name] = max(ends[name], arrival)
        self.seconds = duration or max(ends.values())
        """Until the last is done."""

    def itineraries(self, time: Floats) -> dict[str, Itinerary]:
        """Everybody's, for tapes with these times."""
        return dict(self._plans) | {
            name: Detour(self._plans[name], errand, decisions, time)
            for name, (errand, decisions) in self._decided.items()
            if not decisions.change_nothing
        }

    def finished(self, tapes: Sequence[Tape]) -> list[Tape]:
        """With their looks, and a finding for each who never gets through."""
        figures = [number for number, tape in enumerate(tapes) if tape.name in self._decided]
        return [self._with_blockage_told(tape) for tape in with_glances(tapes, figures)]

    def _with_blockage_told(self, tape: Tape) -> Tape:
        if tape.name not in self._blocked:
            return tape
        finding = Finding(
            Event.BLOCKED,
            f"the way is blocked, so they wait from {self._blocked[tape.name]:.1f} s on and never "
            "finish their commands. Leave them room to pass, or give another route.",
        )
        return replace(tape, findings=(*tape.findings, finding))


def _is_all_but_done(plan: Itinerary, errand: Errand, decisions: Decisions) -> bool:
    """Whether nothing is left of their commands but the last few steps."""
    clock = errand.tape.end - decisions.delay
    here, goal = errand.at(np.array([clock, errand.tape.end])).meters
    last_change = max(plan.postures[-1][0], *plan.dismounts, 0.0)
    return bool(goal - here < _NEAR_ENOUGH and last_change <= clock)
