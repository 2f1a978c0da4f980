"""Naming the part in which something went wrong."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from mechkit.errors import ContractError, ExitError, MechkitError


def describe(error: BaseException) -> str:
    """An exception in one line, with the place that raised it."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "<frozen" not in frame.filename]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{'' if isinstance(error, SyntaxError) else place}"


def exit_error(part: str, stop: SystemExit) -> ExitError:
    frame = traceback.extract_tb(stop.__traceback__)[-1]
    return ExitError(
        f"{part} called sys.exit({stop.code!r}) ({frame.filename}, line {frame.lineno}). "
        "It must return its result, or raise mechkit.InputError"
    )


@contextmanager
def blaming(part: str) -> Iterator[None]:
    """Name the part in whatever goes wrong inside its code, and in an interrupt."""
    try:
        yield
    except ContractError as error:
        raise type(error)(f"{part}: {error}") from error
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
