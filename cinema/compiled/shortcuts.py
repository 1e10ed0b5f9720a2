"""All that cinema takes from Numba's private parts, which only makes it faster.

Importing this module fails if Numba lacks or rejects any of them. They go all together or not at
all: the quick cache does not start Numba's runtime, so it suits only code that is built without.
"""

from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.compiler import Flags

# Without the runtime there is no reference counting, which would dominate the small helpers.
KERNEL_OPTIONS = {"no_cfunc_wrapper": True, "_nrt": False}
ROUTINE_OPTIONS = KERNEL_OPTIONS | {"no_cpython_wrapper": True}
INLINE_OPTIONS = ROUTINE_OPTIONS | {"forceinline": True}


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first importing the whole compiler, which takes longer."""

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self._load_overload(*arguments, **keywords)
        except Exception:  # Another version of Numba may need what was left out.
            return super().load_overload(*arguments, **keywords)

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(OSError):  # On a full disk, the next run compiles again.
            super().save_overload(*arguments, **keywords)


def cache_quickly(compiled: Any) -> None:
    """Replace the cache of a function that was declared with `cache=True`."""
    if isinstance(getattr(compiled, "_cache", None), FunctionCache):
        with suppress(Exception):  # Numba's own cache then stays.
            compiled._cache = _QuickCache(compiled.py_func)


def _check_options() -> None:
    """Numba would reject an unknown option only at a kernel's first call, which is too late."""
    trial = numba.njit(**INLINE_OPTIONS)(lambda: None)
    trial.targetdescr.options.parse_as_flags(Flags(), trial.targetoptions)


_check_options()
