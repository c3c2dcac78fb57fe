"""Where the manual and icons are: beside the package once installed, or at the top of a checkout."""

from pathlib import Path

_TOP = Path(__file__).resolve().parent.parent
_ROOT = _TOP / "chinook_desktop_files" if (_TOP / "chinook_desktop_files").is_dir() else _TOP

DOCS = _ROOT / "docs"
ICON = _ROOT / "resources" / "icon.png"
