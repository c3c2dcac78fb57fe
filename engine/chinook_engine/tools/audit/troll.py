"""What the checks of FPA and SPFI files share."""

from chinook_engine.tools.policy.front import (
    PRESETS,
    FisheryChoice,
    base_period,
    columns_of,
)
from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.years import format_years

CHOICES = [FisheryChoice(preset) for preset in PRESETS]  # type: ignore[arg-type]


def fishery_of(spfi: SpfiTable) -> FisheryChoice | None:
    return next(
        (choice for choice in CHOICES if len(spfi.strata) in (len(PRESETS[choice.preset]), len(columns_of(choice)))),
        None,
    )


def base_years(spfi: SpfiTable) -> tuple[int, ...]:
    return own.years if (own := base_period(spfi)) else BASE_YEARS


def base_in_words(years: tuple[int, ...]) -> str:
    return "" if years == BASE_YEARS else f", with a {format_years(years)} base"
