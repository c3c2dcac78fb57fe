"""Every number of a large text at once, for HRJ files: mostly small whole numbers, with the same four cohorts line
after line."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chinook_engine.values.arrays import Array

_MOST_DIGITS = 7
_WIDEST = 16
_REPEAT = 4


def _longer(letters: Array, starts: Array, lengths: Array) -> Array:
    """Only a number that differs from the fourth before it is parsed."""
    padded = np.concatenate([letters, np.full(_WIDEST, ord(" "), dtype=np.uint8)])
    words = sliding_window_view(padded, _WIDEST)[starts]
    words[np.arange(_WIDEST) >= lengths[:, None]] = ord(" ")
    halves = words.view(np.uint64)
    is_new = np.ones(-(-len(words) // _REPEAT) * _REPEAT, dtype=bool)
    differs = halves[_REPEAT:] != halves[:-_REPEAT]
    is_new[_REPEAT : len(words)] = differs[:, 0] | differs[:, 1]
    parsed = np.zeros(len(is_new))
    new = np.flatnonzero(is_new[: len(words)])
    parsed[new] = np.fromstring(words[new].tobytes(), sep=" ").reshape(len(new))
    source = np.maximum.accumulate((np.arange(len(is_new)) * is_new).reshape(-1, _REPEAT), axis=0)
    return parsed[source.ravel()[: len(words)]]


def scan_numbers(text: str) -> Array:
    """The same as `np.fromstring(text, sep=" ")`, but quicker. Raises ValueError for anything but numbers."""
    letters = np.frombuffer(f" {text} ".encode("ascii"), dtype=np.uint8)
    in_word = letters > ord(" ")
    edges = np.flatnonzero(in_word[1:] != in_word[:-1]) + 1
    starts, ends = edges[::2], edges[1::2]
    lengths = ends - starts
    controls = (
        np.count_nonzero(letters < ord(" "))
        - np.count_nonzero(letters == ord("\n"))
        - np.count_nonzero(letters == ord("\t"))
    )
    if controls or lengths.max(initial=0) >= _WIDEST:
        return np.fromstring(text, sep=" ")
    digits = letters[ends - 1] - ord("0")
    values, is_other = digits.astype(float), (digits > 9) | (lengths > _MOST_DIGITS)
    going = np.flatnonzero((lengths > 1) & ~is_other)
    for place in range(1, _MOST_DIGITS):
        going = going[lengths[going] > place]
        digits = letters[ends[going] - 1 - place] - ord("0")
        values[going] += digits * 10.0**place
        is_other[going[digits > 9]] = True
    if (others := np.flatnonzero(is_other)).size:
        values[others] = _longer(letters, starts[others], lengths[others])
    return values
