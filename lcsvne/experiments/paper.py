"""The files that a paper takes from a sweep: its tables, and its figures."""

import io
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from lcsvne.experiments import figures
from lcsvne.experiments.folder import FOR_PAPER, make
from lcsvne.experiments.latex import latex
from lcsvne.experiments.tables import Summary
from lcsvne.formats.text import writing

Files = Iterator[tuple[str, bytes]]  # each with its name


def files_of(summary: Summary, with_figures: bool) -> Files:
    yield from _tables(summary)
    if with_figures:
        yield from _figures(summary)


def _tables(summary: Summary) -> Files:
    yield "summary.csv", summary.csv().encode()
    for table in summary.tables():
        yield f"{table.name}.tex", latex([table]).encode()
    if len(loads := summary.sweep.loads) > 1:
        yield "by-load.tex", latex(each for load in loads for each in summary.tables(load)).encode()


def _figures(summary: Summary) -> Files:
    from lcsvne.experiments.pdf import pdf  # matplotlib is slow to import, and a site has none

    for name, chart in summary.charts.items():
        yield f"{name}.pdf", pdf(figures.curves(summary.sweep, summary.rows, chart))
    if summary.charts:
        yield "causes.pdf", pdf(figures.causes(summary.sweep, summary.rows))


def write_for_paper(folder: Path, summary: Summary, with_figures: bool = True) -> None:
    make(folder / FOR_PAPER)
    for name, content in files_of(summary, with_figures):
        with writing(folder / FOR_PAPER / name) as file:
            file.buffer.write(content)


def zipped(files: Files) -> bytes:
    """The folder that `write_for_paper` would make of `files`, as an archive."""
    with ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files:
            archive.writestr(f"{FOR_PAPER}/{name}", data)
    return content.getvalue()
