"""Naming the part in which something went wrong."""

import os
import traceback
from types import FrameType

from mechkit.errors import ContractError, ExitError, MechkitError

_STANDARD_LIBRARY = os.path.dirname(os.__file__)


def package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_library(filename: str) -> bool:
    return "site-packages" in filename or "dist-packages" in filename


def describe(error: BaseException) -> str:
    """Return the exception in one line, with the last line of the user's own code that led to it."""
    steps = [
        step for step in traceback.walk_tb(error.__traceback__) if "<frozen" not in step[0].f_code.co_filename
    ]
    steps = steps[1:] or steps  # the first only caught the error, and may be a plugin's
    own = [step for step in steps if _is_users(step[0])]
    if not own:  # a plugin that is installed as a library is
        outside = [
            package_of(frame) for frame, _ in steps if package_of(frame) not in ("mechkit", "contextlib")
        ]
        own = [step for step in steps if package_of(step[0]) in outside[:1]]
    text = f"{type(error).__name__}: {error}"
    if not steps or isinstance(error, SyntaxError):
        return text
    frame, line = (own or steps)[-1]
    return f"{text} ({frame.f_code.co_filename}, line {line})"


def _is_users(frame: FrameType) -> bool:
    filename = frame.f_code.co_filename
    if package_of(frame) == "mechkit" or is_library(filename) or filename.startswith(_STANDARD_LIBRARY):
        return False
    return not filename.endswith(".pyx")  # a compiled library's frames have no folder


def exit_error(part: object, stop: SystemExit) -> ExitError:
    frame = traceback.extract_tb(stop.__traceback__)[-1]
    return ExitError(
        f"{part} called sys.exit({stop.code!r}) ({frame.filename}, line {frame.lineno}). "
        "It must return its result, or raise mechkit.InputError"
    )


class blaming:
    """Name the part in whatever goes wrong inside its code, and in an interrupt.

    Every solve passes through it, and a class costs a fifth of what `contextmanager` does.
    """

    def __init__(self, part: object) -> None:
        self._part = part

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, steps: object) -> None:
        if error is None:
            return
        if isinstance(error, ContractError):
            error.args = (f"{self._part}: {error}",)
        elif isinstance(error, SystemExit):
            raise exit_error(self._part, error) from error
        elif isinstance(error, Exception) and not isinstance(error, MechkitError):
            raise ContractError(f"{self._part} failed with {describe(error)}") from error
        elif isinstance(error, KeyboardInterrupt) and not hasattr(error, "__notes__"):
            error.add_note(
                f"while {self._part} was running"
            )  # the innermost part is the one that was running
