"""Handing back the memory that reading a long file has freed."""

import ctypes
import sys
from contextlib import suppress

# A shorter table leaves too little behind to matter.
_MANY_ROWS = 500_000


def hand_back_memory(rows: int) -> None:
    """Linux's C library keeps freed blocks of rows, though no whole column fits between them."""
    if rows >= _MANY_ROWS and sys.platform == "linux":
        with suppress(OSError, AttributeError):  # Not every C library has this.
            ctypes.CDLL(None).malloc_trim(0)
