"""What mechkit raises, and how it tells the user about things that are not errors."""

import difflib
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected notices", default=None)
GIVEN_ONCE: set[str] = set()


class MechkitError(Exception):
    """An error whose message is complete without a traceback.

    `agents` are the positions of those whose bids cause it: `run` adds their places in the input to the message.
    `outcome` is the result, if the work was done and only an output could not be written.
    """

    agents: tuple[int, ...] = ()
    outcome: Any = None

    def __init__(self, *args: object, agents: Iterable[int] = ()) -> None:
        super().__init__(*args)
        self.agents = tuple(agents)


class InputError(MechkitError, ValueError):
    """The input or the options cannot be used."""


class UnfitError(InputError):
    """A mechanism cannot do what the problem asks. Whoever knows its name sets `mechanism`."""

    mechanism = "this mechanism"

    def __str__(self) -> str:
        return f"{self.mechanism} {super().__str__()}"


class UnknownNameError(InputError, KeyError):
    """Nothing goes by this name. The message offers the near matches."""

    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the message in quotes


class ContractError(MechkitError):
    """A stage, oracle or backend failed or broke its promise, so no payment can be trusted."""

    bids: Any = None
    """The bids at which a stage failed, if one did."""


class WorkloadError(ContractError):
    """A first stage's workload is not of the kind that it declares."""


class SelectionError(WorkloadError):
    """A second stage's workload is not 0 or 1."""


class ExitError(ContractError):
    """A part called `sys.exit`, which would end the run in silence."""


class RandomStageError(ContractError):
    """A stage gave two answers to the same bids."""


def unknown_name(what: str, name: object, known: Iterable[object], advice: str = "") -> UnknownNameError:
    names = [str(candidate) for candidate in known]
    by_folded = {candidate.casefold(): candidate for candidate in names}
    near = [by_folded[match] for match in difflib.get_close_matches(str(name).casefold(), by_folded)]
    if near:
        hint = f"Did you mean {' or '.join(map(repr, near))}?"
    else:
        hint = f"Known: {listing(names, 12)}." if names else "There are none."
    return UnknownNameError(f"unknown {what} {name!r}. {hint} {advice}".rstrip())


def require_flag(given: object, name: str) -> None:
    """Refuse a value that is not True, False or None. A list or a text would pass for True, whatever it holds."""
    if given is not None and (hasattr(given, "__len__") or given not in (True, False)):
        raise InputError(f"{name} must be True or False, not {given!r:.60}")


def notice(text: str) -> None:
    """Tell the user something, through the logger named `mechkit`."""
    if (collected := _COLLECTED.get()) is not None:
        collected.append(text)
    else:
        logging.getLogger("mechkit").warning("%s", text)


def notice_once(text: str) -> None:
    """Give a notice about the user's code only once in a process, since it holds for every run of a loop."""
    if _COLLECTED.get() is not None:
        notice(text)
    elif text not in GIVEN_ONCE:
        GIVEN_ONCE.add(text)
        notice(text)


@contextmanager
def collecting_notices() -> Iterator[list[str]]:
    """Collect this thread's notices in the list that is yielded, and show none to the user."""
    collected: list[str] = []
    before = _COLLECTED.set(collected)
    try:
        yield collected
    finally:
        _COLLECTED.reset(before)


@contextmanager
def each_notice_once() -> Iterator[None]:
    logger, seen = logging.getLogger("mechkit"), set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in seen
        seen.add(record.getMessage())
        return new

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)


def listing(items: Iterable[object], most: int = 5) -> str:
    names = [repr(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
