import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from installer import bootstrap
from tests.support import ROOT


class Checkout:
    """A checkout with a real .venv, and a stand-in for pip that writes the .pth file as hatchling does."""

    def __init__(self, root, monkeypatch):
        self.root, self.venv = root, root / ".venv"
        self.python = self.venv / bootstrap.PYTHON.relative_to(bootstrap.VENV)
        self.packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(self.venv)}))
        self.pth = self.packages / "_editable_impl_chinook_desktop.pth"
        self.calls = []
        (root / "engine").mkdir(parents=True)
        for name in ("pyproject.toml", "top.py", "engine/inner.py"):
            (root / name).touch()
        for name, value in {"ROOT": root, "VENV": self.venv, "PYTHON": self.python, "call": self.call}.items():
            monkeypatch.setattr(bootstrap, name, value)

    def call(self, program, *arguments):
        self.calls.append(arguments[1])
        if self.calls[-1] == "venv":
            venv.main([*map(str, arguments[2:]), "--without-pip"])
            (self.packages / "pip.py").touch()
        elif self.calls[-1] == "pip":
            self.pip_install()
        return 0

    def pip_install(self):
        self.pth.write_text(f"{self.root}\n{self.root / 'engine'}", encoding="utf-8")

    def assert_imports(self):
        assert self.pth.read_bytes().isascii()
        for locale in ({}, {"LC_ALL": "C"}):
            subprocess.run([self.python, "-I", "-c", "import top, inner"], env=os.environ | locale, check=True)


@pytest.fixture
def checkout(request, tmp_path, monkeypatch):
    name = getattr(request, "param", "plain")
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        pytest.skip("this locale cannot name such a folder")
    checkout = Checkout(tmp_path / name, monkeypatch)
    bootstrap.install()
    assert checkout.calls == ["venv", "pip"]
    checkout.calls.clear()
    return checkout


@pytest.mark.parametrize("checkout", ["plain", "René", "Ángel O'Łuk", "鮭 🐟"], indirect=True)
def test_the_checkout_can_be_imported_whatever_its_path_and_the_locale(checkout):
    checkout.assert_imports()


@pytest.mark.parametrize("checkout", ["Ángel"], indirect=True)
def test_a_pip_install_by_hand_is_repaired_without_a_rebuild(checkout):
    checkout.pip_install()
    bootstrap.install()
    assert checkout.calls == []
    checkout.assert_imports()


@pytest.mark.parametrize("checkout", ["René"], indirect=True)
def test_a_pth_file_that_points_outside_the_checkout_is_made_readable_too(checkout):
    elsewhere = checkout.root.with_name("Zoé's")
    shutil.copytree(checkout.root / "engine", elsewhere)
    checkout.pth.write_text(f"{checkout.root}\n{elsewhere}\n", encoding="utf-8")
    bootstrap.repair_pth()
    assert checkout.pth.read_bytes().isascii()
    subprocess.run([checkout.python, "-I", "-c", "import top, inner"], check=True)


@pytest.mark.parametrize("checkout", ["René"], indirect=True)
def test_ci_installs_its_linters_without_undoing_the_repair(checkout):
    script = (ROOT / ".ci/run").read_text(encoding="utf-8")
    assert "bootstrap.py lint" in script and "pip install" not in script
    assert bootstrap.lint() == 0
    assert checkout.calls[:4] == ["pip", "ruff", "ruff", "mypy"] and "lint_imports" in checkout.calls[4]
    checkout.assert_imports()


def uninstall_python(checkout):
    if checkout.python.is_symlink():
        checkout.python.unlink()
        checkout.python.symlink_to(checkout.root / "gone")
    else:  # Windows: a launcher that looks for Python where pyvenv.cfg says
        (checkout.venv / "pyvenv.cfg").write_text(f"home = C:\\gone\nversion = {sys.version.split()[0]}\n")


def upgrade_python_in_place(checkout):
    settings = checkout.venv / "pyvenv.cfg"
    settings.write_bytes(settings.read_bytes().replace(f"version = 3.{sys.version_info[1]}".encode(), b"version = 3.1"))


def interrupt_the_first_run(checkout):
    (checkout.packages / "pip.py").unlink()


def lose_the_settings(checkout):
    (checkout.venv / "pyvenv.cfg").unlink()


@pytest.mark.parametrize(
    "damage", [uninstall_python, upgrade_python_in_place, interrupt_the_first_run, lose_the_settings]
)
def test_a_venv_that_no_longer_works_is_rebuilt_from_nothing(checkout, damage, capsys):
    bootstrap.install("test")
    checkout.calls.clear()
    damage(checkout)
    bootstrap.install()
    assert "Rebuilding .venv" in capsys.readouterr().out
    bootstrap.install("test")
    assert checkout.calls == ["venv", "pip", "pip"]
    checkout.assert_imports()


def test_an_old_python_can_read_the_script_and_so_be_told_that_it_is_too_old():
    ast.parse((ROOT / "installer/bootstrap.py").read_bytes(), feature_version=(3, 6))


def test_a_working_venv_is_kept_when_the_requirements_change(checkout):
    (checkout.root / "pyproject.toml").write_text("# changed")
    bootstrap.install()
    bootstrap.install()
    assert checkout.calls == ["pip"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")
def test_a_user_without_root_gets_the_exact_install_line(monkeypatch):
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match=r"sudo apt-get install -y libabsent1$"):
        bootstrap.system_libraries({"libc.so.6": ("libc6", "glibc"), "libabsent.so.1": ("libabsent1", "absent")})


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_runs_the_example_and_says_where(monkeypatch, tmp_path, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(bootstrap, "install", lambda: None)
    monkeypatch.setattr(bootstrap, "PYTHON", sys.executable)
    monkeypatch.setattr(bootstrap, "EXAMPLE", tmp_path)
    assert bootstrap.run() == 0
    assert str(tmp_path / "results") in capsys.readouterr().out
    assert (tmp_path / "results/mdl-base-period/ALD.MDL").is_file()
