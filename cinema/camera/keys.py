"""Numbers and points that change with time."""

from collections.abc import Mapping
from itertools import count, pairwise
from typing import Annotated, Any, Generic, Literal, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, field_validator

from cinema.arrays import Floats
from cinema.files.schema import Model, Number, Plain, form, told_apart
from cinema.geometry.paths import interpolate_rows
from cinema.geometry.signal import Signal

Value = TypeVar("Value")
_KINDS = count(1)


class Keys(Model, Generic[Value]):
    """A value at some times, held before the first and after the last."""

    keys: Annotated[tuple[tuple[Number, Value], ...], Field(min_length=1), Plain]
    """[time, value] pairs. Times are tape seconds, and in a hold seconds of the hold."""
    ease: Literal["smooth", "linear", "step"] = "smooth"
    """smooth starts and ends at rest, and passes through the keys between without stopping."""

    @classmethod
    def model_parametrized_name(cls, params: tuple[Any, ...]) -> str:
        """A short name for each kind, since the JSON Schema shows it."""
        return f"Keys{next(_KINDS)}"

    @field_validator("keys", mode="before")
    @classmethod
    def _have_pairs(cls, keys: Any) -> Any:
        if not isinstance(keys, list | tuple):
            return keys
        for key in keys:
            if not isinstance(key, list | tuple | np.ndarray) or len(key) != 2:
                raise ValueError(
                    f"{str(key)[:40]} is not a key. Write each as [time, value], "
                    "as in [[0, 25], [2, 50]] or [[0, [10, 5]], [2, [20, 5]]]."
                )
        return keys

    @field_validator("keys")
    @classmethod
    def _run_forward(cls, keys: tuple[tuple[float, Any], ...]) -> tuple[tuple[float, Any], ...]:
        for (earlier, first), (later, second) in pairwise(keys):
            if later <= earlier:
                raise ValueError(
                    f"the key at {later:g} s comes after {earlier:g} s. Sort the keys."
                )
            if np.shape(first) != np.shape(second):
                raise ValueError("the keys have points of different lengths. Write them all alike.")
        return keys


# In Python, a plain `Keys(...)` does not say what it holds, so it is checked again as a table.
_ANY_KEYS = BeforeValidator(lambda keys: keys.given() if isinstance(keys, Keys) else keys)


def is_keys(value: Any) -> bool:
    return isinstance(value, Mapping | Keys)


def or_keys(fixed: Any) -> Any:
    """The type of a field that holds a `fixed` value, or keys of such values."""
    return Annotated[
        Annotated[fixed, form("fixed")] | Annotated[Keys[fixed], _ANY_KEYS, form("keys")],
        told_apart(lambda value: "keys" if is_keys(value) else "fixed"),
    ]


def value_at(keyed: Any, clock: Floats) -> Floats:
    """(frames, ...): a fixed or keyed number or point."""
    if not isinstance(keyed, Keys):
        return np.repeat(np.array([keyed], dtype=float), len(clock), axis=0)
    times, values = (np.array(column, dtype=float) for column in zip(*keyed.keys, strict=True))
    if keyed.ease == "step":
        return values[np.maximum(np.searchsorted(times, clock + 1e-9, side="right") - 1, 0)]
    if keyed.ease == "linear":
        rows = interpolate_rows(clock, times, values.reshape(len(times), -1))
        return rows.reshape(len(clock), *values.shape[1:])
    # With each end repeated, the curve leaves and arrives at rest.
    resting = np.concatenate([times[0] - [2, 1], times, times[-1] + [1, 2]])
    return Signal(resting, values[[0, 0, *range(len(times)), -1, -1]]).at(clock)
