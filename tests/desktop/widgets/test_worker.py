"""Work that outlives its tab."""

import threading

from PySide6.QtCore import QObject
from shiboken6 import delete

from chinook_desktop.widgets.worker import Worker


def test_a_task_may_report_and_finish_after_its_worker_is_deleted(qtbot):
    owner, deleted, ended, delivered = QObject(), threading.Event(), threading.Event(), []

    def task(job):
        deleted.wait(10)
        job.progress(1, 2, "Half")
        ended.set()

    Worker(owner).start(task, delivered.append)
    delete(owner)
    deleted.set()
    qtbot.waitUntil(ended.is_set)
    qtbot.wait(50)
    assert delivered == []
