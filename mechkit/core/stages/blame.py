"""Naming the part in which something went wrong."""

import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from mechkit.errors import ContractError, ExitError, MechkitError

_STANDARD_LIBRARY = os.path.dirname(os.__file__)


def package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_library(filename: str) -> bool:
    return "site-packages" in filename or "dist-packages" in filename


def describe(error: BaseException) -> str:
    """An exception in one line, with the last line of the user's own code that led to it."""
    steps = [
        step for step in traceback.walk_tb(error.__traceback__) if "<frozen" not in step[0].f_code.co_filename
    ]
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


@contextmanager
def blaming(part: object) -> Iterator[None]:
    """Name the part in whatever goes wrong inside its code, and in an interrupt."""
    try:
        yield
    except ContractError as error:
        error.args = (f"{part}: {error}",)
        raise
    except MechkitError:
        raise
    except Exception as error:
        raise ContractError(f"{part} failed with {describe(error)}") from error
    except SystemExit as stop:
        raise exit_error(part, stop) from stop
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "__notes__"):  # the innermost part is the one that was running
            interrupt.add_note(f"while {part} was running")
        raise
