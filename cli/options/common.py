"""Single options that several commands share, so that they are spelled and explained alike."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Folder = Annotated[Path, Argument(metavar="DIR", help="A generated folder.")]
FrameFile = Annotated[
    str | None,
    Option("-o", "--output", metavar="OUT", help="The file to write. Default: standard output."),
]
Seed = Annotated[int, Option("--seed", min=0, help="The same seed gives the same result.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object on standard output.")]
