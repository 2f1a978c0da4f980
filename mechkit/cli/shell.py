"""How every subcommand meets the terminal: notices, errors and exit status."""

import gc
import io
import logging
import os
import sys
from collections import deque
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

import click

from mechkit.errors import MechkitError, notice
from mechkit.registry.loader import registry
from mechkit.registry.scripts import load_script, registered
from mechkit.results.views.text import printable

VIOLATION = 1
BAD_INPUT = 2
INCONCLUSIVE = 3
INTERRUPTED = 130
READER_LEFT = 141
PLUGIN_FLAGS = "mechkit.plugin_flags"
"""The key in `click.Context.meta` of each `--plugin` and `--block` that was given, with its value."""

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""The collector's threshold. A command keeps most of what it makes, and the default costs a tenth of its time."""


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _tell(f"notice: {printable(record.getMessage())}")


class CommandGroup(click.Group):
    """The group of all commands: its own, and those that plugins register under other names."""

    @property
    def commands(self) -> MutableMapping[str, click.Command]:
        return {**registered("command"), **self._own}

    @commands.setter
    def commands(self, own: MutableMapping[str, click.Command]) -> None:
        self._own = own

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[PLUGIN_FLAGS], args = _without_plugin_flags(args)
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
                self._load_plugins(ctx.meta[PLUGIN_FLAGS])
                return super().invoke(ctx)
        finally:
            gc.set_threshold(*usual)
            logger.removeHandler(handler)

    def _load_plugins(self, flags: list[tuple[str, str]]) -> None:
        registry().block(value for flag, value in flags if flag == "--block")
        for script in (value for flag, value in flags if flag == "--plugin"):
            load_script(Path(script))
        for name in self._own.keys() & registered("command"):
            notice(f"a plugin's command {name!r} is not used, since mechkit has one of that name")


def _without_plugin_flags(words: list[str]) -> tuple[list[tuple[str, str]], list[str]]:
    """Take out `--plugin` and `--block` with their values. They decide which commands and options there are."""
    flags, rest, waiting = [], [], deque(words)
    while waiting and waiting[0] != "--":
        word = waiting.popleft()
        flag, equals, value = word.partition("=")
        if flag in ("--plugin", "--block") and (equals or waiting):
            flags.append((flag, value if equals else waiting.popleft()))
        else:
            rest.append(word)
    return flags, [*rest, *waiting]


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
    """Point a broken stream at the null device, or Python would flush it again on exit and change the status."""
    with suppress(OSError, ValueError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
