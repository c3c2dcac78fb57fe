"""Tell what a file is from what it holds, whatever its name."""

import re
from pathlib import Path

from chinook_engine.formats.legacy_out import is_legacy_out
from chinook_engine.formats.out_report import is_report
from chinook_engine.formats.runs import is_fcs
from chinook_engine.formats.text import Document, extension

_NUMBER = r"[-+]?[0-9.]++(?:,[0-9]++)?(?:[eE][-+]?[0-9]++)?"
_GAP = r"[ \t,;]+"
_END = r'[ \t,;"]*\n'
_FIELD = r'[ "]*+[,;\t][ "]*+'
_TITLES = r'(?:[^\n]*\n){0,5}[ "]*'

_SIGNS = {
    "mdl": rf'[^\n]*\n[ "]*MODEL{_END}',
    "stk": rf'[ "]*[A-Z][\w-]*{_END}(?: *{_NUMBER}(?:{_GAP}{_NUMBER}){{3}}{_END}){{4}}',
    "bse": r" *[0-9]+\n *[0-9]\n *[0-9]+\n *[0-9]{4}\n *[0-9]\n *[A-Z]",
    "fpa": r'[ "]*[0-9]+ *[,;\t]\s*[0-9]+\b[^\n]*\n *[0-9]{4}\n *[0-9]{4}\n',
    "spfi": _TITLES + r'YEAR[ "]*[,;\t][ "]*SPFI\b',
    "stf": _TITLES + r'[A-Z]\w*"?(?:[ \t,;"]+[01](?:[.,]0+)?){5}"?\n',
    "cat": rf'{_TITLES}[12][0-9]{{3}}{_FIELD}[0-9]{{1,3}}{_FIELD}[A-Z][^,;\t\n]*+(?:{_FIELD}[0-9][0-9., ]*){{2}}"?\n',
    "cfile": rf'[ "]*\w+{_END}(?:[ "]*[0-9][0-9,. ]{{0,20}}{_END}){{5}}[^\n]*[A-Z]',
    "hrj": rf" *[0-9]{{2,4}}{_GAP}0{_GAP}[0-9]\b[^\n]*\n *[0-9]{{2,4}}{_GAP}1{_GAP}[0-9]\b",
}
_YEAR, _COUNT = r" *[12][0-9]{3}\b[^\n]*\n", r" *[0-9]{1,3}(?![0-9.])[^\n]*\n"
_MODEL_SIGNS = {
    "opt": rf"[^\n]*\n{_YEAR} *[0-9]+\b[^\n]*\n[^\n,]*\.bse\b",
    "ccc": rf'[ "]*year{_FIELD}stock{_FIELD}fishery{_FIELD}age{_FIELD}preterm catch',
    "stock ccc": r"(?=[^\n]*aeq)(?=[^\n]*cohort)(?=[^\n]*term ?run)(?=[^\n]*escape)(?:[^\n,;]*[,;]){17}",
    "model fcs": r' *[0-9]+\b[^\n]*\n[^\n]*\n[ "]*[A-Z][^\n]*\n(?:[^\n]*\n){4,12} *[0-9]{2,3} *[,;] *[01] *[,;]',
    "cei": _YEAR * 4 + _COUNT * 2,
    "evo": rf"{_YEAR * 2} *1 +0\.[0-9]+E",
    "mat": rf'{_YEAR}[ "]*[A-Z]\w*"?(?:{_GAP}[01]\.[0-9]+){{6}}\n',
}
"""The model's other files are only rows of numbers, so they go by their extensions."""
_MODEL_KINDS = ("opt", "msc", "mat", "evo", "idl", "enh", "cnr", "pnv", "fp", "cei")
_PRN = r'(?:"[^\n]*"\n|PreTerminal RT\n|Year[ 0-9]+\n)? *[12][0-9]{3}(?:[ \t]+[-0-9.]+)+\n'
_EXTENSIONS = {
    **{kind.upper(): kind for kind in _MODEL_KINDS},
    "MATAEQ": "mat",
    "MDL": "mdl",
    "HRJ": "hrj",
    "STK": "stk",
    "BSE": "bse",
    "FPA": "fpa",
    "STF": "stf",
    "CAT": "cat",
    "FCS": "fcs",
    "TOML": "recipe",
    "OUT": "legacy out",
}


def _model_kind(path: Path, head: str) -> str:
    if extension(path) == "PRN" and re.match(_PRN, head):
        return "prn"
    by_name = kind_by_extension(path)
    signs = (kind for kind, sign in _MODEL_SIGNS.items() if re.match(sign, head, re.IGNORECASE))
    return by_name if by_name in _MODEL_KINDS and head.lstrip()[:1].isdigit() else next(signs, "")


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
    if is_fcs(head):
        return "fcs"
    if kind := _model_kind(document.path, head):
        return kind
    for kind, sign in _SIGNS.items():
        if re.match(sign, head, re.IGNORECASE):
            return kind
    return "legacy out" if is_legacy_out(document.text) else kind_by_extension(document.path)


def kind_by_extension(path: Path) -> str:
    return _EXTENSIONS.get(extension(path), "table")
