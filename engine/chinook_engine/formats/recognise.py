"""Tell what a file is from what it holds, whatever its name."""

import re

from chinook_engine.formats.out_report import is_report
from chinook_engine.formats.text import Document, extension

_NUMBER = r"[-+]?[0-9.]++(?:,[0-9]++)?(?:[eE][-+]?[0-9]++)?"
_GAP = r"[ \t,;]+"
_END = r'[ \t,;"]*\n'

_SIGNS = {
    "mdl": rf'[^\n]*\n[ "]*MODEL{_END}',
    "stk": rf'[ "]*[A-Z][\w-]*{_END}(?: *{_NUMBER}(?:{_GAP}{_NUMBER}){{3}}{_END}){{4}}',
    "bse": r" *[0-9]+\n *[0-9]\n *[0-9]+\n *[0-9]{4}\n *[0-9]\n *[A-Z]",
    "cfile": rf'[ "]*\w+{_END}(?:[ "]*[0-9][0-9,. ]{{0,20}}{_END}){{5}}[^\n]*[A-Z]',
    "hrj": rf" *[0-9]{{2,4}}{_GAP}0{_GAP}[0-9]\b[^\n]*\n *[0-9]{{2,4}}{_GAP}1{_GAP}[0-9]\b",
}
_EXTENSIONS = {"MDL": "mdl", "HRJ": "hrj", "STK": "stk", "BSE": "bse", "TOML": "recipe", "OUT": "out"}


def recognise(document: Document) -> str:
    """The kind of file. One too damaged to tell is taken at its extension, so that its reader names the fault."""
    if document.is_workbook:
        return "table"
    if is_report(document):
        return "out"
    if re.search(r"^format *= *[0-9]", document.text[:5000], re.MULTILINE):
        return "recipe"
    lines = (line.rstrip(" \t,;")[:400] for line in document.text[:30_000].split("\n"))
    head = "".join(f"{line}\n" for line in lines if line)[:6000]
    for kind, sign in _SIGNS.items():
        if re.match(sign, head, re.IGNORECASE):
            return kind
    return _EXTENSIONS.get(extension(document.path), "table")
