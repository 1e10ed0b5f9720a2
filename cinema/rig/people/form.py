"""A person as users describe one."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator

from cinema.errors import InputError, printable, unknown
from cinema.files.schema import Model, Switch, form, told_apart
from cinema.rig.people.wardrobe import wardrobe

_EXAMPLE = "woman,build=heavy,helmet=false"


def _one_of(table: str, noun: str) -> AfterValidator:
    """The name must be in one of the wardrobe's tables."""

    def checked(name: str) -> str:
        if name not in (names := getattr(wardrobe(), table)):
            raise unknown(noun, name, names)
        return name

    return AfterValidator(checked)


KindName = Annotated[str, _one_of("kinds", "kind of person")]
HelmetChoice = Annotated[
    Annotated[str, _one_of("helmets", "helmet"), form("name")] | Annotated[Switch, form("switch")],
    told_apart(lambda helmet: "switch" if isinstance(helmet, bool) else "name"),
]


class Person(Model):
    """What somebody looks like. In a crowd, what is left out varies."""

    kind: KindName | None = None
    """man, woman, child, boy or girl."""
    build: Annotated[str, _one_of("builds", "build")] | None = None
    """slight, average or heavy."""
    hair: Annotated[str, _one_of("hair", "kind of hair")] | None = None
    """short, balding, beard, curly, bob, long, ponytail, bun or pigtails."""
    clothes: Annotated[str, _one_of("clothes", "kind of clothes")] | None = None
    """kit, summer, street, hoodie, coat, suit, dress or leathers."""
    helmet: HelmetChoice | None = None
    """cycling, full or none; or true for the one that suits the vehicle, and false for none."""


PersonChoice = Annotated[
    Annotated[KindName, form("name")] | Annotated[Person, form("table")],
    told_apart(lambda person: "table" if isinstance(person, Mapping | Person) else "name"),
]


def as_person(choice: str | Person | None) -> Person:
    # The name has been checked, and building a validator is a good part of starting up.
    return choice if isinstance(choice, Person) else Person.model_construct(kind=choice)


def parse_person(text: str) -> str | dict[str, Any]:
    """A flag's value, such as `woman` or `woman,build=heavy,helmet=false`."""
    table: dict[str, Any] = {}
    for item in text.split(","):
        key, equals, value = (word.strip() for word in item.rpartition("="))
        if not equals and table:
            raise InputError(f'"{printable(value)}" has no key. Write it like {_EXAMPLE}.')
        if (key := key or "kind") in table:
            raise InputError(f"`{printable(key)}` is given twice. Remove one.")
        table[key] = {"true": True, "false": False}.get(value, value) if key == "helmet" else value
    return table["kind"] if table.keys() == {"kind"} else table
