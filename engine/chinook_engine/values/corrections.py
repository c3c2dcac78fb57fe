"""Results that an earlier release got wrong. Replaying one of its reports names the correction."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Correction:
    release: str
    """The first release that has it."""
    text: str

    def is_after(self, release: str) -> bool:
        return _numbers(self.release) > _numbers(release)


def _numbers(release: str) -> list[int]:
    return [int(part) for part in re.findall(r"[0-9]{1,6}", release)]


TROLL_PNV = Correction("0.2.0", "Canadian troll PNV changed in 1987, not in 1983.")
REPORTED_ENCOUNTERS = Correction("0.2.0", "Deaths from reported non-retention encounters stay in their own year.")
MEAN_MATURATION = Correction(
    "0.2.0", "An incomplete brood's mean maturation comes after dam loss and escapement edits."
)
PNV_BY_AGE = Correction("0.2.0", "PNV columns that are headed by age are read by age.")
OTHER_STOCKS = Correction("0.2.0", "Only the stock's own rows are read from a table that holds several stocks.")
BASE_YEARS_WITH_TAGS = Correction("0.2.0", "A base year with no tagged stock is left out of the Grand SPFI's mean.")
RICKER_A = Correction("0.2.0", "Escapements typed as edits give a new Ricker a, in place of the earlier BSE file's.")
VULNERABLE_COHORT = Correction(
    "0.2.0", "The Grand SPFI is fitted to the vulnerable cohort, so that size limits are not counted twice."
)
FCS_AS_THE_MODEL = Correction(
    "0.2.0", "SACE reads an FCS file as the model does: 0 is no observation, and a yearling's ages are one too low."
)
