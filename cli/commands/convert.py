"""`ldpcforge convert`: write a code in another format."""

import sys
from typing import Annotated

from typer import Argument, Option

from ldpcforge.cli.options.code import Code, CodeOptions
from ldpcforge.cli.options.common import Json
from ldpcforge.cli.output import console


def run(
    *,
    source: Code,
    output: Annotated[
        str,
        Argument(
            metavar="OUT",
            help="A file ending in .qc, .alist, .csv, .npz, .mtx or .poly; - is standard output.",
        ),
    ],
    format: Annotated[
        str | None,
        Option(metavar="qc|alist|csv|npz|mtx|poly", help="Default: by the extension of OUT."),
    ] = None,
    levels: Annotated[
        int | None,
        Option(
            min=1,
            help="Levels of polynomial text: fewer expands the code, more finds nested circulants.",
        ),
    ] = None,
    code_options: CodeOptions,
    as_json: Json = False,
) -> None:
    """Write a code in another format."""
    from ldpcforge.design.formats.save import format_code, output_format, save_code, with_levels
    from ldpcforge.design.support.errors import InputError

    chosen = output_format(output, format)
    if output == "-" and as_json:
        raise InputError("the code and the JSON cannot share standard output: give a file as OUT")
    if levels and chosen != "poly":
        raise InputError(f".{chosen} holds no levels: write a .poly file, or leave out --levels")
    code, nested = code_options.open_levels(source)
    written = with_levels(nested or code, levels, note=console.note) if levels else nested or code
    if output == "-":
        sys.stdout.buffer.write(format_code(written, chosen, note=console.note))
        return
    save_code(written, output, format=chosen, note=console.note)
    if as_json:
        sizes = {"n": code.n, "m": code.m, "lift": code.lift}
        console.print_json({"file": output, "file_format": chosen, **sizes})
    else:
        print(f"wrote {output}: {code.n} bits, {code.m} checks, lift {code.lift}")
