"""The project's own errors. Each message names the cause and the remedy."""

from collections.abc import Mapping


class LdpcForgeError(Exception):
    """Base of every error that ldpcforge raises on purpose."""


class InputError(LdpcForgeError, ValueError):
    """A file, an option or a combination of them cannot be used. Commands exit with 2."""


class ToolError(LdpcForgeError):
    """An outside tool is missing or failed. Commands exit with 2."""


class OutOfTimeError(Exception):
    """A search or a tool reached its time limit. `log` is what the tool had printed.

    Whoever set the limit catches this and reports what was finished, so no user meets it.
    """

    def __init__(self, log: str = "") -> None:
        super().__init__("the time limit ran out")
        self.log = log


class GoalNotMetError(LdpcForgeError):
    """The request was sound, and the answer is no. Commands exit with 1.

    `details` holds what was measured on the way, as JSON values.
    """

    def __init__(self, message: str, details: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.details = dict(details or {})
