"""`ldpcforge design`: find a code of a given shape and girth."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ldpcforge.cli import interrupts
from ldpcforge.cli.options.code import CodeOptions
from ldpcforge.cli.options.common import Json, Seed
from ldpcforge.cli.options.groups import Without
from ldpcforge.cli.options.shape import SEARCH_SECONDS, ShapeOptions
from ldpcforge.cli.options.workers import LocalWorkerOptions
from ldpcforge.cli.output import console
from ldpcforge.design.support.errors import InputError

if TYPE_CHECKING:
    from ldpcforge.design.search.design import Design


def run(
    *,
    output: Annotated[
        str,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The code file to write; - is standard output."
        ),
    ],
    shape: ShapeOptions,
    seed: Seed = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long to search for a code.")
    ] = SEARCH_SECONDS,
    workers: LocalWorkerOptions,
    inflated: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write H(x, y) as it was before squashing."),
    ] = None,
    code_options: Annotated[CodeOptions, Without("lift", "unpunctured")],
    as_json: Json = False,
) -> None:
    """Find a quasi-cyclic code of a given shape and girth."""
    from ldpcforge.design.analysis.summary import summarize

    _check_outputs(output, inflated, as_json)

    found: list[Design] = []
    interrupted = False
    try:
        with console.progress() as progress:
            best = shape.search(
                code_options,
                seed=seed,
                time_limit=time_limit,
                threads=workers.threads,
                progress=progress,
                improved=found.append,
            )
            found.append(best)
    except KeyboardInterrupt:
        if not found:
            raise
        interrupted = True
    design = found[-1]
    _save(design, output, inflated)
    if interrupted:
        console.note(f"interrupted: {output} holds the best code found, of lift {design.code.lift}")

    with console.progress() as progress:
        summary = summarize(design.code, max_length=0, progress=progress)
    if as_json:
        how = {"method": design.method, "description": design.description, "seed": seed}
        course = {"seconds": design.seconds, "interrupted": interrupted, "file": output}
        stopped = {"error": "interrupted"} if interrupted else {}
        console.print_json(summary.to_json() | how | course | stopped)
    elif output != "-":
        code, count = design.code, summary.cycles.get(design.girth or 0)
        cycles = f", with {count} such cycles" if count else ""
        console.print_facts(
            {
                "code": f"n {code.n}, k {summary.k}, rate {summary.rate:.4f}",
                "base matrix": f"{code.block_rows} by {code.block_columns}, lift {code.lift}",
                "girth": f"{design.girth}{cycles}" if design.girth else "no cycle",
                "method": f"{design.method}: {design.description}",
                "search": f"{design.seconds:.1f} s, seed {seed}",
                "written to": output,
            }
        )
    for warning in summary.warnings:
        console.warning(warning)
    if interrupted:
        raise typer.Exit(interrupts.EXIT_CODE)


def _check_outputs(output: str, inflated: Path | None, as_json: bool) -> None:
    from ldpcforge.design.formats.save import check_destination

    if output != "-":
        check_destination(output)
    elif as_json:
        raise InputError("the code and the JSON cannot share standard output: give -o a file")
    if inflated:
        check_destination(inflated)
        if inflated.resolve() == Path(output).resolve():
            raise InputError(f"--inflated would overwrite the code in {output}: give another file")


def _save(design: "Design", output: str, inflated: Path | None) -> None:
    from ldpcforge.design.formats.save import format_code, save_code

    squashed = design.method == "squash"
    keeps_levels = design.hierarchical if not squashed else None
    if output == "-":
        sys.stdout.buffer.write(format_code(design.code, "qc", note=console.note))
    else:
        save_code(keeps_levels or design.code, output, note=console.note)
    if inflated and squashed and design.hierarchical:
        save_code(design.hierarchical, inflated, note=console.note)
    elif inflated:
        console.note(f"{inflated} was not written: method {design.method} squashes nothing")
