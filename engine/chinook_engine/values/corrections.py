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
