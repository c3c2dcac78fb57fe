"""OPT files: the 1995 model's control file. One value a line; some lines follow only a yes, or a count above 0."""

from dataclasses import dataclass, field

from chinook_engine.formats.model.lines import Lines, fields_of
from chinook_engine.formats.text import Document
from chinook_engine.values import limits

_REPORTS_BETWEEN = ("RT", "catch", "stock by fishery", "incidental mortality", "terminal catch", "escapement", "rates")


@dataclass(frozen=True)
class Named:
    """A file that the OPT names: its kind, such as CEI, and how many of its stocks or fisheries count."""

    kind: str
    name: str
    line: int
    count: int | None = None


@dataclass
class Opt:
    title: str = ""
    first_year: int = 0
    first_year_line: int = 0
    last_year: int = 0
    files: list[Named] = field(default_factory=list)
    tune_maturation: bool = False
    prefix: str = ""
    rate_method: int = 0
    """Of the ohr and thr files: 1 by total mortality, 2 by cohort."""
    stock_report: int = 0
    """1 total mortality, 2 catch, 3 incidental; plus 10 for adult equivalents."""
    report_stocks: tuple[str, ...] = ()
    index_fisheries: tuple[int, ...] = ()
    density_dependence: bool = True
    youngest_age: int = 3


class _Reader:
    def __init__(self, document: Document) -> None:
        self.lines: Lines[None] = Lines(document)
        self.document, self.opt = document, Opt()

    def yes(self, what: str) -> bool:
        if (letter := self.lines.word(f"yes or no for {what}")[0].upper()) not in "YN10":
            raise self.lines.unexpected(f"yes or no for {what}")
        return letter in "Y1"

    def file(self, kind: str, count: int | None = None) -> None:
        if (name := self.lines.word(f"the {kind} file's name")).upper() != "NONE":
            self.opt.files.append(Named(kind, name, self.lines.number, count))

    def calibration(self) -> None:
        lines, document = self.lines, self.document
        if not lines.numbers(1, "the convergence test")[0]:
            document.warn("The test of absolute change is not used: convergence is always relative.", lines.number)
        if lines.numbers(1, "the pattern of broods")[0]:
            document.note("Every brood is fitted in each iteration, with damping, and not in turns.", lines.number)
        lines.text("the stock to monitor")
        self.opt.tune_maturation = self.yes("tuning maturation")
        if self.opt.tune_maturation:
            lines.text("the minimum for tuning")
            document.warn("This minimum is not used: maturation is tuned to the tolerance of the EVs.", lines.number)
        self.file("FCS")

    def statistics(self) -> None:
        lines, opt = self.lines, self.opt
        opt.prefix = lines.word("the prefix of the files")
        for what in ("catch", "terminal run", "escapement"):
            self.yes(f"{what} statistics")
        ocean = lines.integer("the ocean rate's method", 0, 2)
        opt.rate_method = lines.integer("the total rate's method", 0, 2) or ocean
        if ocean not in (0, opt.rate_method):
            self.document.warn("The ocean rate is written by the total rate's method too.", lines.number)
        if (code := lines.integer("the code for mortality by stock", 0, 13)) not in (0, 1, 2, 3, 11, 12, 13):
            raise lines.unexpected("0, 1, 2, 3, 11, 12 or 13, for mortality by stock,")
        opt.stock_report, opt.report_stocks = code, tuple(fields_of(lines.line.split(",")[0])[1:])
        self.yes("incidental mortality statistics")
        count = lines.integer("the number of index fisheries")
        opt.index_fisheries = tuple(lines.integer("an index fishery's number", 1) for _ in range(count))

    def reports(self) -> None:
        lines, asked = self.lines, []
        lines.text("the heading of the reports")
        if self.yes("stock composition"):
            asked.append(lines.number)
            for _ in range(lines.integer("the number of fisheries with a stock composition")):
                lines.text("a fishery's number")
        asked += [lines.number for what in _REPORTS_BETWEEN if lines.word(f"the {what} report")[0] not in "nN0"]
        if self.yes("the comparison with a base year"):
            asked.append(lines.number)
            lines.text("the base year")
        if self.yes("listing the set-up") or asked:
            text = "The printed reports are not made. The tables and the OUT report hold their numbers."
            self.document.note(text, asked[0] if asked else lines.number)


def read_opt(document: Document) -> Opt:
    reader = _Reader(document)
    lines, opt = reader.lines, reader.opt
    opt.title = lines.text("the title")
    opt.first_year, opt.first_year_line = lines.year("the first year"), lines.number
    last = lines.integer("the last year, or the number of years less one", 0, limits.LAST_YEAR)
    last += opt.first_year * (last < limits.FIRST_YEAR)
    opt.last_year = lines.whole(last, "the last year", opt.first_year, limits.LAST_YEAR)
    reader.file("BSE")
    reader.file("STK")
    if reader.yes("calibration"):
        reader.calibration()
    else:
        reader.file("MSC")
    if count := lines.integer("the number of stocks with EVs"):
        reader.file("EVO", count)
    if reader.yes("an IDL file"):
        reader.file("IDL")
    if reader.yes("saving statistics"):
        reader.statistics()
    reader.reports()
    if count := lines.integer("the number of enhanced stocks"):
        opt.density_dependence = reader.yes("density dependence")
        reader.file("ENH", count)
    if count := lines.integer("the number of CNR fisheries"):
        reader.file("CNR", count)
    for _ in range(lines.integer("the number of PNV files")):
        reader.file("PNV")
    reader.file("FP")
    opt.youngest_age = lines.integer("the youngest age in terminal runs", 2, 5)
    if reader.yes("ceilings"):
        reader.file("CEI")
    if lines.ahead:
        lines.text("")
        document.note("The lines from here on are CRiSP Harvest's own, and are not read.", lines.number)
    return opt
