"""Protocol Buffers' wire format. The bytes are a user's file, so nothing is read beyond the span that is given."""

from solvers.arrays import Array, Ints
from solvers.compiling import inline, kernel

MALFORMED = -1


@inline
def _varint(data: Array, at: int, end: int) -> tuple[int, int]:
    """The number, and where it ends: beyond ``end`` if it is cut off."""
    value, shift = 0, 0
    while at < end and shift < 64:
        value |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return value, at
        shift += 7
    return 0, end + 1


@kernel
def split(data: Array, starts: Ints, ends: Ints, rows: Ints) -> int:
    """Fill ``rows`` with each field of these messages: its message, its number, and the start and end of its content.

    Gives their count, even if there is no room for them all, or MALFORMED.
    """
    count = 0
    for message in range(len(starts)):
        at, end = starts[message], ends[message]
        while at < end:
            key, start = _varint(data, at, end)
            size, at = _varint(data, start, end)
            if key & 7 == 2 and 0 <= size <= end:
                start, at = at, at + size
            elif key & 7 != 0:  # OpenStreetMap has no numbers of fixed width
                return MALFORMED
            if at > end:
                return MALFORMED
            if count < len(rows):
                rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3] = message, key >> 3, start, at
            count += 1
    return count


@kernel
def unpack(data: Array, starts: Ints, ends: Ints, are_deltas: bool, values: Ints, owners: Ints) -> int:
    """Fill ``values`` with the numbers in these spans, and ``owners`` with the span of each.

    With ``are_deltas`` they are signed, and summed within a span. Gives their count, or MALFORMED.
    """
    count = 0
    for span in range(len(starts)):
        at, total = starts[span], 0
        while at < ends[span]:
            value, at = _varint(data, at, ends[span])
            if at > ends[span]:
                return MALFORMED
            total += (value >> 1) ^ -(value & 1)
            values[count], owners[count] = total if are_deltas else value, span
            count += 1
    return count


@kernel
def pack(values: Ints, data: Array) -> int:
    """Write numbers that are not negative. ``data`` has ten bytes for each. Gives how many are used."""
    at = 0
    for index in range(len(values)):
        value = values[index]
        while value >= 128:
            data[at] = value & 127 | 128
            value >>= 7
            at += 1
        data[at] = value & 127
        at += 1
    return at
