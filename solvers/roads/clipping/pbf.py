"""OpenStreetMap's PBF format, a block at a time, as arrays. osmium would hand Python each object, far too slowly.

Fields are known by their numbers in the format's fileformat.proto and osmformat.proto. Bad bytes raise ValueError.
"""

import os
import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import BinaryIO, NamedTuple, Self

import numpy as np

from solvers.arrays import Array, Ints
from solvers.roads.kernels import wire

NODE, DENSE_NODES, WAY, RELATION = 1, 2, 3, 4  # the fields of a group
HEADER, DATA = b"OSMHeader", b"OSMData"

_LARGEST_HEADING, _LARGEST_BLOCK = 2**16, 2**25  # bytes, as the format says
_STRINGS, _GROUP, _GRANULARITY, _NORTH_OFFSET, _EAST_OFFSET = 1, 2, 17, 19, 20
_RAW, _RAW_SIZE, _ZLIB = 1, 2, 3


class Fields(NamedTuple):
    """Fields in ``data``: which message each is in, its number, and where its content starts and ends."""

    data: Array
    owners: Ints
    numbers: Ints
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, content: bytes) -> Self:
        """Those of one message."""
        first = np.zeros(1, np.int64)
        return cls(np.frombuffer(content, np.uint8), first, first, first, first + len(content)).inside()

    def inside(self) -> Self:
        """The fields of these fields, taken as messages."""
        rows = np.empty((6 * len(self.starts) + 16, 4), np.int64)
        while (count := wire.split(self.data, self.starts, self.ends, rows)) > len(rows):
            rows = np.empty((count, 4), np.int64)
        return type(self)(self.data, *rows[: _checked(count)].T.copy())

    def only(self, number: int) -> Self:
        return self.where(self.numbers == number)

    def where(self, chosen: Array) -> Self:
        return type(self)(self.data, *(column[chosen] for column in self[1:]))

    def values(self, *, deltas: bool = False) -> tuple[Ints, Ints]:
        """The numbers in these fields, and the message that each is in. ``deltas`` are signed, and summed."""
        values, spans = (np.empty((self.ends - self.starts).sum(), np.int64) for _ in range(2))
        count = _checked(wire.unpack(self.data, self.starts, self.ends, deltas, values, spans))
        return values[:count], self.owners[spans[:count]]

    def number(self, number: int, default: int = 0) -> int:
        return int(next(iter(self.only(number).values()[0]), default))

    def contents(self) -> list[bytes]:
        whole = self.data.data
        return [bytes(whole[start:end]) for start, end in zip(self.starts.tolist(), self.ends.tolist(), strict=True)]


class Blob(NamedTuple):
    """A block's ``kind``, HEADER or DATA, and its bytes' place in the file."""

    kind: bytes
    start: int
    size: int

    def read(self, file: BinaryIO) -> bytes:
        file.seek(self.start)
        fields = Fields.of(file.read(self.size))
        if raw := fields.only(_RAW).contents():
            return raw[0]
        if not (packed := fields.only(_ZLIB).contents()):
            raise ValueError("a block is not compressed with zlib")
        try:
            content = (stream := zlib.decompressobj()).decompress(packed[0], _LARGEST_BLOCK)
        except zlib.error as error:
            raise ValueError("a block cannot be unpacked") from error
        if not stream.eof:
            raise ValueError("a block does not end")
        return content


class Block:
    """A block of data, from its unpacked ``content``."""

    def __init__(self, content: bytes) -> None:
        self._content, self._fields = content, Fields.of(content)

    def groups(self) -> Iterator[tuple[int, Fields]]:
        """Each group's kind, as NODE or WAY, and its objects. Each field of dense nodes is a group of its own."""
        groups = self._fields.only(_GROUP)
        for at in range(len(groups.starts)):
            objects = groups.where(np.array([at])).inside()
            for kind in (NODE, WAY, RELATION):
                if len((own := objects.only(kind)).starts):
                    yield kind, own
            for dense in np.flatnonzero(objects.numbers == DENSE_NODES):
                yield DENSE_NODES, objects.where(np.array([dense]))

    def degrees(self, north: Ints, east: Ints) -> tuple[Array, Array]:
        """Latitudes and longitudes, from the numbers that the block has for them."""
        step = self._fields.number(_GRANULARITY, 100)
        latitude, longitude = (self._fields.number(offset) for offset in (_NORTH_OFFSET, _EAST_OFFSET))
        return 1e-9 * (latitude + step * north), 1e-9 * (longitude + step * east)

    def string_numbers(self, words: Sequence[bytes]) -> Ints:
        """The numbers of those of these words that are in the block's table of strings."""
        text, strings = self._content, self._strings
        wanted = np.flatnonzero(np.isin(strings.ends - strings.starts, [len(word) for word in words]))
        spans = zip(wanted.tolist(), strings.starts[wanted].tolist(), strings.ends[wanted].tolist(), strict=True)
        return np.array([number for number, start, end in spans if text[start:end] in words], np.int64)

    def with_groups(self, groups: Sequence[bytes]) -> bytes:
        """The block's content, with these in place of its own groups."""
        fields = self._fields
        settings = (
            packed([number << 3]) + content
            for number in (_GRANULARITY, _NORTH_OFFSET, _EAST_OFFSET)
            for content in fields.only(number).contents()
        )
        strings = (field(_STRINGS, content) for content in fields.only(_STRINGS).contents())
        return b"".join((*strings, *(field(_GROUP, group) for group in groups), *settings))

    @cached_property
    def _strings(self) -> Fields:
        return self._fields.only(_STRINGS).inside()


def blobs_of(file: BinaryIO) -> Iterator[Blob]:
    """Every block, in order. Only their headings are read."""
    at, end = 0, file.seek(0, os.SEEK_END)
    while at < end:
        file.seek(at)
        if (size := int.from_bytes(file.read(4))) > _LARGEST_HEADING:
            raise ValueError("a block has no heading")
        heading = Fields.of(file.read(size))
        blob = Blob(b"".join(heading.only(1).contents()), at + 4 + size, heading.number(3))
        if not 0 < blob.size <= _LARGEST_BLOCK or (at := blob.start + blob.size) > end:
            raise ValueError("a block is not whole")
        yield blob


def framed(kind: bytes, content: bytes) -> bytes:
    """A block as a file has it. ``kind`` is HEADER or DATA."""
    blob = packed([_RAW_SIZE << 3, len(content)]) + field(_ZLIB, zlib.compress(content, 1))
    heading = field(1, kind) + packed([3 << 3, len(blob)])
    return len(heading).to_bytes(4) + heading + blob


def field(number: int, content: bytes) -> bytes:
    """A field that holds a message, a string or packed numbers."""
    if number < 16 and len(content) < 128:
        return bytes((number << 3 | 2, len(content))) + content
    return packed([number << 3 | 2, len(content)]) + content


def packed(values: Sequence[int] | Ints) -> bytes:
    """Numbers that are not negative, as varints."""
    data = np.empty(10 * len(values), np.uint8)
    return data[: wire.pack(np.ascontiguousarray(values, np.int64), data)].tobytes()


def zigzag_deltas(values: Ints) -> Ints:
    """The signed steps along the last axis, as the format stores ids and positions."""
    steps = np.diff(values, prepend=0)
    return np.asarray((steps << 1) ^ (steps >> 63))


def _checked(count: int) -> int:
    if count == wire.MALFORMED:
        raise ValueError("a block is malformed")
    return count
