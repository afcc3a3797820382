"""Adds today's new names, arguments, flags and keys to the stored list."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from helpers.promises import commands, names, outputs, stored

if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        today = names.promises() | commands.promises() | outputs.promises(Path(scratch))
    try:
        print("\n".join(stored.extend(today)) or "nothing is new")
    except ValueError as error:
        sys.exit(str(error))
