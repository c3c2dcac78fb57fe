"""One file's tables and plot, in a tab."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from chinook_desktop.widgets.basics import Banner, column, label
from chinook_desktop.widgets.progress import Progress
from chinook_desktop.widgets.views import ViewPanel
from chinook_desktop.widgets.worker import Worker
from chinook_engine.tools.viewer.views import file_views
from chinook_engine.values.messages import Message, texts
from chinook_engine.values.views import View


class Viewer(QWidget):
    help_topic = ("file-formats.md", "")

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path, self.title = path, path.name
        self.worker, self.panel, self.banner = Worker(self), ViewPanel(together=True), Banner()
        self.worker.failed.connect(lambda error: self.banner.say(str(error)))
        self.setLayout(
            column(
                label(str(path), bold=True), self.banner, self.panel, Progress(self.worker), grow=self.panel, margin=8
            )
        )
        self.refresh()

    @property
    def idle(self) -> bool:
        return not self.worker.busy

    def refresh(self) -> None:
        self.banner.say("")
        self.worker.start(lambda _: file_views(self.path), lambda found: self._show(*found))

    def _show(self, views: list[View], messages: list[Message]) -> None:
        self.panel.set_views(views)
        self.banner.say("\n".join(map(str, messages)), "warning" if texts(messages, "warning") else "prompt")

    def shut_down(self) -> None:
        self.worker.shut_down()
