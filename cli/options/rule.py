"""The options that choose a decoder's rule: its layers, thresholds, kicks and iteration limit."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ldpcforge.cli.options.code import CodeOptions, is_folder
from ldpcforge.cli.output import console
from ldpcforge.design.architectures import DEFAULT_ARCHITECTURE, find_architecture
from ldpcforge.design.support.errors import InputError

if TYPE_CHECKING:
    from ldpcforge.design.code import QCCode
    from ldpcforge.design.rules.gallager_b.rule import DecoderRule


@dataclass(frozen=True)
class RuleOptions:
    """An option that was not given is None, and the library then chooses its default."""

    layers: Annotated[
        str | None,
        Option(
            "--layers",
            metavar="rows|packed|flooding",
            help="Block rows updated together. Default: rows, or packed for --arch parallel.",
        ),
    ] = None
    thresholds: Annotated[
        str | None,
        Option(
            "--thresholds",
            metavar="STEPS",
            help="auto (the default), steps such as unanimous:12,majority, or a JSON file.",
        ),
    ] = None
    iterations: Annotated[
        int | None, Option("--iterations", min=1, help="The iteration limit. Default: 20.")
    ] = None
    kicks: Annotated[
        str | None,
        Option(
            "--kicks",
            metavar="LIST",
            help="Lower the error floor: auto, or iterations such as 6,11,16:2. Default: none.",
        ),
    ] = None

    @property
    def given(self) -> dict[str, Any]:
        """The options that were given, as keyword arguments for the library."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def for_code(self, code: "QCCode", arch: str = DEFAULT_ARCHITECTURE) -> "DecoderRule":
        """Make the rule for a code. The architecture decides the default layers."""
        from ldpcforge.design.rules.gallager_b.rule import DecoderRule, names_a_file

        defaults: dict[str, Any] = {"layers": find_architecture(arch).default_layers}
        rule = DecoderRule.for_code(code, **defaults | self.given)
        if self.thresholds not in (None, "auto") and names_a_file(str(self.thresholds)):
            _warn_of_other_options(str(self.thresholds), rule)
        if self.kicks == "auto" and not rule.kicks:
            console.note(
                f"--kicks auto gives {code.name} no kicks, as none is known to be safe for this "
                "decoder: only the search of `ldpcforge tune` can add some"
            )
        return rule

    def open(self, source: str, code_options: CodeOptions) -> "DecoderRule":
        """Take a generated folder's own rule, or else make the rule for the code in `source`."""
        if not is_folder(source):
            return self.for_code(code_options.open(source))
        if self.given:
            raise InputError(
                f"{source} is a generated folder with a rule of its own: leave out --layers, "
                "--thresholds, --kicks and --iterations, or name the code file inside it"
            )
        return code_options.open_folder(source).rule


def _warn_of_other_options(file: str, rule: "DecoderRule") -> None:
    """The error rate that `tune` reported holds only with the limit and layers that it had."""
    from ldpcforge.design.rules.gallager_b.kicks import spell_kicks
    from ldpcforge.design.rules.gallager_b.rule import TABLE_FORMAT
    from ldpcforge.design.support.storage import read_json

    theirs, ours = read_json(file, newest=TABLE_FORMAT), rule.to_json()
    if (limit := theirs.get("max_iterations", rule.max_iterations)) != rule.max_iterations:
        console.warning(
            f"{file} was made for {limit} iterations and this decoder has {rule.max_iterations}, "
            f"so its error rate differs: give --iterations {limit} for the same"
        )
    elif any(theirs.get("kicks", [])[rule.max_iterations :]):
        console.warning(
            f"{file} has kicks past the limit of {rule.max_iterations}, which are left out: "
            f"give --iterations {len(theirs['kicks'])} to keep them"
        )
    elif "kicks" in theirs and spell_kicks(theirs["kicks"]) != spell_kicks(rule.kicks):
        console.warning(
            f"--kicks replaces the kicks in {file}, so its error rate differs: "
            "leave --kicks out for the same"
        )
    if theirs.get("layers", ours["layers"]) != ours["layers"]:
        console.warning(
            f"{file} was made for other layers than this decoder's, so its error rate differs: "
            "give the --layers that it was tuned with"
        )
