"""A million RMIS rows of 40 stocks, from the file to the finished results, against pandas' own read of the file."""

import csv
import warnings
from itertools import pairwise
from time import perf_counter

import numpy as np

from chinook_desktop.catalogue import TOOLS
from chinook_engine.data import shipped
from chinook_engine.example.rmis import RECOVERY_HEADINGS
from chinook_engine.formats.downloads import read_download
from chinook_engine.formats.text import load
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import save_recipe
from chinook_engine.running.runner import prepare
from chinook_engine.tools.recoveries.recipe import Home, RecoveriesRecipe, Rule, Rules
from chinook_engine.tools.recoveries.rules import numbers_in
from chinook_engine.values import limits
from chinook_engine.values.sources import TableSource
from tests.benchmarks.timing import peak_megabytes, report, seconds, window

ROWS, STOCKS, BROODS, CODES, PLACES = 1_000_000, 40, 25, 3, 2_000
"""Three codes a brood. A stock is caught at a few dozen places, some far more than others."""


def write_download(folder):
    """All 43 RMIS columns. 4% of the tags have no estimate, 5% were not read, and 1,000 rows are duplicates."""
    rng, rules = np.random.default_rng(1), shipped("rmis-rules")
    places = [
        (min(numbers_in(rule["fishery_codes"])), f"{rule['location_prefix']:<9} {n:06d}", rule["months"] or "1-12")
        for n, rule in enumerate(rng.choice(rules, PLACES))
    ] + [(50, f"3F{stock:03d}  HATCHERY", "9-11") for stock in range(STOCKS)]
    months = np.array([rng.choice(sorted(numbers_in(place[2])), 3) for place in places])
    code = rng.integers(STOCKS * BROODS * CODES, size=ROWS)
    stock, brood = code // (BROODS * CODES), 1990 + code // CODES % BROODS
    at = np.where(rng.random(ROWS) < 0.4, PLACES + stock, (stock * 50 + rng.geometric(0.1, ROWS)) % PLACES)
    year = brood + rng.choice([2, 3, 4, 5], ROWS, p=[0.1, 0.4, 0.4, 0.1])
    is_read = rng.random(ROWS) < 0.95
    columns = {
        "record_code": "R",
        "format_version": "4.1",
        "submission_date": (year + 1) * 10000 + 601,
        "reporting_agency": np.array(["ADFG", "CDFO", "WDFW", "ODFW"])[at % 4],
        "sampling_agency": np.array(["ADFG", "CDFO", "WDFW", "ODFW"])[at % 4],
        "recovery_id": np.char.add("R", rng.permutation(ROWS).astype(str)),
        "species": 1,
        "run_year": year,
        "recovery_date": year * 10000 + months[at, rng.integers(3, size=ROWS)] * 100 + rng.integers(1, 29, ROWS),
        "recovery_date_type": "R",
        "period_type": 6,
        "period": rng.integers(1, 53, ROWS),
        "fishery": np.array([place[0] for place in places])[at],
        "gear": at % 30,
        "adclip_selective_fishery": "N",
        "estimation_level": 4,
        "recovery_location_code": np.array([place[1] for place in places])[at],
        "sampling_site": at % 90,
        "recorded_mark": 5000,
        "sex": rng.choice(["M", "F", ""], ROWS),
        "length": rng.integers(400, 1100, ROWS),
        "length_code": 0,
        "length_type": 1,
        "detection_method": "E",
        "tag_status": np.where(is_read, 1, 2),
        "tag_code": np.where(is_read, np.char.zfill((50_000 + code).astype(str), 6), ""),
        "tag_type": 12,
        "catch_sample_id": year * 100_000 + at * 10 + rng.integers(2, size=ROWS),
        "sample_type": 1,
        "estimated_number": np.where(rng.random(ROWS) < 0.04, "", (1 + rng.gamma(2, 2, ROWS)).round(2).astype(str)),
        "recovery_location_name": np.char.add("SIMULATED PLACE ", at.astype(str)),
        "record_origin": "N",
    }
    with (folder / "million.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(RECOVERY_HEADINGS)
        for start, end in [*pairwise([*range(0, ROWS - 1000, 50_000), ROWS - 1000]), (0, 1000)]:
            cells = (np.broadcast_to(columns.get(name, ""), ROWS)[start:end].tolist() for name in RECOVERY_HEADINGS)
            writer.writerows(zip(*cells, strict=True))
    releases = (
        f"{50_000 + n:06d},S{n // (BROODS * CODES):02d},{1990 + n // CODES % BROODS},5000,50000\n"
        for n in range(STOCKS * BROODS * CODES)
    )
    (folder / "codes.csv").write_text("tag_code,stock,brood_year,cwt_1st_mark,cwt_1st_mark_count\n" + "".join(releases))
    return RecoveriesRecipe(
        (TableSource(folder / "million.csv"),),
        (TableSource(folder / "codes.csv"),),
        homes=tuple(Home(f"3F{stock:03d}", f"S{stock:02d}") for stock in range(STOCKS)),
        rules=Rules(unmapped="drop"),
    )


def run(example):
    import pandas

    recipe = write_download(example)
    path, reports = recipe.files[0].path, []

    def run_it(_):
        reports[:] = [perf_counter()]
        prepare(recipe, example / "million", Job(lambda *_: reports.append(perf_counter())))
        reports.append(perf_counter())

    actions = (
        lambda _: pandas.read_csv(path),
        lambda _: read_download(load(path, limits.DOWNLOAD_BYTES), recipe.files[0]),
        run_it,
    )
    with warnings.catch_warnings(action="ignore"):  # pandas finds mixed types
        bare, read, whole = np.median([[seconds(action, 1) for action in actions] for _ in range(5)], axis=0)
    report(f"Reading and checking {ROWS:,} rows, {path.stat().st_size / 1e6:.0f} MB", read, bare, "pandas.read_csv")
    report("The same, to finished files", whole, bare, "pandas.read_csv")
    print(f"  progress was reported {len(reports) - 2} times, at most {np.diff(reports).max():.1f} s apart")
    save_recipe(recipe, example / "million.toml")
    code = f"import chinook_engine; chinook_engine.run({str(example / 'million.toml')!r}, {str(example / 'million')!r})"
    print(f"  peak memory {peak_megabytes(code):.0f} MB")
    with window() as (user, time_change):
        user.window.start(TOOLS["recoveries"], recipe)
        user.go("Fisheries")
        time_change(
            "A rule changed, in the wizard",
            lambda turn: user.wizard.store.set(
                "rules.edits", (Rule("10", "6M", target=("NORTH T", "DROP")[turn % 2]),), ""
            ),
        )
