"""`ldpcforge info`: a code's size, rank, degrees and cycles."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ldpcforge.cli.options.code import Code, CodeOptions
from ldpcforge.cli.options.common import Json
from ldpcforge.cli.output import console
from ldpcforge.cli.output.facts import code_facts
from ldpcforge.cli.output.late_progress import late_progress


def run(
    *,
    source: Code,
    code_options: CodeOptions,
    cycles: Annotated[
        int | None,
        Option(
            min=0,
            metavar="MAX_LENGTH",
            help="Count cycles up to this length. Default: twice the girth, less 2.",
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        Option(
            min=0,
            metavar="SECONDS",
            help="For counting cycles longer than the girth. Default: 20, or 120 with --cycles.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the base matrix: .png, .svg or .pdf.")
    ] = None,
    positions: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the message positions, from 0, one to a line."),
    ] = None,
    inevitable: Annotated[
        bool, Option("--inevitable", help="List the cycles that no choice of shifts removes.")
    ] = False,
    protograph: Annotated[
        bool, Option("--protograph", help="CODE is a protograph: list its inevitable cycles.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Show a code's size, rank, degrees, girth and cycle counts."""
    from ldpcforge.design.hierarchical.code import HierarchicalCode
    from ldpcforge.design.support.errors import InputError
    from ldpcforge.design.support.storage import write_whole

    if protograph:
        if code_options != CodeOptions() or (time_limit, plot, positions) != (None,) * 3:
            raise InputError(
                "a protograph has no shifts yet: give only --cycles and --json with it"
            )
        _show_protograph(source, cycles, as_json)
        return
    if str(positions) == "-":
        raise InputError("--positions needs a file; --json prints them as `message_ranges`")
    if plot:
        from ldpcforge.cli.plots import figures
        from ldpcforge.cli.plots.base_matrix import base_matrix_figure

        figures.picture_format(plot)

    code, levels = code_options.open_levels(source)
    # Only now, so that a bad file is refused without waiting for numba.
    from ldpcforge.design.analysis.summary import summarize

    if time_limit is None:
        time_limit = 20 if cycles is None else 120
    with late_progress() as progress:
        summary = summarize(code, max_length=cycles, time_limit=time_limit, progress=progress)
    fields, shown = summary.to_json(), code_facts(summary)
    nested = levels or HierarchicalCode.from_qc(code)
    if not levels and code.lift > 1:
        nested = nested.contract()
    fields["levels"] = list(nested.sizes)
    if nested.levels > 1:
        sizes, weights = (", ".join(map(str, n)) for n in (nested.sizes, nested.level_weights))
        shown["levels"] = f"sizes {sizes} and weights {weights}, from the lowest up"
    if plot:
        figures.save_figure(base_matrix_figure(code), plot)
    if positions:
        places = (i for first, last in summary.message_ranges for i in range(first, last + 1))
        write_whole(positions, "".join(f"{place}\n" for place in places))
    if inevitable:
        _add_inevitable(levels or code, cycles, fields, shown)

    if as_json:
        console.print_json(fields)
    else:
        console.print_facts(shown)
    if summary.uncounted:
        console.note(
            f"cycles of length {summary.uncounted[0]} and more were not counted within "
            f"{time_limit:g} s; raise --time-limit to get them"
        )
    for warning in summary.warnings:
        console.warning(warning)


def _show_protograph(path: str, max_length: int | None, as_json: bool) -> None:
    from ldpcforge.design.formats.protograph import load_protograph

    matrix = load_protograph(path, note=console.note)
    rows, columns = matrix.shape
    fields = {"check_types": rows, "variable_types": columns, "edges": int(matrix.sum())}
    shown = {key.replace("_", " "): str(value) for key, value in fields.items()}
    shown["taken as"] = "one circulant for each edge, without inflating or squashing"
    _add_inevitable(matrix, max_length, fields, shown)
    if as_json:
        console.print_json(fields)
    else:
        console.print_facts(shown)


def _add_inevitable(
    family: Any, max_length: int | None, fields: dict[str, Any], shown: dict[str, str]
) -> None:
    from ldpcforge.design.hierarchical.inevitable import inevitable_cycles

    longest, most_listed, most_shown = max_length or 12, 100, 10
    with late_progress() as progress:
        found = inevitable_cycles(family, max_length=longest, limit=most_listed, progress=progress)
    fields["inevitable_cycles"] = [cycle.to_json() for cycle in found]
    if not found:
        shown["inevitable cycles"] = f"none up to length {longest}"
        return
    count = f"{len(found)} or more" if len(found) == most_listed else len(found)
    shown["inevitable cycles"] = (
        f"{count}, so no shifts give a girth above {found[0].length} (entries count from 0)"
    )
    for number, cycle in enumerate(found[:most_shown], 1):
        shown[f"  {number}"] = f"length {cycle.length}: {cycle.cause}"
