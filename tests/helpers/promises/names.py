"""The promises of the Python API: signatures, attributes, base classes and the decoder's ports."""

import ast
import inspect
import textwrap
from dataclasses import fields, is_dataclass
from importlib import import_module

from amaranth.hdl import Fragment
from amaranth.lib import data

from helpers.codes import DATA
from ldpcforge import design, hdl

PACKAGES = ("design", "design.hierarchical", "hdl", "sim", "fpga", "cli")
# The special methods behind `with`, `len`, `for`, indexing, `in`, calls, `==` and `hash`.
_PROTOCOLS = ("enter", "exit", "len", "iter", "getitem", "contains", "call", "eq", "hash")


def public():
    """Each public object, under a name such as `design.QCCode`."""
    modules = {package: import_module(f"ldpcforge.{package}") for package in PACKAGES}
    return {
        f"{package}.{name}": getattr(module, name)
        for package, module in modules.items()
        for name in module.__all__
    }


def promises():
    things, found = public(), {}
    for name, thing in things.items():
        if inspect.isclass(thing):
            found |= of_class(name, thing, things.values())
        elif callable(thing):
            found[name] = of_signature(inspect.signature(thing).parameters.values())
        elif isinstance(thing, str | int | float):
            found[name] = {f"is {spell(thing)}"}
        else:
            found[name] = {f"holds {spell(each)}" for each in thing}
    found["hdl.Decoder"] |= _ports()
    return found


def of_signature(parameters):
    found = set()
    for place, each in enumerate(parameters, 1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            found.add(f"takes any {each.kind.description} arguments")
            continue
        if each.kind != each.POSITIONAL_ONLY:
            found.add(f"takes {each.name}=")
        if each.kind != each.KEYWORD_ONLY:
            found.add(f"argument {place} is {each.name}")
        if each.default is each.empty:
            found.add(f"needs {each.name}")
        else:
            found.add(f"{each.name} defaults to {spell(each.default)}")
    return found


def spell(value):
    """A value as text that names no module, and is the same for 60 and 60.0."""
    if inspect.isroutine(value):
        return "a function"
    if isinstance(value, float) and value.is_integer():
        return repr(int(value))
    return repr(value)


def of_class(name, cls, public_things=()):
    """The class under `name`, its constructor under `name()`, and a subject for each method."""
    ours = [base for base in cls.__mro__ if _top(base) == _top(cls)]
    named = [b for b in cls.__mro__[1:-1] if b not in ours or any(b is t for t in public_things)]
    # What Amaranth's own classes derive from, or hold, is not ours to promise.
    direct = {parent for base in ours for parent in base.__bases__}
    held = {f"is a kind of {b.__name__}" for b in named if b in direct or _top(b) == "builtins"}
    held |= {f"has {each}" for each in _instance_attributes(ours)}
    found = {name: held}
    if inspect.isfunction(cls.__init__):
        found[f"{name}()"] = of_signature(_after_self(cls.__init__))
    for member in {member for base in ours for member in vars(base)}:
        value = inspect.getattr_static(cls, member)
        if member.startswith("_"):
            if member.strip("_") in _PROTOCOLS and member.startswith("__") and value is not None:
                held.add(f"has {member}")
        elif isinstance(value, classmethod | staticmethod):
            parameters = inspect.signature(getattr(cls, member)).parameters.values()
            found[f"{name}.{member}()"] = of_signature(parameters) | {"is called on the class"}
        elif inspect.isfunction(value):
            found[f"{name}.{member}()"] = of_signature(_after_self(value))
        else:
            held.add(f"has {member}")
    return found


def _top(cls):
    return cls.__module__.partition(".")[0]


def _after_self(method):
    return list(inspect.signature(method).parameters.values())[1:]


def _instance_attributes(classes):
    """Fields, and whatever a method assigns to `self`. A bare annotation makes no attribute.

    They are read from the source, since a `BoardDecoder` cannot be made without a board.
    """
    found = set()
    for cls in classes:
        if is_dataclass(cls):
            found |= {field.name for field in fields(cls)}
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(cls)))):
            match node:
                case ast.Attribute(ast.Name("self"), attribute, ast.Store()):
                    found.add(attribute)
    return {name for name in found if not name.startswith("_")}


def _ports():
    """Amaranth makes a component's ports from its signature, so only an instance has them."""
    decoder = hdl.Decoder(design.read_folder(DATA / "released" / "folder-1").rule)
    Fragment.get(decoder, None)  # Or Amaranth warns that it was never used.
    found = set()
    for path, member, _ in decoder.signature.flatten(decoder):
        found.add(f"has {path[0]}")
        for name in _leaves(".".join(map(str, path)), member.shape):
            found.add(f"has the port {name}, {member.flow.name.lower()}")
    return found


def _leaves(name, shape):
    if not isinstance(shape, data.StructLayout):
        return [name]
    return [leaf for key, field in shape for leaf in _leaves(f"{name}.{key}", field.shape)]
