"""Which file of one folder goes with which of another."""

from collections import Counter
from collections.abc import Sequence

from chinook_engine.tools.audit.inventory import Item, holding, kind_in_words, of_kind
from chinook_engine.tools.audit.naming import mdl_files
from chinook_engine.tools.audit.troll import fishery_of
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recoveries import Mdl

Pair = tuple[Item[object] | None, Item[object] | None]
_ONE_A_RUN = ("stk", "spfi", "opt", "evo", "cei", "cnr", "enh", "idl", "mat", "fp", "model fcs")


def _name(item: Item[object]) -> str:
    if isinstance(item.content, SpfiTable) and (fishery := fishery_of(item.content)):
        return fishery.preset.upper()
    return f"fishery {item.content.fishery}" if isinstance(item.content, Fpa) else item.path.name.upper()


def _names(items: Sequence[Item[object]], kind: str) -> list[str]:
    if kind == "mdl":
        return [file.stock for file in mdl_files(holding(items, Mdl))]
    return list(map(_name, items))


def paired(sides: Sequence[Sequence[Item[object]]], kinds: Sequence[str]) -> dict[str, Pair]:
    """By stock, by fishery, as the only one of its kind, or by name. Where either side has two alike, by path."""
    keyed: tuple[dict[str, Item[object]], ...] = ({}, {})
    for kind in kinds:
        own = [of_kind(items, kind) for items in sides]
        alone = kind in _ONE_A_RUN and all(len(items) == 1 for items in own)
        names = [[""] if alone else _names(items, kind) for items in own]
        twice = {name for each in names for name, count in Counter(each).items() if count > 1}
        for side, items, each in zip(keyed, own, names, strict=True):
            for item, name in zip(items, each, strict=True):
                side[f"{kind_in_words(kind)} {item.name if name in twice else name}".strip()] = item
    first, second = keyed
    return {key: (first.get(key), second.get(key)) for key in first | second}
