"""Open an OPT file as a recipe."""

from pathlib import Path

from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.model.opt import read_opt
from chinook_engine.formats.text import Document, load
from chinook_engine.tools.model import recipe as r
from chinook_engine.tools.model.biology import named_in

_STOCK_REPORTS: tuple[r.StockReport, ...] = ("none", "total mortality", "catch", "incidental mortality")


def recipe_from_opt(document: Document) -> r.ModelRecipe:
    """It has the rules of 1995, and one stage. What the file asks for in vain is in the document's messages."""
    opt = read_opt(document)
    found = [(named.kind, named_in(document.path, named.line, named.name)) for named in opt.files]
    files: dict[str, Path] = dict(found)
    counts = {named.kind: named.count for named in opt.files}
    if "BSE" in files and (first := read_bse(load(files["BSE"])).first_year) != opt.first_year:
        problem = f"The first year is {opt.first_year}, but that of {files['BSE'].name} is {first}. Make them agree."
        raise document.error(problem, opt.first_year_line)
    return r.ModelRecipe(
        name=opt.prefix.replace("\\", "/").rpartition("/")[2] or document.path.stem.strip(),
        title=opt.title,
        bse=files.get("BSE"),
        stk=files.get("STK"),
        last_year=opt.last_year,
        rules=r.RULES_OF_1995,
        maturation=r.Maturation(files.get("MSC")),
        dams=r.Dams(files.get("IDL")),
        enhancement=r.Enhancement(files.get("ENH"), counts.get("ENH"), density_dependence=opt.density_dependence),
        policy=r.Policy(files.get("FP")),
        size_limits=r.SizeLimits(tuple(path for kind, path in found if kind == "PNV")),
        non_retention=r.Cnr(files.get("CNR"), counts.get("CNR")),
        ceilings=r.CatchCeilings(files.get("CEI")),
        evs=r.Evs(files.get("EVO"), counts.get("EVO")),
        runs=r.Runs(files.get("FCS")),
        calibration=r.Calibrating(
            flat_start="EVO" not in files, recent_broods=0, tune_maturation=opt.tune_maturation, two_stages=False
        ),
        indices=r.Indices(others=tuple(map(str, opt.index_fisheries))),
        reports=r.Reports(
            opt.youngest_age,
            "cohort" if opt.rate_method == 2 else "total mortality",
            _STOCK_REPORTS[opt.stock_report % 10],
            opt.stock_report > 10,
            opt.report_stocks if opt.stock_report else (),
        ),
    )
