"""How every subcommand meets the terminal: notices, errors and exit status."""

import gc
import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

import click

from mechkit.errors import MechkitError
from mechkit.registry.loader import registry
from mechkit.results.views.text import printable

VIOLATION = 1
BAD_INPUT = 2
INCONCLUSIVE = 3
INTERRUPTED = 130
READER_LEFT = 141

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""A command keeps most of what it makes. At Python's own pace, the search for garbage takes a tenth of its time."""


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _tell(f"notice: {printable(record.getMessage())}")


class Shell(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _without_tracebacks(ctx):  # --help prints here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash a legacy console
        logger, handler = logging.getLogger("mechkit"), _Notices()
        logger.addHandler(handler)
        registry.cache_clear()  # --block must come before any plugin loads
        usual = gc.get_threshold()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        try:
            with _without_tracebacks(ctx):
                return super().invoke(ctx)
        finally:
            gc.set_threshold(*usual)
            logger.removeHandler(handler)


@contextmanager
def _without_tracebacks(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except (MechkitError, MemoryError) as error:
        _tell(f"error: {printable(error) if isinstance(error, MechkitError) else 'out of memory'}")
        ctx.exit(BAD_INPUT)
    except KeyboardInterrupt as interrupt:
        _tell(printable(" ".join(["interrupted", *getattr(interrupt, "__notes__", ())])))
        ctx.exit(INTERRUPTED)
    except OSError as error:
        _abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            ctx.exit(READER_LEFT)
        _tell(f"error: {printable(error.filename or 'cannot write the output')}: {error.strerror or error}")
        ctx.exit(BAD_INPUT)


def _tell(line: str) -> None:
    try:
        click.echo(line, err=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Or Python would try to flush it again as it exits, and change the status."""
    with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
