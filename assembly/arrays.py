"""Array types, and sets of topics stored as bits: 100,000 questions on 2,000 topics take 26 MB."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_BYTE_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)


def pack(flags: Flags) -> Bits:
    """Pack flags into sets of bits."""
    words = np.zeros((*flags.shape[:-1], max(1, -(-flags.shape[-1] // 64))), dtype=np.uint64)
    packed = np.packbits(flags, axis=-1)
    words.view(np.uint8)[..., : packed.shape[-1]] = packed
    return words


def unpack(sets: Bits, size: int) -> Flags:
    """Unpack sets of bits into `size` flags each."""
    return np.unpackbits(np.ascontiguousarray(sets).view(np.uint8), axis=-1, count=size).view(np.bool_)


def sizes(sets: Bits) -> Ints:
    """Count the members of each set."""
    return np.bitwise_count(sets).sum(axis=-1, dtype=np.int64)


def holding(sets: Bits, member: int) -> Ints:
    """Return the positions of the sets that hold one member."""
    return np.flatnonzero(sets.view(np.uint8)[:, member // 8] & (128 >> member % 8))


def weigh(sets: Bits, weights: Floats) -> Floats:
    """Total the weights of each set, a byte at a time so that nothing is unpacked."""
    by_byte = np.pad(weights, (0, -len(weights) % 8)).reshape(-1, 8)
    totals = np.zeros(len(sets))
    for byte in np.flatnonzero(by_byte.any(axis=1)):
        totals += (_BYTE_BITS * by_byte[byte]).sum(axis=1)[sets.view(np.uint8)[:, byte]]
    return totals


def ranks_within(groups: Ints) -> Ints:
    """Count, for each item, the earlier items in its group."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), dtype=np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks


def highest(values: Floats, count: int) -> Ints:
    """Return the positions of the highest values, highest first, without sorting them all."""
    chosen = (
        np.sort(np.argpartition(-values, count)[:count]) if count < len(values) else np.arange(len(values))
    )
    return chosen[np.argsort(-values[chosen], kind="stable")]


def classify(columns: list[NDArray]) -> Ints:
    """Number the items so that two share a number exactly when they agree in every column."""
    order = np.lexsort(columns)
    differs = np.zeros(len(order), dtype=bool)
    for column in columns:
        ordered = column[order]
        differs[1:] |= ordered[1:] != ordered[:-1]
    classes = np.empty(len(order), dtype=np.int64)
    classes[order] = np.cumsum(differs)
    return classes


def freeze(owner: object) -> None:
    """Make an object's arrays read-only, so that threads can share it."""
    for value in vars(owner).values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
