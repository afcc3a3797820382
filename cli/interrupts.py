"""Ctrl-C, a CI runner's stop request and a closed terminal all end a command in one way."""

import os
import signal
import sys
import threading
import time
import warnings
from contextlib import suppress
from types import FrameType

EXIT_CODE = 130
# A second request within this time, such as `timeout` sends, would only break off the cleaning up.
_GRACE_SECONDS = 1.0
_RETRY_SECONDS = 0.05
_SHOW_CURSOR = b"\x1b[?25h"


class Interrupts:
    """Turns the signals into KeyboardInterrupt."""

    def __init__(self) -> None:
        self._seen = False
        self._deaf_until = 0.0
        self._over = False
        self._other_hook = sys.unraisablehook

    def listen(self) -> None:
        sys.unraisablehook = self._repeat_if_lost
        signal.signal(signal.SIGTERM, self._on_signal)
        for name in ("SIGINT", "SIGHUP"):
            number = getattr(signal, name, None)
            # A background job and `nohup` ask for these to be ignored.
            if number is not None and signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)

    def caused(self, error: BaseException) -> bool:
        """Tell whether `error` comes from an interrupt that has not been reported yet."""
        if isinstance(error, SystemExit):  # Typer exits silently if interrupted while parsing.
            return isinstance(getattr(error.__context__, "__cause__", None), KeyboardInterrupt)
        # A library may turn the interrupt into an error of its own, above all while it loads.
        return self._seen or isinstance(error, KeyboardInterrupt)

    def finish(self) -> None:
        """Mark the cleaning up as done. A later signal exits at once, not waiting for threads."""
        self._over = True
        # A live display that was interrupted as it started has left the cursor hidden.
        if self._seen and os.isatty(2):
            with suppress(OSError):
                os.write(2, _SHOW_CURSOR)

    def _on_signal(self, _number: int, _frame: FrameType | None) -> None:
        if self._over:
            os._exit(EXIT_CODE)
        if time.monotonic() >= self._deaf_until:
            self._seen, self._deaf_until = True, time.monotonic() + _GRACE_SECONDS
            warnings.simplefilter("ignore")  # Amaranth warns of each component left half made.
            raise KeyboardInterrupt

    def _repeat_if_lost(self, unraisable: "sys.UnraisableHookArgs") -> None:
        """Send the interrupt again if Python dropped it.

        Python drops an exception raised in a finaliser or a C callback, and numba has many of both.
        """
        if unraisable.exc_type is KeyboardInterrupt:
            self._deaf_until = 0.0
            retry = threading.Timer(_RETRY_SECONDS, self._repeat)
            retry.daemon = True
            retry.start()
        elif not self._seen:  # What an interrupt leaves half made may fail to finalise.
            self._other_hook(unraisable)

    def _repeat(self) -> None:
        if not self._over:
            os.kill(os.getpid(), signal.SIGTERM)
