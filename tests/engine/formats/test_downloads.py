"""Downloads as people save them. Each is read twice: as a short file is, and by pandas, as a long one is."""

import random
import re

import pytest

from chinook_engine.formats import columns, text
from chinook_engine.formats.columns import Progress
from chinook_engine.formats.downloads import read_download
from chinook_engine.running.job import Job
from chinook_engine.running.registry import workflow_for
from chinook_engine.running.replay import prepare_replay
from chinook_engine.running.runner import prepare
from chinook_engine.tools.recoveries.recipe import Codes, RecoveriesRecipe, Rules
from chinook_engine.values import limits
from chinook_engine.values.errors import Cancelled, InputError
from chinook_engine.values.sources import ColumnChoice, TableSource
from tests.engine.formats.test_as_people_save import FORMS, workbook
from tests.engine.formats.test_fuzz import damaged
from tests.support import document

HEADER = "recovery_id,species,run_year,recovery_date,fishery,recovery_location_code,length,tag_status,tag_code,"
HEADER += "sample_type,brood_year,estimated_number,recovery_location_name"
ROWS = [
    "A1,1,2013,20130715,10,3M322  X,700,1,050101,1,2010,2.5,Baie Été",
    "A2,1,2013,201307,10,3M322,,1,0501030207,1,2010,1250.25,Cape",
    "A2,1,2013,201307,10,3M322,,1,0501030207,1,2010,1250.25,Cape",
    "A2,1,2013,201307,10,3M322,650,1,0501030207,1,2010,1250.25,Cape",
    "A3,1,2014,2014,10,3M322,710,1,050101,4,2010,,Cape",
]
CLEAN = "\n".join([HEADER, *ROWS, ""])
FIRST = {"tag_code": "050101", "location": "3M322  X", "recovery_date": (2013, 7), "location_name": "Baie Été"}


@pytest.fixture(params=["short", "long"], autouse=True)
def length(request, monkeypatch):
    if request.param == "long":
        monkeypatch.setattr(columns, "LONG_BYTES", 0)
        monkeypatch.setattr(text, "PIECE_BYTES", 330)
    return request.param


def table_of(content, **choices):
    file = document(content)
    return read_download(file, TableSource(file.path, **choices)).recoveries[0]


def workflow_of(path, job=None):
    return workflow_for(RecoveriesRecipe((TableSource(path),), codes=Codes(("A",)), rules=Rules(unmapped="drop")), job)


def quoted(line):
    return ",".join(f'"{cell}"' if cell else "NA" for cell in line.split(","))


SAVED = FORMS | {
    "as it is": str.encode,
    "by R": lambda t: "".join(f'"{n or ""}",{quoted(line)}\n' for n, line in enumerate(t.splitlines())),
    "by Excel": lambda t: t.replace(",050", ",50"),
    "guarded from Excel": lambda t: re.sub(r",(050[0-9]+),", r',="\1",', t),
    "by pandas": lambda t: t.replace(",050101,", ",50101.0,").replace(",2010,", ",2010.0,"),
    "an RMIS archive": lambda t: t.replace(HEADER, HEADER.replace(",", ", ")),
    "format 4.2": lambda t: t.replace("estimated_number", "number_cwt_estimated"),
    "other headings": lambda t: t.replace(HEADER, HEADER.title().replace("_", "")),
    "semicolons": lambda t: t.replace(",", ";").replace(".", ","),
    "tabs": lambda t: t.replace(",", "\t"),
    "thousands": lambda t: t.replace("1250.25", '"1,250.25"'),
    "titles and comments": lambda t: "From RMIS\nin May\n\n" + t.replace("\nA3", "\n# checked, twice\nA3"),
    "pasted together": lambda t: t.replace("\nA3", f"\n{HEADER}\nA3"),
    "a line end in a name": lambda t: t.replace("Cape", '"Cape,\nnorth"'),
    "a heading twice": lambda t: t.replace("\n", ",NSPT\n").replace("name,NSPT", "name,fishery"),
    "a workbook": lambda t: workbook(
        [[float(c) if c[:1].isdigit() and "M" not in c else c for c in line.split(",")] for line in t.splitlines()]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_fish(tmp_path, form):
    content = SAVED[form](CLEAN)
    assert {name: table_of(content).fields[name].at(0) for name in FIRST} == FIRST
    (tmp_path / "file.txt").write_bytes(document(content).data)
    workflow = workflow_of(tmp_path / "file.txt")
    assert [row[2:6] for row in workflow.result.rows] == [
        (3, "N FALCON T", 2.5, "050101"),
        (3, "N FALCON T", 2500.5, "0501030207"),
    ]
    assert [row[1] for row in workflow.ledger.rows] == [5, 1, 1, 3, None]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",4,2010,,", ",4,2010,many,", "line 6, column 12: Found 'many' where a number is needed"),
        (",4,2010,,", ",4,2010,-1,", "line 6, column 12: Estimated number is -1"),
        ("2014,2014", ",2014", "line 6, column 3: Run year is blank"),
        ("2014,2014", "2014,7/8/2014", "line 6, column 4: The date is '7/8/2014'. Write it year first"),
        ("1,050101,4", "1,5.01E+08,4", "line 6, column 9: Excel has rounded the tag code"),
        (",710,", ",7,10,", "line 6: The line has 14 fields but the header has 13"),
        ("Cape\nA3,1,2014", '"Ca\npe"\nA3,1,x', "line 7, column 3"),
        ("estimated_number", "estimate", "no column was recognised as 'Estimated number'"),
        (CLEAN, HEADER + "\n", "a header but no rows"),
        (CLEAN, "record_code,species,fishery,number_caught\nS,1,10,500\n", "These are RMIS catch samples"),
        (CLEAN, "record_code,location_code,name\nL,3M3,Cape\n", "These are RMIS locations"),
        (CLEAN, "Brood,Age,Fishery,Recoveries\n1977,2,A,1\n", "are not those of RMIS or CAS"),
    ],
)
def test_what_cannot_be_used_says_where_and_why(old, new, message):
    with pytest.raises(InputError, match=message):
        table_of(CLEAN.replace(old, new))


def test_a_download_that_was_cut_short_is_pointed_out():
    file = document(CLEAN[:-9])
    read_download(file, TableSource(file.path))
    assert any("cut short" in message.text for message in file.messages if message.is_warning)


def test_the_user_can_say_which_column_is_which():
    table = table_of(CLEAN.replace("estimated_number", "N"), columns=(ColumnChoice("estimated_number", 12),))
    assert table.fields["estimated_number"].at(0) == 2.5


def test_damaged_downloads(tmp_path, length):
    rng, outcomes, path = random.Random(length), set(), tmp_path / "file.csv"
    for _ in range(120):
        path.write_bytes(data := damaged(CLEAN.encode(), rng))
        try:
            prepare(workflow_of(path).recipe, tmp_path)
            outcomes.add("result")
        except InputError:
            outcomes.add("error")
        except Exception as error:
            error.add_note(repr(data))
            raise
    assert outcomes == {"result", "error"}


def test_downloads_have_limits_of_their_own(tmp_path, monkeypatch, length):
    (path := tmp_path / "file.csv").write_text(CLEAN + (ROWS[0] + "\n") * 400, encoding="utf-8")
    monkeypatch.setattr(limits, "FILE_BYTES", 20_000)
    prepare(workflow_of(path).recipe, tmp_path / "out").write()
    assert prepare_replay(tmp_path / "out/recoveries.OUT", tmp_path / "again").files
    monkeypatch.setattr(limits, "DOWNLOAD_ROWS" if length == "long" else "DOWNLOAD_BYTES", 300)
    with pytest.raises(InputError, match="limit"):
        workflow_of(path).files()


def test_a_long_read_reports_progress_and_can_be_cancelled(length):
    file, reports, job = document(CLEAN * 9), [], Job()
    read_download(file, TableSource(file.path), False, Progress(lambda done, total, _: reports.append(done / total)))
    assert reports == sorted(reports) and (len(reports) > 5) == (length == "long")
    job.cancel()
    if length == "long":
        with pytest.raises(Cancelled):
            read_download(file, TableSource(file.path), False, Progress(job.progress))
