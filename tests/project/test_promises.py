"""What a release offered is still there, and is called in the same way.

To add new names to the stored list, run `python -m helpers.promises` in `tests/`.
"""

import inspect
import json

import pytest

from helpers.promises import commands, names, outputs, stored

LISTED = stored.read()
HOW_TO_LIST = "if it is meant to be public, run `python -m helpers.promises` in tests/"


def is_output(subject):
    return subject.endswith((" --json", ".to_json() result"))


def test_names_and_flags_are_as_released():
    listed = {subject: held for subject, held in LISTED.items() if not is_output(subject)}
    lines = stored.broken(listed, names.promises() | commands.promises())
    assert not lines, "\n".join(lines)


def test_json_keys_are_as_released(tmp_path):
    listed = {subject: held for subject, held in LISTED.items() if is_output(subject)}
    lines = stored.broken(listed, outputs.promises(tmp_path))
    assert not lines, "\n".join(lines)


def test_nothing_becomes_public_unlisted():
    assert {*names.public(), *commands.promises()} - set(LISTED) == set(), HOW_TO_LIST


def test_the_keys_of_every_command_and_result_are_listed():
    wanted = {f"{name} --json" for name in commands.promises() if name != "ldpcforge"}
    wanted |= {
        f"{name}.to_json() result"
        for name, thing in names.public().items()
        if hasattr(thing, "to_json")
    }
    assert wanted - set(LISTED) == set(), f"add a sample to {outputs.__file__}, and list it"


def signature(function):
    return {"f": names.of_signature(inspect.signature(function).parameters.values())}


RELEASED_SIGNATURE = signature(lambda code, lift=1, *, seed=0: None)
BREAKS = {
    "renamed": lambda code, lift=1, *, start=0: None,
    "made required": lambda code, lift=1, *, seed: None,
    "a new required argument": lambda code, lift=1, *, seed=0, name: None,
    "another default": lambda code, lift=1, *, seed=1: None,
    "another order": lambda code, seed=0, lift=1: None,
    "made keyword-only": lambda code, *, lift=1, seed=0: None,
    "made positional-only": lambda code, /, lift=1, *, seed=0: None,
}
GROWTH = {
    "a new optional argument": lambda code, lift=1, *, name="", seed=0: None,
    "made optional": lambda code=None, lift=1, *, seed=0: None,
    "made positional too": lambda code, lift=1, seed=0: None,
}


@pytest.fixture
def small_list(tmp_path):
    path = tmp_path / "interface.json"
    path.write_text(json.dumps({"f": sorted(RELEASED_SIGNATURE["f"])}))
    return path


@pytest.mark.parametrize("change", BREAKS)
def test_a_break_is_found_and_cannot_be_listed(change, small_list):
    with pytest.raises(ValueError, match="promises are broken"):
        stored.extend(signature(BREAKS[change]) | {"g": set()}, small_list)
    assert stored.read(small_list) == RELEASED_SIGNATURE


@pytest.mark.parametrize("change", GROWTH)
def test_growth_is_allowed_and_listing_it_drops_nothing(change, small_list):
    today = signature(GROWTH[change])
    assert stored.extend(today | {"g": set()}, small_list)
    assert stored.read(small_list) == {"f": RELEASED_SIGNATURE["f"] | today["f"], "g": set()}
