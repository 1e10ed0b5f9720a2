"""Telling a file's format from its content, and unpacking it within the limits."""

import io
import re
import sys
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from cinema.errors import InputError, printable
from cinema.files.text import MEGABYTE, read_bytes
from cinema.tape.findings import Finding
from cinema.tape.formats.dialects import in_common_terms
from cinema.tape.formats.packing import gunzip
from cinema.tape.formats.text import read_text_table
from cinema.tape.table import LARGEST_FILE, Table

# Tables of numbers pack about tenfold. Far more than that is a mistake or a trap.
_MOST_PACKING, _ALWAYS_UNPACKED = 200, 50 * MEGABYTE
_HDF5 = b"\x89HDF\r\n\x1a\n"


def tape_name(path: Path) -> str:
    return "stdin" if str(path) == "-" else Path(path.name.removesuffix(".gz")).stem


def read_table(path: Path) -> Table:
    source = "standard input" if str(path) == "-" else str(path)
    data = _standard_input() if str(path) == "-" else read_bytes(path, LARGEST_FILE)
    try:
        data, findings = _gunzipped(data, source)
        table = in_common_terms(_read(data, source, path.parent))
        return replace(table, findings=findings + table.findings)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each format's library has its own errors for a damaged file.
        cause = printable(str(error) or type(error).__name__, 120)
        raise InputError(
            f"{source}: it is damaged or cut short ({cause}). Save or copy it again."
        ) from None


@cache
def _standard_input() -> bytes:
    data = sys.stdin.buffer.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise _too_large("standard input", LARGEST_FILE)
    return data


def _read(data: bytes, source: str, folder: Path) -> Table:
    from cinema.tape.formats import dis, fit, matrices, spreadsheet

    if _HDF5 in (data[:8], data[512:520]):
        return matrices.read_hdf5(data, source)
    if data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI"):
        return matrices.read_mat(data, source)
    if data.startswith(b"\x93NUMPY"):
        return matrices.read_npy(data, source)
    if data[8:12] == b".FIT":
        return fit.read_fit(data, source)
    if dis.is_dis(data):
        return dis.read_dis(data, source)
    if data.startswith(b"PK\x03\x04"):
        names = _zipped_names(data, source)
        if "xl/workbook.xml" in names:
            return spreadsheet.read_xlsx(data, source, folder)
        if all(name.endswith(".npy") for name in names):
            return matrices.read_npz(data, source)
        raise InputError(f"{source}: this is a zip archive. Unpack it, and name the tape in it.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: this is an old or locked Excel file. Save it as .xlsx or CSV.")
    if re.match(rb"\x80[\x02-\x05]", data):
        raise InputError(
            f"{source}: this is a pickle, which could run code. Save it as CSV or .npz."
        )
    return read_text_table(data, source, folder)


def _unpacking_limit(packed: int) -> int:
    return min(max(_MOST_PACKING * packed, _ALWAYS_UNPACKED), LARGEST_FILE)


def _too_large(source: str, limit: int) -> InputError:
    return InputError(
        f"{source}: it holds more than {limit // MEGABYTE} MB, the limit for a file of its size. "
        "If that is right, unpack it or split it."
    )


def _gunzipped(data: bytes, source: str) -> tuple[bytes, tuple[Finding, ...]]:
    if not data.startswith(b"\x1f\x8b"):
        return data, ()
    limit = _unpacking_limit(len(data))
    unpacked, findings = gunzip(data, source, limit)
    if len(unpacked) > limit:
        raise _too_large(source, limit)
    return unpacked, findings


def _zipped_names(data: bytes, source: str) -> list[str]:
    entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if sum(entry.file_size for entry in entries) > (limit := _unpacking_limit(len(data))):
        raise _too_large(source, limit)
    return [entry.filename for entry in entries]
