"""The promises of the command line: each command's flags and positional arguments."""

from typer.main import get_command

from helpers.promises.names import spell
from ldpcforge.cli.dispatch import make_app


def promises():
    top = get_command(make_app())
    found = {f"ldpcforge {name}": of_command(each) for name, each in top.commands.items()}
    return found | {"ldpcforge": of_command(top)}


def of_command(command):
    found, place = set(), 0
    for each in command.params:
        if each.param_type_name == "argument":
            place += 1
            name = f"argument {place}"
            found.add(f"takes {name}")
        else:
            name = next((flag for flag in each.opts if flag.startswith("--")), each.opts[0])
            found.add(f"takes {name} {'alone' if each.is_flag else 'with a value'}")
            found |= {f"{flag} means {name}" for flag in each.opts if flag != name}
            found |= {f"{flag} undoes {name}" for flag in each.secondary_opts}
        if each.nargs == -1 or each.multiple:
            found.add(f"{name} may be repeated")
        found.add(f"needs {name}" if each.required else f"{name} defaults to {spell(each.default)}")
    return found
