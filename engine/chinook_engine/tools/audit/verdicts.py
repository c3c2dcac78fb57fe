"""The one line that an audit or a comparison leads with."""

from collections.abc import Sequence

from chinook_engine.tools.audit.words import few, plural
from chinook_engine.values.errors import counted
from chinook_engine.values.findings import Finding


def _files(findings: Sequence[Finding], level_or_kind: str) -> list[str]:
    return list(dict.fromkeys(f.file for f in findings if f.file and level_or_kind in (f.level, f.kind)))


def _failures(findings: Sequence[Finding], differences: str) -> str:
    """`differences` words those of that level. The problems follow, and how many files agree."""
    differing, faulty = _files(findings, "difference"), _files(findings, "problem")
    problems = f"{few(faulty)} {plural(len(faulty), 'has a problem', 'have problems')}"
    count = len({*_files(findings, "reproduced")} - {*differing, *faulty})
    others = f" {counted(count, 'other file')} {plural(count, 'agrees', 'agree')}." * bool(count)
    return f"{', and '.join([differences] * bool(differing) + [problems] * bool(faulty))}.{others}"


def audit_verdict(findings: Sequence[Finding]) -> str:
    differing, unchecked = _files(findings, "difference"), _files(findings, "not-checked")
    rest = f" {counted(len(unchecked), 'file')} could not be checked." * bool(unchecked)
    if any(finding.fails for finding in findings):
        why = next((f", because {f.reason}" for f in findings if f.reason and differing == [f.file]), "")
        verb = plural(len(differing), "does not follow from its", "do not follow from their")
        failures = _failures(findings, f"{few(differing)} {verb} inputs{why}")
        failures += "".join(f" For {f.file}, that is because {f.reason}." for f in findings if f.reason and not why)
        return f"{'Not reproduced' if differing else 'Needs attention'}: {failures}{rest}"
    if _files(findings, "reproduced"):
        return f"Reproduced: everything that could be checked agrees.{rest}"
    return "No problem found in the files themselves. None was checked against its inputs."


def comparison_verdict(findings: Sequence[Finding], *, of_folders: bool) -> str:
    if not any(finding.fails for finding in findings):
        return "The same: everything that was compared agrees."
    differing = _files(findings, "difference")
    words = f"the two folders differ in {few(differing)}" if of_folders else "the two files differ"
    return f"{'Not the same' if differing else 'Not all compared'}: {_failures(findings, words)}"
