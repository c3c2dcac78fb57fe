"""Check a typed name against those that a column knows."""

import difflib
from collections.abc import Collection, Sequence

from chinook_engine.values.errors import InputError, excerpt
from chinook_engine.values.fisheries import name_key


class NewName(InputError):
    """A name that is taken only once the user confirms that it is meant as a new one."""

    def __init__(self, problem: str, name: str, noun: str) -> None:
        super().__init__(problem)
        self.name, self.question = name, f"Add {name} as a new {noun}"


def known_name(typed: str, names: Sequence[str], noun: str, confirmed: Collection[str] | None) -> str:
    """The name as it is spelled among `names`. With `confirmed` as None, there can be no new ones."""
    spellings, key = {name_key(name): name for name in names}, name_key(typed)
    if key in spellings or key in (confirmed or ()):
        return spellings.get(key, key)
    near = [each for each in spellings if each.startswith(key)][:3] or difflib.get_close_matches(key, spellings, 3, 0.7)
    advice = f"Did you mean {' or '.join(spellings[each] for each in near)}? " * bool(near)
    problem = f"{excerpt(typed.strip())} is not a known {noun}. {advice}Alt+Down in the cell lists them."
    raise InputError(problem) if confirmed is None else NewName(problem, key, noun)
