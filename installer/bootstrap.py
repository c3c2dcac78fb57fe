"""Set up Chinook Desktop from a checkout with nothing but Python, then run it or test it.

python installer/bootstrap.py run     install into .venv and open the example
python installer/bootstrap.py test    install into .venv and run the tests; more arguments go to pytest
python installer/bootstrap.py build   install into .venv and build the installer and portable zip in dist
"""

import hashlib
import os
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


def install(extra: str = "") -> None:
    """Make .venv and install into it, unless that was done for this pyproject.toml in this place."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. The first time takes a few minutes.", flush=True)
    if call(sys.executable, "-m", "venv", VENV):
        sys.exit("Python could not make .venv. On Debian or Ubuntu: sudo apt-get install -y python3-venv")
    if call(
        PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f".[{extra}]" if extra else "."
    ):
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
    recipe = EXAMPLE / "mdl-base-period.toml"
    if not recipe.exists() and (status := call(*chinook, "example", EXAMPLE)):
        return status
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        system_libraries({**QT_LIBRARIES, **X11_LIBRARIES})
        return call(PYTHON, "-m", "chinook_desktop", recipe)
    print("There is no display, so the example runs on the command line.", flush=True)
    for each in sorted(EXAMPLE.glob("*.toml")):
        # Status 1 is an audit that found differences, as the example's is meant to.
        if (status := call(*chinook, "run", each, "--out", EXAMPLE / "results" / each.stem, "--replace")) > 1:
            return status
    print(f"\nThe example's results are in {EXAMPLE / 'results'}")
    return 0


def test(arguments: "list[str]") -> int:
    install("test")
    system_libraries(QT_LIBRARIES)
    return call(PYTHON, "-m", "pytest", *arguments)


def build() -> int:
    install("build")
    system_libraries({**QT_LIBRARIES, **X11_LIBRARIES})
    return call(PYTHON, "-m", "installer.build")


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (older Pythons must get this far to be told)
        sys.exit("Chinook Desktop needs Python 3.11 or later.")
    if sys.argv[1:] == ["run"]:
        return run()
    if sys.argv[1:] == ["build"]:
        return build()
    if sys.argv[1:2] == ["test"]:
        return test(sys.argv[2:])
    print(__doc__, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
