"""The options that say where long computations run."""

from dataclasses import dataclass
from typing import Annotated

from typer import Option

from ldpcforge.cli.options.groups import Without


@dataclass(frozen=True)
class WorkerOptions:
    threads: Annotated[
        int | None, Option("--threads", min=1, help="Threads to use. Default: one for each core.")
    ] = None
    scheduler: Annotated[
        str | None,
        Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    ] = None


LocalWorkerOptions = Annotated[WorkerOptions, Without("scheduler")]
