"""A list of numbers in one cell, where a comma may part them, group thousands or be the decimal mark."""

import random

import pytest

from chinook_engine.formats.tables import parse_cell
from chinook_engine.tools.simulator.recipe import SimulateRecipe
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import spec_at

AMOUNTS, WHOLE = (spec_at(SimulateRecipe, name) for name in ("budget.tagged", "design.scenarios"))


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("50,000, 100,000, 200,000", (50_000, 100_000, 200_000)),
        ("50,000; 125,500", (50_000, 125_500)),
        ("400,000", (400_000,)),
        ("50000,100000", (50_000, 100_000)),
        ("0.1,0.2, 0.4", (0.1, 0.2, 0.4)),
        ("0,1; 0,2", (0.1, 0.2)),
        ("0,05, 0,1", (0.05, 0.1)),
        ("10%, 20%,", (0.1, 0.2)),
    ],
)
def test_lists_as_people_type_them(text, numbers):
    assert parse_cell(text, AMOUNTS) == numbers


def test_what_could_be_one_number_or_two_is_refused_but_whole_numbers_stay_a_list():
    with pytest.raises(InputError, match="one number or several"):
        parse_cell("125,500", AMOUNTS)
    assert parse_cell("1,2", WHOLE) == (1, 2)


def test_any_list_reads_back_as_the_tables_show_it():
    rng = random.Random(1)
    for _ in range(300):
        numbers = tuple(rng.randrange(10 ** rng.randint(1, 8)) for _ in range(rng.randint(2, 5)))
        assert parse_cell(rng.choice([", ", "; ", ";"]).join(f"{n:,}" for n in numbers), AMOUNTS) == numbers
