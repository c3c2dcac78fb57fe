"""Collect the licences of everything that the frozen build contains."""

import re
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

HEADING = """Chinook Desktop: third-party notices

Methods and default tables follow the published work of the Pacific Salmon Commission's Chinook Technical Committee.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). Their source is at https://code.qt.io. They are separate libraries in
the _internal folder, and you may replace them with other builds.
"""


def _needed(name: str, found: dict[str, metadata.Distribution]) -> None:
    try:
        distribution = metadata.distribution(name)
    except metadata.PackageNotFoundError:  # needed only on another system
        return
    if found.setdefault(distribution.name.lower(), distribution) is distribution:
        for requirement in distribution.requires or ():
            if "extra" not in requirement.partition(";")[2]:
                _needed(re.split(r"[^\w.-]", requirement)[0], found)


def notices() -> str:
    found: dict[str, metadata.Distribution] = {}
    _needed("chinook-desktop", found)
    del found["chinook-desktop"]
    python = [Path(folder, "LICENSE.txt") for folder in (sys.base_prefix, sysconfig.get_path("stdlib"))]
    parts = [
        HEADING,
        f"Python {sys.version.split()[0]}\n" + next((p.read_text("utf-8") for p in python if p.exists()), "PSF-2.0"),
    ]
    for _, each in sorted(found.items()):
        files = [
            file
            for file in each.files or ()
            if re.search(r"dist-info/.*(LICEN[CS]E|COPYING|NOTICE)", str(file), re.IGNORECASE)
        ]
        terms = each.metadata.get_all("License-Expression") or each.metadata.get_all("License") or [""]
        texts = [Path(str(file.locate())).read_text("utf-8", "replace") for file in files]
        parts.append(
            "\n\n".join([f"{each.name} {each.version}: {terms[0].splitlines()[0] if terms[0] else ''}", *texts])
        )
    return f"\n\n{'=' * 79}\n".join(parts)
