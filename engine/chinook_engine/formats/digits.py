"""Whether two texts differ only in the last digits of their numbers, as results from two processors can."""

import hashlib
import math
import re
from decimal import Decimal

import numpy as np

_NUMBER = re.compile(rb"(?<![\w.])(-?[0-9]{1,30}+(?:\.[0-9]{1,60}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+)(?!\.?\w)")
SUMMED_BYTES = 1_000_000
"""A larger result has no checksums, which would slow its writing."""
ALL_SUMMED_BYTES = 10_000_000
"""Nor have a run's results, if together they would be more."""
SUM_TOLERANCE = 5e-6


def _split(data: bytes) -> tuple[bytes, list[bytes]]:
    """The words, without the padding that follows a number's width, and the numbers."""
    pieces = _NUMBER.split(data)
    return b"#".join(pieces[::2]).replace(b" ", b""), pieces[1::2]


def _are_close(one: bytes, other: bytes) -> bool:
    """Equal to nine digits, or rounded to either side in a sixth or later decimal place or seventh digit."""
    first, second = Decimal(one.decode()), Decimal(other.decode())
    gap, size = float(abs(first - second)), float(max(abs(first), abs(second)))
    place = 10.0 ** min(int(first.as_tuple().exponent), int(second.as_tuple().exponent))
    return gap <= max(1e-9 * size, 1e-12) or (place < 1 and gap <= 1.01 * place <= 1.02e-6 * max(size, 1))


def same_words(one: bytes, other: bytes) -> bool:
    return _split(one)[0] == _split(other)[0]


def same_numbers(one: bytes, other: bytes) -> bool:
    """But for their last digits."""
    first, second = _split(one)[1], _split(other)[1]
    return len(first) == len(second) and all(a == b or _are_close(a, b) for a, b in zip(first, second, strict=True))


def checksums(data: bytes) -> str | None:
    """A hash of the words, and two sums of the numbers that last digits barely move.

    arcsinh makes a change count absolutely below 1 and relatively above. The weights run irregularly from 1 to 2, so
    that changes do not cancel in both sums."""
    if len(data) > SUMMED_BYTES:
        return None
    words, numbers = _split(data)
    sizes = np.arcsinh([float(number) for number in numbers])
    weights = np.frombuffer(hashlib.shake_128().digest(4 * len(numbers)), "<u2").reshape(-1, 2).T / 2**16 + 1
    sums = (f"{math.fsum((each * sizes).tolist()):.8f}" for each in weights)
    return " ".join([hashlib.sha256(words).hexdigest()[:16], *sums])


def fits_checksums(data: bytes, recorded: str) -> bool:
    try:
        (words, *sums), (old_words, *old_sums) = (checksums(data) or "").split(), recorded.split()
        gaps = [abs(float(new) - float(old)) for new, old in zip(sums, old_sums, strict=True)]
    except ValueError:
        return False
    return words == old_words and all(gap <= SUM_TOLERANCE for gap in gaps)
