"""The stored list of promises: how it is read, compared and extended."""

import json

from helpers.codes import DATA

LIST = DATA / "released" / "interface.json"


def read(path=LIST):
    return {subject: set(held) for subject, held in json.loads(path.read_bytes()).items()}


def broken(listed, today):
    """A line for each listed promise that `today` does not keep."""
    lines = []
    for subject, held in listed.items():
        if subject not in today:
            lines.append(f"{subject} is gone")
            continue
        lost, gained = held - today[subject], today[subject] - held
        lines += [f"{subject}: no longer true: {each}" for each in lost if not _is_need(each)]
        lines += [f"{subject} now {each}" for each in gained if _is_need(each)]
    return sorted(lines)


def extend(today, path=LIST):
    """Add what is new in `today` to the list, and return a line for each addition."""
    listed = read(path)
    if lines := broken(listed, today):
        raise ValueError("\n".join(["nothing was added, since promises are broken:", *lines]))
    added = []
    for subject, found in sorted(today.items()):
        if subject not in listed:
            added.append(subject)
        held = listed.setdefault(subject, set())
        added += [f"{subject}: {each}" for each in sorted(found - held)]
        held |= found
    ordered = {subject: sorted(listed[subject]) for subject in sorted(listed)}
    path.write_text(json.dumps(ordered, indent=1) + "\n", encoding="utf-8")
    return added


def _is_need(promise):
    return promise.startswith("needs ")
