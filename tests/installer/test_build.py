import re

import pytest

from installer import build
from installer.notices import notices
from tests.support import ROOT


@pytest.fixture
def payload(tmp_path):
    (tmp_path / "app/_internal").mkdir(parents=True)
    for name in ("NOTICES.txt", "chinook.exe", "_internal/a.dll"):
        (tmp_path / "app" / name).write_text(name)
    return tmp_path / "app"


@pytest.mark.skipif(not build.find_makensis(), reason="NSIS is not installed")
def test_the_installer_script_compiles_without_warnings_and_asks_for_no_administrator(payload, tmp_path):
    build.make_installer(build.find_makensis(), payload, tmp_path / "chinook-setup.exe")
    assert b'level="asInvoker"' in (tmp_path / "chinook-setup.exe").read_bytes()


def test_the_uninstaller_removes_only_what_was_installed(payload):
    assert build.removal_script(payload).splitlines()[0] == '!insertmacro Remove "$INSTDIR\\_internal\\a.dll"'
    assert build.removal_script(payload).splitlines()[3:] == ['RMDir "$INSTDIR\\_internal"']


@pytest.mark.parametrize("section", ["Section", 'Section "Uninstall"'])
def test_the_installer_script_looks_for_running_programs_first_and_checks_every_change(section):
    """What the script then does is in test_setup_under_wine.py."""
    script = (ROOT / "installer/chinook.nsi").read_text(encoding="utf-8")
    body = script.partition(f"\n{section}\n")[2].partition("SectionEnd")[0]
    assert body.split()[:2] == ["!insertmacro", "WaitUntilBothClosed"]
    unchecked = None
    for line in map(str.strip, body.splitlines()):
        if re.match(r"File |Write|Create|Delete|SetOutPath|ExecWait", line):
            unchecked = line
        elif line.startswith("!insertmacro Fail") or line == "${If} ${Errors}":
            unchecked = None
        assert not (unchecked and line == "ClearErrors"), unchecked
    assert not unchecked


def test_the_notices_cover_the_libraries():
    assert all(
        word in notices() for word in ("Lesser General Public", "numpy ", "statsmodels ", "scipy ", "pyqtgraph ")
    )


def test_every_link_in_the_manual_leads_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.is_file(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
