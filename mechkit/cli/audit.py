"""`mechkit audit`."""

from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import Any

import click

from mechkit.auditing.audit import audit
from mechkit.auditing.budget import DEFAULT_BUDGET
from mechkit.cli.input_command import input_command
from mechkit.cli.options import (
    agents_option,
    json_option,
    mechanism_options,
    oracle_option,
    pay_obliged_option,
    take_mechanism,
)
from mechkit.cli.shell import INCONCLUSIVE, PLUGIN_FLAGS, VIOLATION
from mechkit.errors import InputError, notice
from mechkit.readers.formats.tabular import inputs_in
from mechkit.readers.options import declared_by
from mechkit.registry.known_types import registered_types
from mechkit.results.atomic import check_target
from mechkit.results.views.text import printable
from mechkit.results.writers.json_text import dumps

_OF_THE_MECHANISM = (
    "first",
    "instance",
    "second",
    "payment_rule",
    "settings",
    "time_limit",
    "oracles",
    "plan_by",
    "checks",
)
_NOT_REPLAYED = ("arguments", "save", "as_json", "backend", "seed", "budget", *_OF_THE_MECHANISM)


@input_command("audit")
@click.argument("arguments", nargs=-1, metavar="MECHANISM [FILE...]")
@click.option("--budget", metavar="N", default=DEFAULT_BUDGET, help="How much to test. The default is 5.")
@click.option("--seed", metavar="N", default=0, help="Another seed gives other auctions.")
@click.option("--save-witness", "--output", "save", metavar="FILE", help="Save a violation as an input file.")
@agents_option("Vary only these agents' bids in FILE.")
@click.option("--probe", "probes", metavar="BID", multiple=True, help="Try this bid too.")
@click.option(
    "--checks", metavar="NAME[=X]", multiple=True, help="Also run this check, such as budget-balance."
)
@pay_obliged_option
@oracle_option
@json_option
@mechanism_options
@click.pass_context
def audit_command(
    ctx: click.Context, /, arguments: tuple[str, ...], save: str | None, as_json: bool, **options: Any
) -> None:
    """Look for a bidder that gains by lying.

    It tests the mechanism on FILE, or else on generated auctions. It exits with status 1 if it finds a violation,
    and 3 if it tested too little to pass.
    """
    mechanism, files = take_mechanism(arguments, options)
    if save:
        tables = [options[name] for name, option in declared_by(registered_types()).items() if option.is_file]
        check_target(
            Path(save),
            [*files, *chain(*map(inputs_in, tables)), *(value for _, value in ctx.meta[PLUGIN_FLAGS])],
        )
    report = audit(mechanism, files[0] if len(files) == 1 else files or None, **options)

    naming = [*arguments[: len(arguments) - len(files)], *_given(ctx, lambda name: name in _OF_THE_MECHANISM)]
    naming += [word for pair in ctx.meta[PLUGIN_FLAGS] for word in pair]
    replay = None
    if report.failures:
        replay = report.command([*naming, *_given(ctx, lambda name: name not in _NOT_REPLAYED)])
        if save:
            try:
                replay = report.command(naming, report.save_witness(save))
            except InputError as error:
                notice(f"the witness was not saved: {error}")  # the violation still matters most
    if as_json:
        click.echo(dumps(report.document() | {"replay": replay}), nl=False)
    else:
        click.echo(report)
        if replay:
            click.echo(f"Replay: {printable(replay)}")
            if not save:
                click.echo("--save-witness FILE keeps the witness as an input file.")
    ctx.exit(0 if report.passed else VIOLATION if report.failures else INCONCLUSIVE)


def _given(ctx: click.Context, wanted: Callable[[str], bool]) -> list[str]:
    """Return the options that the user gave, spelt out again."""
    words = []
    for option in ctx.command.params:
        name = option.name or ""
        if wanted(name) and ctx.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE:
            value = ctx.params[name]
            for each in value if isinstance(value, tuple) else [value]:
                words += [option.opts[0]] if each is True else [option.opts[0], str(each)]
    return words
