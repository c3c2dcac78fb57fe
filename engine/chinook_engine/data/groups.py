"""The 79 ERA fisheries by the Treaty's management regimes. ISBM fisheries named with a T are terminal."""

from chinook_engine.data.fisheries import ERA_NAMES

_REGIMES = {
    "SEAK AABM": (*range(1, 7), 17, 44),
    "NBC AABM": (8, 47),
    "WCVI AABM": (10, 11, 12, 50),
    "Canada ISBM": (
        9,
        16,
        *range(18, 25),
        *range(34, 38),
        *range(40, 44),
        45,
        46,
        48,
        49,
        51,
        52,
        *range(61, 67),
        *range(70, 75),
    ),
    "US ISBM": (13, 14, 15, *range(25, 32), 38, 39, *range(53, 61), 67, 75, 76),
    "Alaska and transboundary terminal": (7, 32, 33, 68, 69, 77),
}
ERA_GROUPS = {
    ERA_NAMES[number - 1]: f"{regime} terminal"
    if "ISBM" in regime and ERA_NAMES[number - 1].startswith("T")
    else regime
    for regime, numbers in _REGIMES.items()
    for number in numbers
}
GROUP_ORDER = tuple(
    dict.fromkeys(
        sorted(
            ERA_GROUPS.values(),
            key=lambda group: (
                list(_REGIMES).index(group if group in _REGIMES else group.removesuffix(" terminal")),
                group,
            ),
        )
    )
)
