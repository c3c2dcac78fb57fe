"""Freeze the application, check it, and pack it as a zip and an installer.

Run it with `python installer/bootstrap.py build`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from chinook_engine import __version__
from installer.notices import notices

ROOT = Path(__file__).resolve().parent.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
FROZEN = DIST / "chinook-desktop"


def freeze() -> None:
    options = ["--noconfirm", "--log-level", "WARN", "--distpath", str(DIST), "--workpath", str(BUILD)]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", *options, str(ROOT / "installer" / "chinook.spec")], check=True
    )
    (FROZEN / "NOTICES.txt").write_text(notices(), encoding="utf-8-sig", newline="\r\n")


def check(programs: Path) -> None:
    """With no Python on the path: run every example recipe, then open the window on one."""
    with tempfile.TemporaryDirectory() as scratch:
        environment = {
            name: value for name, value in os.environ.items() if not name.upper().startswith(("PYTHON", "VIRTUAL_ENV"))
        }
        environment |= {"PATH": os.environ.get("SYSTEMROOT", scratch), "CHINOOK_DESKTOP_HOME": scratch}
        if sys.platform == "linux" and "DISPLAY" not in environment:
            environment["QT_QPA_PLATFORM"] = "offscreen"

        def run(program: str, *arguments: str | Path, worst: int = 0) -> None:
            command = [str(programs / (program + ".exe" * (os.name == "nt"))), *map(str, arguments)]
            done = subprocess.run(command, env=environment, cwd=scratch, capture_output=True, timeout=600, check=False)
            if not 0 <= done.returncode <= worst or b"Traceback" in done.stderr:
                sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")

        example = Path(scratch, "exemple à l'essai")
        run("chinook", "example", example)
        for recipe in sorted(example.glob("*.toml")):
            run("chinook", "run", recipe, "--out", Path(scratch, recipe.stem), worst=1)
        run("chinook", "build", example / "project.toml", "--report")
        BUILD.mkdir(exist_ok=True)
        run(
            "chinook-desktop",
            example / "project.toml",
            example / "mdl-base-period.toml",
            "--screenshot",
            BUILD / "window.png",
        )
    print(f"{programs} ran the example and opened the window (see {BUILD / 'window.png'}).")


def removal_script(folder: Path) -> str:
    """NSIS lines that delete exactly these files (Remove is in chinook.nsi), then each folder that is left empty."""
    paths = sorted(folder.rglob("*"), key=lambda path: (path.is_dir(), -len(path.parts), path))
    names = ("\\".join(path.relative_to(folder).parts).replace("$", "$$") for path in paths)
    return "".join(
        f'{"RMDir" if path.is_dir() else "!insertmacro Remove"} "$INSTDIR\\{name}"\n'
        for path, name in zip(paths, names, strict=True)
    )


def find_makensis() -> str | None:
    return shutil.which("makensis") or shutil.which(
        "makensis", path=str(Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS"))
    )


def make_installer(makensis: str, folder: Path, output: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        removal = Path(scratch, "remove.nsh")
        removal.write_text(removal_script(folder), encoding="utf-8-sig")
        values = {"VERSION": __version__, "FILES": folder / "*", "NOTICES": folder / "NOTICES.txt", "REMOVE": removal}
        values |= {"ICON": ROOT / "resources" / "icon.ico", "OUTPUT": output}
        defines = [f"-D{name}={value}" for name, value in values.items()]
        subprocess.run([makensis, "-V2", "-WX", *defines, str(ROOT / "installer" / "chinook.nsi")], check=True)


def main() -> None:
    freeze()
    check(FROZEN)
    name = f"chinook-desktop-{__version__}"
    print(
        shutil.make_archive(
            str(DIST / f"{name}-{'windows' if os.name == 'nt' else sys.platform}"), "zip", DIST, FROZEN.name
        )
    )
    if not (makensis := find_makensis()):
        sys.exit("The zip is built, but the installer needs NSIS (makensis). Install it and run this again.")
    # Off Windows the payload is not a Windows program, so this only proves that the script compiles.
    output = DIST / f"{name}-setup.exe" if os.name == "nt" else BUILD / "script-check.exe"
    make_installer(makensis, FROZEN, output)
    print(output)


if __name__ == "__main__":
    main()
