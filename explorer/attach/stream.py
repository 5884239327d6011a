"""A recording as a stream of records: two lengths, some JSON, and a table of floats.

The first record is the outline of the problem, and the last says how the loop ended. Each one
between is a generation, with a row for each member and then for each other point evaluated.
"""

import json
import os
import struct
import tempfile
from typing import IO, Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]

ID, CALLED, BELIEVED_F, BELIEVED_VIOLATION, X = range(5)  # then come x, f, g and h
CALLED_F, CALLED_G, CALLED_H = 1, 2, 4  # bits of CALLED
_LENGTHS = struct.Struct("<IQ")
_LONGEST_FACTS = 10**7  # bytes


class Record(NamedTuple):
    facts: dict[str, Any]
    start: int  # of its table in the file
    end: int


def packed(facts: dict[str, Any], table: Array | None = None) -> bytes:
    text = json.dumps(facts).encode()
    numbers = b"" if table is None else table.astype("<f8", copy=False).tobytes()
    return _LENGTHS.pack(len(text), len(numbers)) + text + numbers


def record_at(file: IO[bytes], offset: int) -> Record | None:
    """None if it has not been written to its end yet. Raises ValueError if it is no record."""
    size = file.seek(0, os.SEEK_END)
    if offset + _LENGTHS.size > size:
        return None
    file.seek(offset)
    facts_length, table_length = _LENGTHS.unpack(file.read(_LENGTHS.size))
    if facts_length > _LONGEST_FACTS or table_length % 8:
        raise ValueError("a record has an impossible length")
    start = offset + _LENGTHS.size + facts_length
    if start + table_length > size:
        return None
    facts = json.loads(file.read(facts_length))
    if not isinstance(facts, dict):
        raise ValueError("a record does not say what it is")
    return Record(facts, start, start + table_length)


def table_of(file: IO[bytes], record: Record, width: int) -> Array:
    file.seek(record.start)
    return np.frombuffer(file.read(record.end - record.start), "<f8").reshape(-1, width)


class Spool:
    """A file that holds a stream. It goes when its writer and its readers have all closed it."""

    def __init__(self, data: bytes = b"") -> None:
        self._file = tempfile.NamedTemporaryFile(prefix="constraint-explorer-")  # noqa: SIM115
        self.write(data)

    def write(self, data: bytes) -> None:
        self._file.write(data)
        self._file.flush()

    def reader(self) -> IO[bytes]:
        flags = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_TEMPORARY", 0)
        return open(os.open(self._file.name, flags), "rb", buffering=0)

    def close(self) -> None:
        self._file.close()
