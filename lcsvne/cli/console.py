"""What all commands share: results on standard output, the rest on standard error."""

import io
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from lcsvne.errors import InputError, InputNote
from lcsvne.graph.compiling import announcing_compilation
from lcsvne.registry.built_in import ALGORITHMS

FAULT, BAD_INPUT, INTERRUPTED = 1, 2, 130


def option(metavar: str, text: str, **more: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, **more)


ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="A scenario file.")]
AlgorithmName = Annotated[
    str,
    typer.Option(
        "--algorithm",
        help=f"{', '.join(ALGORITHMS)}, a baseline such as GRC, or a plug-in. Add +Pool to a name "
        "for its placement with pooled backups.",
    ),
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin", metavar="FILE", help="Run this Python file, which registers algorithms."
    ),
]
Jobs = Annotated[int | None, option("N", "Processes. Default: all cores.", min=1)]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def print_note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def reporting() -> Iterator[None]:
    """Print notes as they come, and end on bad input with its message and status 2."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack a city's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), announcing_compilation(print_note):
        show_others = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any, **options: Any) -> None:
            if category is InputNote:
                print_note(f"note: {message}")
            else:
                show_others(message, category, *place, **options)

        warnings.showwarning = show
        warnings.simplefilter("always", InputNote)
        try:
            yield
        except InputError as error:
            print_note(f"error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            print_note("error: the input is too large for the memory that this process may use")
            raise typer.Exit(BAD_INPUT) from None


def refuse_overwriting(source: Path, target: Path, option: str) -> None:
    if source.exists() and target.exists() and source.samefile(target):
        raise InputError(f"{option}: {target} is the input, and would be overwritten")


def print_table(rows: Iterable[tuple[str, str]]) -> None:
    table = list(rows)
    left, right = (max(map(len, column)) for column in zip(*table, strict=True))
    for name, value in table:
        print(f"{name:<{left}}  {value:>{right}}")
