"""Small helpers that the audit's tests share."""

BASE_79_81 = (0.9, 0.9, 1.2, 0.8, 0.7, 0.6)
BASE_79_82 = (0.9, 0.95, 1.3, 0.85, 0.7, 0.6)


def kinds(findings, level=None):
    return [finding["kind"] for finding in findings if level in (None, finding["level"])]


def about(findings, file):
    """The level and title of each finding on a file, but for notes."""
    return [(f["level"], f["title"]) for f in findings if f["file"].endswith(file) and f["level"] != "note"]


def write_spfi(path, index, footer=""):
    """Of one stratum, from 1979."""
    path.parent.mkdir(exist_ok=True, parents=True)
    rows = "".join(f"{year},{value}, ,{value}\n" for year, value in enumerate(index, 1979))
    path.write_text(f"YEAR,SPFI, ,Total\n{rows}\n{footer}")
    return path
