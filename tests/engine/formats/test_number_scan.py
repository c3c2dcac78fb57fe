import numpy as np
import pytest

from chinook_engine.formats.number_scan import scan_numbers


@pytest.mark.parametrize("seed", range(30))
def test_it_reads_what_python_reads(seed):
    rng = np.random.default_rng(seed)
    words = [
        "0",
        "7",
        "007",
        "1975",
        "9999999",
        "12345678",
        "1.80943500E+04",
        "1.80943501E+04",
        "2.5",
        ".5",
        "-3",
        "1e3",
    ]
    words += ["0.12345678901234567"] * (seed % 5 == 0)
    chosen = rng.choice(words[: rng.integers(1, len(words) + 1)], rng.integers(1, 200))
    text = "".join(word + rng.choice([" ", "   ", "\n", "\t"]) for word in chosen)
    assert scan_numbers(text.strip()).tolist() == list(map(float, chosen))


@pytest.mark.parametrize("bad", ["1,5", "12a", "a12", "é", "1.2.3", "1-2", "\x07", "E"])
def test_anything_else_is_refused(bad):
    with pytest.raises(ValueError, match=r"."):
        scan_numbers(f"1 2.5 {bad} 4 2.5")
