"""The container of OMF version 1: a header, arrays packed by zlib, and a JSON index of objects."""

import json
import struct
import uuid
import zlib
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from orelab.core.errors import InputError
from orelab.files._items import require_at_most
from orelab.files.sources import MAX_UNPACKED_BYTES

# Its signature, its version, the project's id, and where the index starts.
_HEADER = struct.Struct("<4s32s16sQ")
_SIGNATURE, _VERSION = b"\x84\x83\x82\x81", b"OMF-v0.9.0"  # Version 1 calls itself so.
BLOCK_MODEL = "orelab block model: "  # In a description, before its grid and its cells' order.
MAX_CELLS = 10_000_000  # Of a volume, whose empty cells take memory too.
Entry = dict[str, Any]


class Source:
    """A file that is being read."""

    def __init__(self, file: Path) -> None:
        self._raw, self._unpacked = memoryview(file.read_bytes()), 0
        self._spent = Counter[str]()
        _, version, project, start = _HEADER.unpack_from(self._raw)
        if not version.startswith(_VERSION):
            name = version.rstrip(b"\0").decode("ascii", "replace")
            raise InputError(f"It is of version {name!r}. Export it again as OMF version 1.")
        self.index: dict[str, Entry] = json.loads(bytes(self._raw[start:]))
        self.project = self.index[str(uuid.UUID(bytes=project))]

    def spend(self, count: int, limit: int, noun: str) -> None:
        """A few bytes can describe a huge element, and many times over. So all count together."""
        self._spent[noun] += count
        require_at_most(self._spent[noun], limit, noun)

    def array(self, key: str, most: int) -> Any:
        """An array of at most so many numbers, or a list. No more than that is ever unpacked."""
        if isinstance(place := self.index[key]["array"], list):
            return place
        if place["dtype"] not in ("<f8", "<i8"):
            raise ValueError(f"an array has the type {place['dtype']}")
        packed, unpacker = self._raw[place["start"] :][: place["length"]], zlib.decompressobj()
        limit = min(8 * most, MAX_UNPACKED_BYTES - self._unpacked)
        content = unpacker.decompress(packed, limit + 1)
        if len(content) > limit:
            raise InputError(
                f"An array unpacks to more than the {limit // 8:,} numbers that there is room for. "
                "The file is damaged, or too large: export less of it."
            )
        if not unpacker.eof:
            raise ValueError("an array stops early")
        self._unpacked += len(content)
        return np.frombuffer(content, place["dtype"])


class Target:
    """A file that is being written."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._index = stream, dict[str, Entry]()
        self._now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        stream.write(bytes(_HEADER.size))

    def add(self, kind: str, **fields: Any) -> str:
        """Put an object in the index, and give its id."""
        dates = {"date_created": self._now, "date_modified": self._now}
        self._index[key := str(uuid.uuid4())] = {**dates, **fields, "__class__": kind}
        return key

    def array(self, kind: str, values: Any) -> str:
        dtype = "<f8" if values.dtype.kind == "f" else "<i8"
        start, packed = self._stream.tell(), zlib.compress(values.astype(dtype).tobytes(), 3)
        self._stream.write(packed)
        return self.add(kind, array={"start": start, "dtype": dtype, "length": len(packed)})

    def finish(self, name: str, elements: list[str]) -> None:
        blank = dict.fromkeys(("author", "revision", "units"), "")
        about = {"name": name, "description": "Written by orelab", "origin": [0.0] * 3}
        project = uuid.UUID(self.add("Project", **about, **blank, elements=elements))
        start = self._stream.tell()
        self._stream.write(json.dumps(self._index).encode())
        self._stream.seek(0)
        self._stream.write(_HEADER.pack(_SIGNATURE, _VERSION, project.bytes, start))
