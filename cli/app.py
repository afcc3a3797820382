"""The entry point, which prepares the process and runs a command.

It installs the signal handlers before the slow imports, so that an early Ctrl-C ends cleanly too.
"""

import io
import os
import sys
from contextlib import suppress

from ldpcforge.cli import interrupts


def main() -> None:
    signals = interrupts.Interrupts()
    try:
        signals.listen()
        _ready_streams()
        _run(sys.argv[1:])
    except BaseException as error:
        if not signals.caused(error):
            raise
        with suppress(OSError):
            print("error: interrupted", file=sys.stderr)
            if "--json" in sys.argv:
                print('{"error": "interrupted"}', flush=True)
        sys.exit(interrupts.EXIT_CODE)
    finally:
        signals.finish()


def _run(arguments: list[str]) -> None:
    from ldpcforge.cli.dispatch import app_for
    from ldpcforge.design.support.machine import stand_in_for_home

    os.environ.update(stand_in_for_home())
    app_for(arguments)(prog_name="ldpcforge")


def _ready_streams() -> None:
    """Make printing safe when a stream is closed, or cannot encode the letters of a file name."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
