"""The messages in a ROS 1 bag, an MCAP file or a ROS 2 database, still serialized.

The files are walked from their start, where the readers of rosbags go by the index at their end.
So a recording that was cut off gives all that is whole, and each chunk is unpacked within a limit.
"""

import bz2
import io
import sqlite3
import struct
import sys
from collections.abc import Iterator
from contextlib import closing
from importlib import import_module
from typing import NamedTuple

from cinema.errors import InputError, printable
from cinema.tape.formats.packing import too_large, unpacking_limit

_ROS1, _MCAP, _SQLITE = b"#ROSBAG V2.0\n", b"\x89MCAP0\r\n", b"SQLite format 3\0"
_ZSTD = b"\x28\xb5\x2f\xfd"
_UNPACKERS = {
    "lz4": "lz4.frame",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_BLOCK_BYTES = 1 << 16
# The first field of each kind of record.
_ROS1_MESSAGE, _ROS1_CHUNK, _ROS1_CONNECTION = b"\x02", b"\x05", b"\x07"
_MCAP_SCHEMA, _MCAP_CHANNEL, _MCAP_MESSAGE, _MCAP_CHUNK = 3, 4, 5, 6
_MCAP_ENDS = (2, 15)


class Topic(NamedTuple):
    name: str
    message_type: str
    encoding: str
    """Such as "ros1" or "cdr"."""


class RawMessage(NamedTuple):
    topic: Topic
    nanoseconds: int
    """When it was recorded."""
    content: bytes


class Unpacker:
    """Unpacks the chunks of one file, up to the limit for all of them together."""

    def __init__(self, packed: int, source: str) -> None:
        self._source = source
        self._limit = self._left = unpacking_limit(packed)

    def unpack(self, method: str, content: bytes) -> bytes:
        """Of a chunk that is cut off, what is there. One that is damaged raises EOFError."""
        if method in ("", "none"):
            return content
        if method not in (*_UNPACKERS, "bz2"):
            raise InputError(
                f'{self._source}: it is packed with "{printable(method)}", which is not read. '
                "Save it with no compression, lz4 or zstd."
            )
        library = bz2 if method == "bz2" else import_module(_UNPACKERS[method])
        stream, blocks = library.open(io.BytesIO(content)), []
        try:
            while self._left >= 0 and (block := stream.read1(_BLOCK_BYTES)):
                blocks.append(block)
                self._left -= len(block)
        except EOFError:
            pass  # The records in it end early, which is then noticed.
        except (OSError, RuntimeError, getattr(library, "ZstdError", OSError)):
            raise EOFError from None
        if self._left < 0:
            raise too_large(self._source, self._limit)
        return b"".join(blocks)


def is_bag(data: bytes) -> bool:
    is_ros2 = data.startswith(_SQLITE) and b"serialization_format" in data[:100_000]
    return is_ros2 or data.startswith((_ROS1, _MCAP))


def raw_messages(data: bytes, source: str) -> Iterator[RawMessage]:
    """Raises EOFError, after the last whole message, if the file is cut off."""
    unpacker = Unpacker(len(data), source)
    if data.startswith(_ZSTD):
        data = unpacker.unpack("zstd", data)
    if data.startswith(_ROS1):
        messages = _ros1_messages(data, len(_ROS1), {}, unpacker)
    elif data.startswith(_MCAP):
        messages = _mcap_messages(data, len(_MCAP), {}, {}, unpacker)
    else:
        messages = _database_messages(data)
    try:
        for message in messages:
            if message.topic.encoding == "cdr" and message.content.startswith(_ZSTD):
                message = message._replace(content=unpacker.unpack("zstd", message.content))
            yield message
    except (struct.error, sqlite3.DatabaseError, KeyError):
        raise EOFError from None


def _sized(data: bytes, start: int, size_format: str = "<I") -> tuple[bytes, int]:
    """The bytes that follow their own count, and where they should end."""
    (size,) = struct.unpack_from(size_format, data, start)
    start += struct.calcsize(size_format)
    return data[start : start + size], start + size


def _ros1_fields(header: bytes) -> dict[bytes, bytes]:
    fields, start = {}, 0
    while start < len(header):
        field, start = _sized(header, start)
        name, _, value = field.partition(b"=")
        fields[name] = value
    return fields


def _ros1_messages(
    data: bytes, start: int, topics: dict[bytes, Topic], unpacker: Unpacker | None
) -> Iterator[RawMessage]:
    """`unpacker` is None inside a chunk, which holds no other."""
    while start < len(data):
        header, start = _sized(data, start)
        content, start = _sized(data, start)
        fields = _ros1_fields(header)
        if fields[b"op"] == _ROS1_CHUNK and unpacker:
            # The chunk that a recorder was still writing has no size yet.
            is_open = not content
            chunk = data[start:] if is_open else content
            chunk = unpacker.unpack(fields[b"compression"].decode(), chunk)
            yield from _ros1_messages(chunk, 0, topics, None)
            if is_open:
                raise EOFError
        if start > len(data):
            raise EOFError
        if fields[b"op"] == _ROS1_CONNECTION:
            message_type = _ros1_fields(content)[b"type"].decode()
            topics[fields[b"conn"]] = Topic(fields[b"topic"].decode(), message_type, "ros1")
        elif fields[b"op"] == _ROS1_MESSAGE:
            seconds, nanoseconds = struct.unpack("<II", fields[b"time"])
            yield RawMessage(topics[fields[b"conn"]], seconds * 10**9 + nanoseconds, content)


def _mcap_messages(
    data: bytes,
    start: int,
    types: dict[bytes, str],
    topics: dict[bytes, Topic],
    unpacker: Unpacker | None,
) -> Iterator[RawMessage]:
    """`unpacker` is None inside a chunk, which holds no other."""
    while start < len(data):
        kind = data[start]
        if kind in _MCAP_ENDS:
            return
        record, start = _sized(data, start + 1, "<Q")
        if kind == _MCAP_CHUNK and unpacker:
            method, end = _sized(record, struct.calcsize("<QQQI"))
            chunk = unpacker.unpack(method.decode(), _sized(record, end, "<Q")[0])
            yield from _mcap_messages(chunk, 0, types, topics, None)
        if start > len(data) or not kind:
            raise EOFError
        if kind == _MCAP_SCHEMA:
            types[record[:2]] = _sized(record, 2)[0].decode()
        elif kind == _MCAP_CHANNEL:
            name, end = _sized(record, 4)
            encoding = _sized(record, end)[0].decode()
            topics[record[:2]] = Topic(name.decode(), types.get(record[2:4], ""), encoding)
        elif kind == _MCAP_MESSAGE:
            channel, _, logged, _ = (head := struct.Struct("<2sIQQ")).unpack_from(record)
            yield RawMessage(topics[channel], logged, record[head.size :])
    if unpacker:
        raise EOFError


def _database_messages(data: bytes) -> Iterator[RawMessage]:
    with closing(sqlite3.connect(":memory:")) as database:
        # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
        database.deserialize(b"".join((data[:18], b"\x01\x01", memoryview(data)[20:])))
        database.execute("PRAGMA trusted_schema = OFF")
        database.execute("PRAGMA writable_schema = ON")  # With this it opens one that is cut off.
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        if not {("topics",), ("messages",)} <= set(tables):  # A view could run without end.
            raise EOFError
        listed = database.execute("SELECT id, name, type, serialization_format FROM topics")
        topics = {number: Topic(*fields) for number, *fields in listed}
        for number, time, content in database.execute(
            "SELECT topic_id, timestamp, data FROM messages"
        ):
            yield RawMessage(topics[number], time, content)
