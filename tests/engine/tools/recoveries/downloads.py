"""Small downloads typed out here, and a way to import them."""

import csv
from collections import Counter

from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.recoveries.recipe import Codes, RecoveriesRecipe
from chinook_engine.values.sources import TableSource

TAG = {
    "record_code": "R",
    "submission_date": 20150601,
    "reporting_agency": "WDFW",
    "recovery_id": None,
    "species": 1,
    "run_year": 2013,
    "recovery_date": 20130715,
    "fishery": 10,
    "recovery_location_code": "3M322",
    "length": 700,
    "tag_status": 1,
    "tag_code": "050101",
    "sample_type": 1,
    "estimated_number": 2.5,
}
"""Age 3 in N FALCON T, by a checked rule."""
RELEASE = {"tag_code_or_release_id": "050101", "brood_year": 2010, "cwt_1st_mark": "5000", "cwt_1st_mark_count": 1000}


def write_table(path, rows, usual=None):
    rows = [{**(usual or {}), **row} for row in rows]
    for number, row in enumerate(rows):
        if row.get("recovery_id", "") is None:
            row["recovery_id"] = f"{path.stem}{number}"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return TableSource(path)


def importing(folder, tags, releases=({},), more_files=(), **settings):
    """Each tag and release is given as how it differs from the usual one."""
    files = (write_table(folder / "tags.csv", tags, TAG), *more_files)
    tables = (write_table(folder / "releases.csv", releases, RELEASE),) if releases else ()
    return workflow_for(RecoveriesRecipe(files, tables, **{"codes": Codes(("ABC",)), **settings}))


def found(workflow, *by):
    sums = Counter()
    for row in workflow.result.rows:
        key = tuple(getattr(row, name) for name in by)
        sums[key if len(by) > 1 else key[0]] += row.recoveries
    return dict(sums)


def ledger(workflow):
    return {row[0].removeprefix("Left out: "): row[1:] for row in workflow.ledger.rows}


def said(workflow, level="warning"):
    workflow.files()
    return "\n".join(message.text for message in workflow.messages() if message.level == level)
