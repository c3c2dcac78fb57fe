"""Run the installer and uninstaller, silently, on stand-in programs in a Wine prefix of their own.

They are compiled for 64 bits here, so that Wine's 32-bit half is not needed.
"""

import contextlib
import os
import shutil
import subprocess
import time

import pytest

from installer import build

pytestmark = pytest.mark.skipif(not os.environ.get("CHINOOK_TEST_WINE"), reason="slow; set CHINOOK_TEST_WINE=1")

FAILED, RUNNING = 2, 3
KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\ChinookDesktop"
PROGRAMS = ["chinook.exe", "chinook-desktop.exe"]
WAIT = r"""
FileOpen $0 C:\running w
FileClose $0
Sleep 100
IfFileExists C:\running -1
"""
HOLD_A_LIBRARY = r'FileOpen $1 "C:\app\_internal\a.dll" r' + WAIT
SET_KEY_RIGHTS = rf"""
System::Call 'advapi32::RegCreateKeyExW(p 0x80000001, w "{KEY}", i 0, p 0, i 0, i 0x40000, p 0, *p .r0, p 0)'
StrCpy $2 "D:(A;;RIGHTS;;;WD)"
System::Call 'advapi32::ConvertStringSecurityDescriptorToSecurityDescriptorW(w r2, i 1, *p .r1, p 0)'
System::Call 'advapi32::RegSetKeySecurity(p r0, i 4, p r1) i .r3'
SetErrorLevel $3
"""


class Wine:
    def __init__(self, scratch):
        self.scratch, self.drive = scratch, scratch / "prefix/drive_c"
        self.folder = self.drive / "app"
        self.environment = os.environ | {
            "WINEPREFIX": str(scratch / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        }
        self.makensis = scratch / "makensis"
        self.makensis.write_text('#!/bin/sh\nexec makensis "-XTarget amd64-unicode" "$@"\n')
        self.makensis.chmod(0o755)
        payload = scratch / "payload"
        (payload / "_internal").mkdir(parents=True)
        for name in ("NOTICES.txt", "_internal/a.dll", "_internal/é $b.txt"):
            (payload / name).write_text("text")
        for name in PROGRAMS:
            shutil.copy(self.compile(WAIT), payload / name)
        build.make_installer(str(self.makensis), payload, scratch / "chinook-setup.exe")
        self.run("wineboot", "-i")
        self.shortcut = next(self.drive.glob("users/*/AppData/Roaming/**/Start Menu/Programs")) / "Chinook Desktop.lnk"

    def compile(self, code):
        script, program = self.scratch / "tool.nsi", self.scratch / "tool.exe"
        script.write_text(f'OutFile "{program}"\nSilentInstall silent\nSection\n{code}\nSectionEnd')
        subprocess.run([self.makensis, "-V1", script], check=True)
        return program

    def start(self, *command):
        quiet = subprocess.DEVNULL
        return subprocess.Popen(["wine", *command], env=self.environment, stdout=quiet, stderr=quiet)

    def run(self, *command):
        return self.start(*command).wait(120)

    def install(self):
        return self.run(self.scratch / "chinook-setup.exe", "/S", r"/D=C:\app")

    def uninstall(self):
        return self.run(self.folder / "Uninstall.exe", "/S", r"_?=C:\app")

    def listed(self):
        return self.run("reg", "query", rf"HKCU\{KEY}") == 0

    def files(self):
        return {path.name for path in self.folder.rglob("*") if path.is_file()}

    @contextlib.contextmanager
    def running(self, program):
        process, flag = self.start(program), self.drive / "running"
        while not flag.exists():
            assert process.poll() is None
            time.sleep(0.05)
        try:
            yield
        finally:
            flag.unlink()
            process.wait(30)

    @contextlib.contextmanager
    def protected_key(self):
        assert self.run(self.compile(SET_KEY_RIGHTS.replace("RIGHTS", "RCWD"))) == 0
        try:
            yield
        finally:
            self.run(self.compile(SET_KEY_RIGHTS.replace("RIGHTS", "KA")))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return Wine(tmp_path_factory.mktemp("wine"))


@pytest.fixture
def wine(prefix):
    shutil.rmtree(prefix.folder, ignore_errors=True)
    assert prefix.install() == 0
    return prefix


def test_it_upgrades_then_uninstalls_all_but_the_users_files(wine):
    (wine.folder / "_internal/mine.txt").touch()
    assert wine.install() == 0
    assert wine.listed() and wine.shortcut.is_file()
    assert [wine.uninstall(), wine.uninstall()] == [0, 0]
    assert wine.files() == {"mine.txt", "Uninstall.exe"}
    assert not wine.listed() and not wine.shortcut.exists()


@pytest.mark.parametrize("program", PROGRAMS)
def test_nothing_changes_while_a_program_is_running(wine, program):
    before = wine.files()
    with wine.running(wine.folder / program):
        assert [wine.install(), wine.uninstall()] == [RUNNING, RUNNING]
    assert wine.files() == before


def test_a_file_that_cannot_be_deleted_or_replaced_is_a_failure(wine):
    with wine.running(wine.compile(HOLD_A_LIBRARY)):
        assert [wine.uninstall(), wine.install()] == [FAILED, FAILED]
        assert wine.listed()
        (wine.folder / "Uninstall.exe").unlink()  # so that the installer goes straight to copying
        assert wine.install() == FAILED
    assert wine.install() == 0


def test_an_earlier_uninstaller_that_cannot_run_is_a_failure(wine):
    (wine.folder / "Uninstall.exe").write_text("damaged")
    assert wine.install() == FAILED


def test_a_shortcut_that_cannot_be_made_is_a_failure(wine):
    assert wine.uninstall() == 0
    wine.shortcut.mkdir()
    status = wine.install()
    wine.shortcut.rmdir()
    assert status == FAILED


def test_a_registry_entry_that_cannot_be_changed_is_a_failure(wine):
    with wine.protected_key():
        assert wine.uninstall() == FAILED
        (wine.folder / "Uninstall.exe").unlink()
        assert wine.install() == FAILED
        assert wine.shortcut.is_file()  # it got as far as the registry
