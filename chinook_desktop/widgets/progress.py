"""A worker's progress bar and Cancel button, shown only once the work has taken a moment."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from chinook_desktop.widgets.basics import button, label, row
from chinook_desktop.widgets.worker import Worker


class Progress(QWidget):
    cancelled = Signal()

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self._text, self._bar = label(wrap=False), QProgressBar()
        self._bar.setFixedWidth(90)
        self._bar.setTextVisible(False)
        self.setLayout(row(self._text, self._bar, button("Cancel", self._cancel, "cancel")))
        self._delay = QTimer(self, singleShot=True, interval=250)
        self._delay.timeout.connect(self.show)
        worker.busy_changed.connect(self._set_busy)
        worker.progressed.connect(self._advance)
        self.hide()

    def _cancel(self) -> None:
        self._worker.cancel()
        self.cancelled.emit()

    def _set_busy(self, busy: bool) -> None:
        if busy:
            self._delay.start()
        else:
            self._delay.stop()
            self.hide()

    def _advance(self, share: float, text: str) -> None:
        self._text.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, 220))
        self._bar.setMaximum(100 if share else 0)
        self._bar.setValue(int(share * 100))
