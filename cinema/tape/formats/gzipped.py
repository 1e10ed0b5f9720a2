"""Unpacking a gzip file, which a logger may not have finished."""

import gzip
import io
import zlib

from cinema.errors import InputError
from cinema.tape.findings import Finding
from cinema.tape.formats.findings import cut_short

_CHUNK = 1 << 20
# Fewer bytes than this are hardly more than the names of the columns.
_LEAST_SALVAGE = 500
# A newline this near to the end starts a line that is not whole.
_LONGEST_LINE = 100_000


def gunzip(data: bytes, source: str, most: int) -> tuple[bytes, tuple[Finding, ...]]:
    """The content, of which no more is unpacked once it has over `most` bytes."""
    unpacked = bytearray()
    refusal = InputError(f"{source}: the compressed file is cut short. Copy it again.")
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while len(unpacked) <= most and (chunk := file.read1(_CHUNK)):
                unpacked += chunk
    except zlib.error:
        raise refusal from None
    except EOFError:
        if len(unpacked) < _LEAST_SALVAGE:
            raise refusal from None
        # A number that has lost its last digits would pass for a whole one.
        end = unpacked.rfind(b"\n", -_LONGEST_LINE)
        is_text = end > _LEAST_SALVAGE // 2 and b"\0" not in unpacked
        whole = unpacked[: end + 1] if is_text else unpacked
        return bytes(whole), (cut_short("where its compressed data ends"),)
    return bytes(unpacked), ()
