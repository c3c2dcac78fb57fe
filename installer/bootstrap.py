"""Set up Chinook Desktop from a checkout with nothing but Python, then run it or test it.

python installer/bootstrap.py run     install into .venv and open the example
python installer/bootstrap.py test    install into .venv and run the tests; more arguments go to pytest
python installer/bootstrap.py build   install into .venv and build the installer and portable zip in dist
python installer/bootstrap.py lint    install into .venv and check style, types and import rules
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXAMPLE = ROOT / "example"

# What Qt needs from a Linux system, as library: (Debian package, Fedora package).
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libSM.so.6": ("libsm6", "libSM"),
}


def call(*command: "str | Path") -> int:
    return subprocess.run([str(part) for part in command], cwd=ROOT, check=False).returncode


def _ascii_line(line: str, site_packages: Path) -> str:
    """A line of a .pth file that names the same folder in ASCII."""
    if line.isascii():
        return line
    if Path(line).is_relative_to(ROOT):
        relative = os.path.relpath(line, site_packages)
        if relative.isascii():
            return relative
    return f"import sys; sys.path.append({line!a})"


def repair_pth() -> None:
    """Rewrite the editable install's .pth file in ASCII, which reads the same in every locale.

    It is written in UTF-8, but Python 3.11 and 3.12 read it in the locale's encoding. With an accent in the path they
    lose the checkout, or fail to start at all, so .venv's own Python cannot be the one to do this.
    """
    for site_packages in (VENV / "Lib" / "site-packages", *VENV.glob("lib/*/site-packages")):
        for pth in site_packages.glob("*chinook*.pth"):
            text = pth.read_text(encoding="utf-8", errors="surrogateescape")
            if not text.isascii():
                lines = [_ascii_line(line, site_packages) for line in text.split("\n")]
                pth.write_text("\n".join(lines), encoding="ascii")


def venv_works() -> bool:
    """Whether .venv's Python starts, has pip, and is still the version that its packages were installed for."""
    probe = [str(PYTHON), "-I", "-c", "import pip, sys; print('%d.%d' % sys.version_info[:2])"]
    try:
        settings = (VENV / "pyvenv.cfg").read_bytes()
        done = subprocess.run(probe, capture_output=True, check=False)
    except OSError:
        return False
    made_for = re.search(rb"^version\w* *= *(\d+\.\d+)", settings, re.MULTILINE)
    return done.returncode == 0 and made_for is not None and made_for[1] in done.stdout.split()


def make_venv() -> None:
    """Make an empty .venv, in place of any that is there."""
    # This script may be running on the very .venv that is about to be cleared.
    python = getattr(sys, "_base_executable", sys.executable)
    if call(python, "-m", "venv", "--clear", VENV.resolve()):
        if os.name == "nt":
            sys.exit("Python could not make .venv. Close any program that uses it, delete it, then run this again.")
        sys.exit("Python could not make .venv. On Debian or Ubuntu: sudo apt-get install -y python3-venv")


def install(extra: str = "") -> None:
    """Make .venv and install into it, unless it works and that was done for this pyproject.toml in this place."""
    repair_pth()  # pip may have been run by hand since the last time
    if not venv_works():
        if VENV.exists():
            print("Rebuilding .venv: its Python has been removed or changed, or it is incomplete.", flush=True)
        make_venv()
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. The first time takes a few minutes.", flush=True)
    status = call(
        PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".[{extra}]" if extra else "."
    )
    repair_pth()
    if status:
        sys.exit("The install failed. Check the network or proxy settings, then run this again.")
    stamp.write_text(wanted)


def _loads(library: str) -> bool:
    probe = [sys.executable, "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", library]
    return subprocess.run(probe, capture_output=True, check=False).returncode == 0


def install_line(packages: "list[tuple[str, str]]") -> "list[str]":
    if shutil.which("dnf") and not shutil.which("apt-get"):
        return ["dnf", "install", "-y", *dict.fromkeys(fedora for _, fedora in packages)]
    return ["apt-get", "install", "-y", *(debian for debian, _ in packages)]


def system_libraries(libraries: "dict[str, tuple[str, str]]") -> None:
    """On Linux, install what Qt lacks when running as root; otherwise print the line that does."""
    if sys.platform != "linux":
        return
    missing = [packages for library, packages in libraries.items() if not _loads(library)]
    if not missing:
        return
    command = install_line(missing)
    if os.geteuid() == 0 and shutil.which(command[0]):
        if command[0] == "apt-get":
            call("apt-get", "update", "-qq")
        if call(*command) == 0:
            return
    sys.exit("Qt needs some system libraries. Install them, then run this again:\n\n    sudo " + " ".join(command))


def run() -> int:
    install()
    chinook = (PYTHON, "-m", "chinook_engine.cli")
    recipe = EXAMPLE / "project.toml"
    status = 0 if recipe.exists() else call(*chinook, "example", EXAMPLE)
    if status:
        return status
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        system_libraries({**QT_LIBRARIES, **X11_LIBRARIES})
        return call(PYTHON, "-m", "chinook_desktop", recipe)
    print("There is no display, so the example runs on the command line.", flush=True)
    for each in sorted(EXAMPLE.glob("*.toml")):
        alone = ("run", each, "--out", EXAMPLE / "results" / each.stem, "--replace")
        status = call(*chinook, *(("build", each) if each == recipe else alone))
        # Status 1 is an audit that found differences, as the example's is meant to.
        if status not in (0, 1):
            return status
    print(f"\nThe example's results are in {EXAMPLE / 'results'}")
    return 0


def test(arguments: "list[str]") -> int:
    install("test")
    system_libraries(QT_LIBRARIES)
    return call(PYTHON, "-m", "pytest", "-n", str(min(os.cpu_count() or 1, 4)), "--dist", "worksteal", *arguments)


def build() -> int:
    install("build")
    system_libraries({**QT_LIBRARIES, **X11_LIBRARIES})
    return call(PYTHON, "-m", "installer.build")


def lint() -> int:
    install("lint")
    # Not through pip's launchers, which hold .venv's path in UTF-8 whatever the locale.
    return (
        call(PYTHON, "-m", "ruff", "check", ".")
        or call(PYTHON, "-m", "ruff", "format", "--check", ".")
        or call(PYTHON, "-m", "mypy")
        or call(PYTHON, "-c", "from importlinter.cli import lint_imports_command; lint_imports_command()")
    )


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (older Pythons must get this far to be told)
        sys.exit("Chinook Desktop needs Python 3.11 or later.")
    if sys.argv[1:] == ["run"]:
        return run()
    if sys.argv[1:] == ["build"]:
        return build()
    if sys.argv[1:] == ["lint"]:
        return lint()
    if sys.argv[1:2] == ["test"]:
        return test(sys.argv[2:])
    print(__doc__, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
