"""A progress display that appears only once a step has run for a while."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from ldpcforge.cli.output import console
from ldpcforge.design.support.progress import Progress, Status

_QUIET_SECONDS = 2


@contextmanager
def late_progress() -> Iterator[Progress]:
    """Show progress as `console.progress` does, but only once the step has taken a while."""
    began: float | None = None  # Set by the first report, so loading kernels does not count.
    with console.progress() as progress:

        def show(status: Status) -> None:
            nonlocal began
            began = began or time.monotonic()
            if time.monotonic() >= began + _QUIET_SECONDS:
                progress(status)

        yield show
