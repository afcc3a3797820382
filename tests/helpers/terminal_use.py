"""Finds the places where a module could print, prompt or end the process."""

import ast
from fnmatch import fnmatchcase

# A name is barred with everything below it, whether it is called or only handed on.
_BARRED = (
    *("builtins.print", "builtins.input", "builtins.breakpoint", "builtins.help"),
    *("builtins.exit", "builtins.quit", "builtins.SystemExit"),
    *("sys.stdout", "sys.stderr", "sys.__stdout__", "sys.__stderr__", "sys.displayhook"),
    *("sys.exit", "os._exit", "os.abort", "os.exec[lv]*", "signal.raise_signal"),
    *("sys.[*]", "os.[*]"),  # `from sys import *` would hide the names above.
    *("pprint.pp", "pprint.pprint", "traceback.print_*", "warnings.warn*"),
    *("logging.basicConfig", "logging.StreamHandler"),
    *("logging.warning", "logging.error", "logging.exception", "logging.critical"),
    *("argparse", "click", "rich", "tqdm", "typer"),
)
_OPENERS = ("os.write", "os.writev", "os.fdopen", "io.open", "builtins.open")
_DEVICES = ("/dev/stdout", "/dev/stderr", "/dev/tty")


def terminal_use(text):
    """A line for each use in the source `text`.

    The block under `if __name__ == "__main__"` is exempt, since it runs as a process of its own.
    """
    nodes = list(_library_nodes(ast.parse(text)))
    imports = [(node, *pair) for node in nodes for pair in _imported(node)]
    meanings = {local: meaning for _, local, meaning, _ in imports}
    # A variable may well be called `input` or `help`.
    variables = {node.arg for node in nodes if isinstance(node, ast.arg)}
    variables |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}

    def full_name(node):
        if isinstance(node, ast.Attribute):
            return f"{full_name(node.value)}.{node.attr}"
        if not isinstance(node, ast.Name):
            return ""
        return meanings.get(node.id, "" if node.id in variables else f"builtins.{node.id}")

    found = [(node, name) for node, _, _, name in imports if _is_barred(name)]
    for node in nodes:
        match node:
            case ast.Name() | ast.Attribute() if _is_barred(full_name(node)):
                found.append((node, full_name(node)))
            case ast.Call(function, [ast.Constant(1 | 2), *_]) if full_name(function) in _OPENERS:
                found.append((node, ast.unparse(node)))
            case ast.Constant(value) if value in _DEVICES:
                found.append((node, value))
    return sorted({f"line {node.lineno}: {what}" for node, what in found})


def _is_barred(name):
    return any(fnmatchcase(name, each) or fnmatchcase(name, f"{each}.*") for each in _BARRED)


def _library_nodes(node):
    """As `ast.walk`, without the main block and without the errors that `except` names."""
    yield node
    if isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'":
        children = node.orelse
    elif isinstance(node, ast.ExceptHandler):
        children = node.body
    else:
        children = ast.iter_child_nodes(node)
    for child in children:
        yield from _library_nodes(child)


def _imported(node):
    """For each name of an import: the variable, what it stands for, and what was imported."""
    if isinstance(node, ast.Import):
        for each in node.names:
            top = each.name.partition(".")[0]
            yield each.asname or top, each.name if each.asname else top, each.name
    elif isinstance(node, ast.ImportFrom):
        for each in node.names:
            name = f"{'.' * node.level}{node.module or ''}.{each.name}"
            yield each.asname or each.name, name, name
