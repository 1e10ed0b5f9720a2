"""Who is shown in one setup, in what outfit, and which of them make the cast at some times."""

from collections.abc import Mapping

import numpy as np

from cinema.arrays import Floats
from cinema.camera.subjects import Subjects
from cinema.errors import located
from cinema.film.cast.actor import Outfit
from cinema.film.cast.cast import Cast
from cinema.film.cast.company import Company, OnDemand
from cinema.picture.style import Style

# Passers-by are cast for slices of so many seconds, so that frames in a row share a cast.
_SLICE = 2


class Playbill(OnDemand[Outfit]):
    """The outfits of those who are about during the shot."""

    def __init__(
        self, company: Company, subjects: Subjects, style: Style, drawings: Mapping[str, str]
    ) -> None:
        self._company, self._subjects = company, subjects
        self._style, self._drawings, self._token = style, drawings, object()
        self._order = {name: number for number, name in enumerate(subjects.shown)}
        span = subjects.scene_times(np.array(subjects.span))
        super().__init__(dict.fromkeys(self._about(span[None])), self._outfit)
        samples = [name for name in company.samples if name in self._order]
        dressed = {
            name: self._dressed(name) for name in sorted(samples, key=self._order.__getitem__)
        }
        self.regulars = {name: dressed[name] for name in dressed if name in company.regulars}
        self._only_cast = None
        if len(self.regulars) == len(subjects.shown):
            self._only_cast = Cast(list(self.regulars.values()), subjects, style)

    def cast_at(self, times: Floats) -> Cast:
        """All who may be there at these times of the scene."""
        if self._only_cast:
            return self._only_cast
        starts = _SLICE * np.unique(np.floor(times / _SLICE))

        def make() -> Cast:
            names = self._about(np.column_stack([starts, starts + _SLICE]))
            span = float(starts[0]), float(starts[-1] + _SLICE)
            return Cast([self._outfit(name) for name in names], self._subjects, self._style, span)

        return self._company.for_now(("cast", self._token, *starts.tolist()), make)

    def _about(self, spans: Floats) -> list[str]:
        names = (name for name in self._company.about(spans) if name in self._order)
        return sorted(names, key=self._order.__getitem__)

    def _outfit(self, name: str) -> Outfit:
        return self.regulars.get(name) or self._company.for_now(
            ("outfit", self._token, name), lambda: self._dressed(name)
        )

    def _dressed(self, name: str) -> Outfit:
        actor = self._company[name]
        with located(f'rider "{name}"' if len(self._company) > 1 else ""):
            return actor.outfit(self._style, self._drawings)
