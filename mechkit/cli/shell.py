"""How every subcommand meets the terminal: notices, errors and exit status."""

import io
import logging
import sys
from typing import Any

import click

from mechkit.errors import MechkitError
from mechkit.registry.loader import registry
from mechkit.results.views.text import printable

VIOLATION = 1
BAD_INPUT = 2
INTERRUPTED = 130


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"notice: {printable(record.getMessage())}", err=True)


class Shell(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash a legacy console
        logger, handler = logging.getLogger("mechkit"), _Notices()
        logger.addHandler(handler)
        registry.cache_clear()  # --block must come before any plugin loads
        try:
            return super().invoke(ctx)
        except MechkitError as error:
            click.echo(f"error: {printable(error)}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(INTERRUPTED)
        finally:
            logger.removeHandler(handler)
