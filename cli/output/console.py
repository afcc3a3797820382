"""The terminal: results on standard output; notes, errors and progress on standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ldpcforge.design.support.progress import Progress, Status

if TYPE_CHECKING:
    from rich.table import Table

_LOG_INTERVAL_SECONDS = 10


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def warning(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def error(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)


def print_json(fields: Mapping[str, Any]) -> None:
    print(json.dumps(fields, allow_nan=False))


def print_facts(facts: Mapping[str, object]) -> None:
    """Print each fact on a line of its own, with the values aligned."""
    width = max(map(len, facts))
    for label, value in facts.items():
        print(f"{label:<{width}}  {value}")


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> "Table":
    from rich.table import Table
    from rich.text import Text

    result = Table(box=None, pad_edge=False)
    for index, header in enumerate(headers):
        result.add_column(header, justify="right" if index else "left", overflow="fold")
    for row in rows:
        result.add_row(*(Text(str(cell)) for cell in row))
    return result


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich.console import Console

    Console(width=None if sys.stdout.isatty() else 1000).print(table(headers, rows))


@contextmanager
def progress() -> Iterator[Progress]:
    """Show progress as a live bar. Without a terminal, log each new task and then every 10 s."""
    if not sys.stderr.isatty():
        yield _ProgressLog()
        return

    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=20),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[detail]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as display:

        def show(status: Status) -> None:
            if not display.tasks or display.tasks[0].description != status.task:
                for task in display.task_ids:
                    display.remove_task(task)
                display.add_task(status.task, total=status.total, detail=status.detail)
            display.update(
                display.task_ids[0], completed=status.done, total=status.total, detail=status.detail
            )

        yield show


class _ProgressLog:
    def __init__(self) -> None:
        self._task = ""
        self._shown_at = 0.0

    def __call__(self, status: Status) -> None:
        now = time.monotonic()
        if status.task == self._task and now - self._shown_at < _LOG_INTERVAL_SECONDS:
            return
        self._task, self._shown_at = status.task, now
        share = f" {status.done / status.total:.0%}" if status.total and status.done else ""
        detail = f": {status.detail}" if status.detail else ""
        print(f"{status.task}{share}{detail}", file=sys.stderr, flush=True)
