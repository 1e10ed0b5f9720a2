"""Who plays one mover: what the user chose, and for the rest a role from a crowd's troupe."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Literal

from cinema.files.schema import Pair, Positive, read_toml, validate
from cinema.rig.people.appearance import Appearance
from cinema.rig.people.form import Person, as_person
from cinema.rig.people.wardrobe import FOLDER, NO_HELMET, wardrobe

Troupe = Literal["racing", "riding", "driving", "walking"]


class CrowdRole(Person):
    stature: Positive = 1
    heights: Pair = (0, math.inf)


@cache
def troupe_roles(troupe: Troupe) -> tuple[CrowdRole, ...]:
    path = FOLDER / "troupes.toml"
    return tuple(validate(CrowdRole, role, f"{path}, {troupe}") for role in read_toml(path)[troupe])


@dataclass(frozen=True)
class Casting:
    chosen: Person = field(default_factory=lambda: as_person(None))
    number: int | None = None
    """Theirs in a crowd, if they are in one."""
    seed: int = 0

    def appearance(self, usual: Appearance, troupe: Troupe, height: float | None) -> Appearance:
        """`usual` is a man who is dressed for their vehicle, and `height` is theirs, if known."""
        appearance = usual
        if self.number is not None:
            roles = _suitable(troupe_roles(troupe), self.chosen.kind, height)
            role = roles[dealt(len(roles), self.number, self.seed)]
            if wardrobe().clothes[usual.clothes].protective:
                role = role.model_copy(update={"clothes": None, "helmet": None})
            appearance = replace(_changed(usual, role, usual), stature=role.stature)
        return _changed(appearance, self.chosen, usual)


def _suitable(
    roles: Sequence[CrowdRole], kind: str | None, height: float | None
) -> Sequence[CrowdRole]:
    """Those of that kind and for that height, as far as there are any."""
    if kind:
        roles = [role for role in roles if _is_a(role.kind, kind)] or [CrowdRole(kind=kind)]
    if height:
        roles = [role for role in roles if role.heights[0] <= height < role.heights[1]] or roles
    return roles


def _is_a(kind: str | None, other: str) -> bool:
    return kind is not None and other in (kind, wardrobe().kinds[kind].among)


def _changed(appearance: Appearance, person: Person, usual: Appearance) -> Appearance:
    if person.kind and not _is_a(appearance.kind, person.kind):
        appearance = replace(appearance, kind=person.kind, hair=wardrobe().kinds[person.kind].hair)
    helmet = person.helmet
    if helmet is True:
        helmet = Appearance().helmet if usual.helmet == NO_HELMET else usual.helmet
    return replace(
        appearance,
        build=person.build or appearance.build,
        hair=person.hair or appearance.hair,
        clothes=person.clothes or appearance.clothes,
        helmet=NO_HELMET if helmet is False else helmet or appearance.helmet,
    )


def dealt(count: int, number: int, seed: int, pack: str = "") -> int:
    """Which of `count` cards someone gets. All are dealt before they are shuffled again."""
    deal, place = divmod(number, count)
    return _shuffled(count, f"{pack} {count} {seed} {deal}")[place]


@lru_cache(maxsize=256)
def _shuffled(count: int, seed: str) -> list[int]:
    generator = random.Random(seed)  # Only its random() is the same in every version of Python.
    return sorted(range(count), key=lambda _: generator.random())
