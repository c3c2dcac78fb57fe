import numpy as np
import pytest

from chinook_engine.formats.digits import checksums, fits_checksums, same_numbers, same_words


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        (b"1", b"0.999999999999999", True),
        (b"0.5", b"0.499999", True),
        (b"0.85311657E+05", b"0.85311658E+05", True),
        (b"0", b"-1.2e-17", True),
        (b"0.5", b"0.499997", False),
        (b"0.123", b"0.124", False),
        (b"10000000", b"10000001", False),
        (b"0.25", b"-0.25", False),
        (b"1,2", b"1,2,0", False),
    ],
)
def test_what_counts_as_a_last_digit(one, other, agree):
    assert same_numbers(one, other) == same_numbers(other, one) == agree


def test_names_are_words_even_with_digits():
    assert not same_words(b"FS2,1.5", b"FS3,1.5")
    assert same_words(b"FS2,   1", b"FS2, 1.5")


def test_checksums_pass_last_digits_and_catch_any_one_change_or_swap():
    rng = np.random.default_rng(1)
    values = rng.lognormal(0, 2, 2000) + 0.1

    def text(numbers):
        return "\t".join(f"{number:.15g}" for number in numbers).encode()

    recorded = checksums(text(values))
    assert fits_checksums(text(values * (1 + rng.normal(0, 1e-14, len(values)))), recorded)
    for i, j in rng.choice(len(values), (30, 2), replace=False):
        changed, swapped = values.copy(), values.copy()
        changed[i] *= 1.0001
        swapped[[i, j]] = values[[j, i]]
        assert not fits_checksums(text(changed), recorded)
        assert not fits_checksums(text(swapped), recorded)
    assert not fits_checksums(text(values) + b" x", recorded)
    assert not fits_checksums(text(values), "damaged")
