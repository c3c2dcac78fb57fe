"""Where the out-of-base step cannot be trusted to carry a brood from its own size limits to the base period's."""

import contextlib
from collections.abc import Iterator

import numpy as np

from chinook_engine.formats.recipe import parse_toml
from chinook_engine.running.provenance import written_as
from chinook_engine.tools.mdl.inputs import MdlInputs
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.regulations import STARTS

STRETCH = 10
"""Catch scaled up by more than this for a size limit rests on too few fish of legal size."""


def _wg4_start(inputs: MdlInputs) -> str | None:
    """The regulations that the WG4 Builder started from, if it wrote the table and its report is beside it."""
    if (table := inputs.recipe.out_of_base.wg4) and (written := written_as(table.path, inputs.job)):
        with contextlib.suppress(InputError):
            return parse_toml(written.recipe, table.path).get("start", "constant")
    return None


def size_limit_checks(inputs: MdlInputs) -> Iterator[Message]:
    own, base = 1 - inputs.rules.pnv, 1 - inputs.base_rules.pnv
    adjusted, caught = inputs.indices.marked[:, None, None], inputs.observed.catch > 0

    def named(cells: Array) -> str:
        places = np.argwhere((cells & adjusted).any(axis=0).T)
        return listing(f"{inputs.fisheries[f]} at age {inputs.broods.ages[row]}" for f, row in places)

    if none_legal := named((own <= 0) & (base > 0) & caught.any(axis=1, keepdims=True)):
        yield warning(
            f"No fish was of legal size in {none_legal}, though some were in the base period. So that catch cannot be "
            "scaled to the base period's size limit: it is scaled by the index alone, and is probably too low.",
            "out_of_base.broods",
        )
    if stretched := named(caught & (own > 0) & (base > STRETCH * own)):
        yield warning(
            f"So few fish were of legal size in {stretched} that the base period's size limit raises the catch more "
            f"than {STRETCH} times. Check the PNV.",
            "out_of_base.broods",
        )
    ours = inputs.recipe.regulations.start
    if (theirs := _wg4_start(inputs)) in STARTS and theirs != ours:
        yield warning(
            f"The WG4 table was built on other regulations ({theirs}) than this recipe starts from ({ours}), so "
            "changes "
            "of size limit are counted twice or not at all. Give both the same start.",
            "out_of_base.wg4",
        )
