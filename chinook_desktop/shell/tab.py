"""What the main window asks of whatever is in a tab."""

from typing import Protocol


class Tab(Protocol):
    @property
    def idle(self) -> bool: ...

    @property
    def help_topic(self) -> tuple[str, str]:
        """A page of the manual, and a heading on it."""

    def refresh(self) -> None: ...

    def shut_down(self) -> None: ...
