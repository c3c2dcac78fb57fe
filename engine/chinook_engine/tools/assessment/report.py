"""The assessment as one self-contained HTML page."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape

from chinook_engine.formats.html_page import html_table, page_bytes
from chinook_engine.formats.svg import figure
from chinook_engine.tools.assessment.scores import Item
from chinook_engine.values.messages import Message, texts
from chinook_engine.values.views import Table, View

_STYLE = """
h2 { margin-top: 1.6em; } .verdict { break-after: avoid; }
.verdict, .needs { padding: 0.4em 0.8em; border-left: 4px solid #0072B2; background: #eef5fa; }
.needs { border-color: #E69F00; background: #fdf5e3; }
"""
_MOST_ROWS = 300
_KEY = (
    "<p>Error is model less reference. MPE and MAPE are the means of error over reference and of its size, and MRE, "
    "MAE and MSE those of the raw, absolute and squared error. The better model has the statistic nearer 0, with one, "
    "two or three stars from a gap of 5, 10 or 15 points. Under that, neither is better. "
    "The verdicts are the user's own.</p>"
)


def _view(view: View) -> str:
    return html_table(view, _MOST_ROWS) if isinstance(view, Table) else figure(view)


def _folded(title: str, parts: Iterable[str]) -> str:
    return f"<details><summary>{escape(title)}</summary>{''.join(parts)}</details>"


def _item(item: Item) -> Iterator[str]:
    yield from (f"<p class=needs>{escape(need)}</p>" for need in (*item.needs, *item.cautions))
    yield from map(_view, item.summary)
    yield from (_folded(table.title, [_view(table)]) for table in item.details[:-1])
    if item.plots:
        yield _folded("Plots of each series", (_folded(name, map(figure, plots)) for name, plots in item.plots.items()))


def report_bytes(
    about: Mapping[str, str],
    verdicts: Table,
    tally: Table,
    items: list[Item],
    sections: Mapping[str, list[View]],
    messages: list[Message],
    trail: Iterable[str],
) -> bytes:
    body = [
        _KEY,
        html_table(verdicts),
        html_table(tally),
        *(f"<p class=needs>{escape(str(m))}</p>" for m in messages if m.is_warning),
    ]
    for (number, title, _, verdict, reason), item in zip(verdicts.rows, items, strict=True):
        said = f"<b>{verdict or 'none given'}</b>. {escape(str(reason or ''))}"
        body += [f"<h2>{number}. {title}</h2><p class=verdict>Verdict: {said}</p>", *_item(item)]
    for heading, views in sections.items():
        body += [f"<h2>{heading}</h2>", *map(_view, views)] if views else []
    notes = [f"<p>{escape(text)}</p>" for text in texts(messages, "note")]
    body += ["<h2>Notes</h2>"] * bool(notes) + notes
    body += ["<h2>Choices</h2><pre>", *map(escape, trail), "</pre>"]
    return page_bytes("Model assessment", about, _STYLE, body)
