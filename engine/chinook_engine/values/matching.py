"""A recipe's rows that say which stock is which."""

from dataclasses import dataclass

from chinook_engine.values.fields import about


@dataclass(frozen=True)
class Match:
    """The user's word on which stock a file is, or SKIP."""

    file: str
    stock: str | None = about(None)


@dataclass(frozen=True)
class IndicatorChoice:
    """The user's word on which indicator stock stands for a model stock."""

    stock: str = about(label="Model stock")
    indicator: str | None = None
