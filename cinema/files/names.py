"""Names that any file system can store, and numbers for those that clash."""

import unicodedata
from collections.abc import Callable

# In letters. File systems allow 255 bytes, and a number and a suffix may still be added.
_LONGEST_NAME = 100


def file_name(text: str) -> str:
    """A name from a file as one that any system can store, and that is no path."""
    safe = "".join(letter if letter.isalnum() or letter in " ._-+" else "_" for letter in text)
    return safe[:_LONGEST_NAME].strip(" .") or "_"


def folded(name: str) -> str:
    """The same for names that differ only in case or Unicode composition, as some disks ignore."""
    return unicodedata.normalize("NFKC", name.upper().casefold())


def free_name(
    name: str, is_taken: Callable[[str], bool], *, number: int = 2, counts_up: bool = True
) -> str:
    """`name` if it is free, or else the first that is of `name-2`, `name-3` and so on.

    The count starts at `number`. Without `counts_up` that number is repeated, as in `name-2-2`.
    """
    candidate = name
    while is_taken(candidate):
        if counts_up:
            candidate = f"{name}-{number}"
            number += 1
        else:
            candidate += f"-{number}"
    return candidate
