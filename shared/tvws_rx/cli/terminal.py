"""What every command shares: options in groups, progress, and output that no file's text can take over."""

import gc
import io
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from tvws_rx.progress import BYTES, Advance, Progress

Command = Callable[..., None]

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_WIDEST = 100


def options(*each: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(each):
            command = option(command)
        return command

    return decorate


@contextmanager
def without_collection() -> Iterator[None]:
    """The records hold no cycles, so the garbage collector would only cost time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def replace_unprintable_characters() -> None:
    """Output that is not Unicode, as in a pipe on Windows, gets a question mark for a letter that it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def terminal_progress() -> Progress:
    """Bars on a terminal. Elsewhere, a line for each step."""
    return Progress(lambda step: show(step, err=True, dim=True), _bar if sys.stderr.isatty() else None)


def show(text: str, err: bool = False, **style: Any) -> None:
    """Only a terminal gets wrapped lines, so that a log can be searched."""
    text = _CONTROL_CHARACTERS.sub(" ", text)
    if (sys.stderr if err else sys.stdout).isatty() and "\n" not in text:
        width = min(_WIDEST, shutil.get_terminal_size().columns)
        text = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    click.secho(text, err=err, **style)


def warn(text: str, err: bool = False) -> None:
    show(f"Warning: {text}", err=err, fg="yellow")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


@contextmanager
def _bar(step: str, total: int | None, unit: str) -> Iterator[Advance]:
    from tqdm import tqdm

    with tqdm(desc=step, total=total, unit=unit, unit_scale=unit == BYTES, leave=False, dynamic_ncols=True) as bar:
        yield bar.update
