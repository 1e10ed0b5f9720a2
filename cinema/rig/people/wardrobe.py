"""The tables of drawings/people/wardrobe.toml, which says what each key means."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from cinema.files.builtin import DATA
from cinema.files.schema import Model, Names, Positive, Switch, read_toml, validate

FOLDER = DATA / "drawings" / "people"
NO_HELMET = "none"
_NEVER_DRAWN = "dummy"


class Pattern(Model):
    drawing: str
    only: Names | None = None
    without: Names = ()

    @property
    def path(self) -> Path:
        return DATA / "drawings" / f"{self.drawing}.toml"

    def shows(self, material: str) -> bool:
        is_wanted = self.only is None or material in self.only
        return is_wanted and material not in (*self.without, _NEVER_DRAWN)


def _as_pattern(pattern: Any) -> Any:
    return {"drawing": pattern} if isinstance(pattern, str) else pattern


Patterns = tuple[Annotated[Pattern, BeforeValidator(_as_pattern)], ...]


class PersonKind(Model):
    head: Patterns
    hair: str
    shape: str | None = None
    stature: Positive = 1
    height: Positive | None = None
    among: str | None = None


class BodyBuild(Model):
    shape: str | None = None


class Hair(Model):
    top: Patterns = ()
    loose: Patterns = ()


class Helmet(Model):
    head: Patterns = ()
    closed: Switch = False


class Clothes(Model):
    like: str | None = None
    protective: Switch = False
    parts: dict[str, Patterns]
    materials: dict[str, dict[str, str]] = Field(default_factory=dict)


class Wardrobe(Model):
    kinds: dict[str, PersonKind]
    builds: dict[str, BodyBuild]
    hair: dict[str, Hair]
    helmets: dict[str, Helmet]
    clothes: dict[str, Clothes]

    def garments(self, name: str) -> dict[str, Patterns]:
        """Every part of some clothes, with those of the clothes that they are like."""
        clothes = self.clothes[name]
        return (self.garments(clothes.like) if clothes.like else {}) | clothes.parts


@cache
def wardrobe() -> Wardrobe:
    path = FOLDER / "wardrobe.toml"
    return validate(Wardrobe, read_toml(path), str(path))
