"""How kernels are compiled, and where they are cached."""

import hashlib
import inspect
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any
"""One element of a structured array; `records` says which fields it has."""
Array = Any
"""An array inside a kernel, where NumPy's type hints do not apply."""

# Without the runtime there is no reference counting, which would dominate the small helpers.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


@cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder named for the source of all kernels in a package, and of this one.

    Numba's own check sees only a function's file, and misses a change in what it calls.
    """
    digest = hashlib.sha256()
    for path in sorted([*package.glob("*.py"), *Path(__file__).parent.glob("*.py")]):
        digest.update(path.read_bytes())
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - Path.home() raises if there is none
    usual = {"win32": home / "AppData/Local", "darwin": home / "Library/Caches"}
    roots: tuple[str | Path | None, ...] = (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.environ.get("XDG_CACHE_HOME"),
        usual.get(sys.platform, home / ".cache") if home.is_absolute() else None,
        Path(__file__).parent / "__pycache__",
    )
    for root in filter(None, roots):
        folder = Path(root, "cinema", digest.hexdigest()[:16])
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def is_first_run(function: Any) -> bool:
    """Whether a kernel has yet to be compiled on this machine."""
    folder = _cache_folder(Path(inspect.getfile(inspect.unwrap(function))).parent)
    return folder is None or not any(folder.glob(f"*/*.{function.__name__}-*.nbi"))


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first importing the whole compiler, which takes longer."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # Another version of Numba may need what was left out.
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # On a full disk, the next run compiles again.
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        compiled = numba.njit(**_OPTIONS)(function)
        if folder and not numba.config.DISABLE_JIT:
            compiled._cache = _QuickCache(function)
        return cast(Function, compiled)
    finally:
        numba.config.CACHE_DIR = usual


def routine(function: Function) -> Function:
    """Compile a function that only other compiled code calls."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A routine that is always inlined, so that a loop which calls it can use vector units."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)
