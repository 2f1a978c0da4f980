"""Options that several subcommands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.amounts import DEFAULT_PRECISION
from mechkit.errors import listing, notice
from mechkit.registry import kinds
from mechkit.registry.choosing import DEFAULT_BACKEND
from mechkit.registry.composing import compose
from mechkit.registry.loader import registry

Command = TypeVar("Command", bound=Callable[..., Any])


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def one_table(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> str | None:
    """Refuse several tables for one option. click would keep the last, and drop the others' rows in silence."""
    if len(set(given)) > 1:
        raise click.UsageError(
            f"{option.opts[0]} takes one table, but got {listing(given)}. Put all their rows in one file"
        )
    return given[0] if given else None


def several_tables(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    return given[0] if len(given) == 1 else given or None


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")

part_options = together(
    click.option("--first", metavar="A1", help="Compose a mechanism with this first stage."),
    click.option("--instance", metavar="CI", help="With --first: what makes the second stage's task."),
    click.option("--second", metavar="A2", help="With --first: the second stage."),
)

input_options = together(
    click.option("--format", metavar="READER", help="The file's format, if it is not recognised."),
    click.option("--bid", metavar="COLUMN", help="The column or attribute that holds the bids."),
    click.option(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        help="Keep only these rows. COLUMN!=VALUE leaves them out.",
    ),
    click.option("--decimal", metavar="MARK", help="The decimal mark: . or ,"),
    click.option("--encoding", metavar="NAME", help="The text's code page, such as cp1250."),
    click.option(
        "--sheet",
        "--layer",
        metavar="NAME",
        multiple=True,
        help="The sheet or layer, in a file that has several.",
    ),
    click.option(
        "--column",
        "columns",
        metavar="ROLE=COLUMN",
        multiple=True,
        help="The column for id, owner, side, capacity or the like; none for no column.",
    ),
    click.option(
        "--backend", metavar="NAME", default=DEFAULT_BACKEND, help="igraph (the default) or networkx."
    ),
    click.option(
        "--reserve", metavar="X", help="A public ceiling on bids, which bounds payments. For buyers, a floor."
    ),
    click.option(
        "--reserve-per", metavar="COLUMN", help="Make each agent's reserve X times this public column."
    ),
    click.option(
        "--drop-above-reserve", is_flag=True, help="Withdraw an offer above its reserve, and go on."
    ),
    click.option("--by-owner", is_flag=True, help="Pay each owner for all its bids together (VCG)."),
    click.option(
        "--plan-by", metavar="COLUMN", help="Run the first stage on this public column, not the bids."
    ),
    click.option(
        "--precision",
        metavar="N",
        default=DEFAULT_PRECISION,
        help="The decimal places of a bid that count: 6 by default.",
    ),
)

setting_options = together(
    click.option(
        "--payment-rule",
        metavar="NAME",
        help="Pay by this rule, such as pay-as-bid, and not the mechanism's own.",
    ),
    click.option(
        "--time-limit", metavar="SECONDS", help="Give up an exact mechanism's integer program after this."
    ),
    click.option(
        "--set",
        "settings",
        metavar="NAME=VALUE",
        multiple=True,
        help="Give a mechanism a setting, such as demand=100.",
    ),
)

seed_option = click.option("--seed", metavar="N", type=int, help="The public seed of a random mechanism.")

jobs_option = click.option(
    "--jobs", metavar="N", type=int, help="Worker processes. By default all cores, for long work."
)

pay_obliged_option = click.option(
    "--pay-obliged", is_flag=True, help="Pay the reserve for a compulsory pass that has no rival bid."
)

oracle_option = click.option(
    "--oracle",
    "oracles",
    metavar="NAME",
    multiple=True,
    help="Find the payments in this way; 'generic' solves again.",
)

payment_options = together(pay_obliged_option, seed_option, oracle_option)


# `CommandGroup` acts on these before any command is looked up. They are declared only for the help.
plugin_options = together(
    click.option(
        "--plugin",
        metavar="FILE.py",
        multiple=True,
        expose_value=False,
        help="Use the parts that a script defines.",
    ),
    click.option(
        "--block", metavar="PLUGIN", multiple=True, expose_value=False, help="Do not load this plugin."
    ),
)
mechanism_options = together(part_options, setting_options, plugin_options)
run_options = together(payment_options, jobs_option, json_option, setting_options, plugin_options)


def agents_option(help: str) -> Callable[[Command], Command]:
    return click.option(
        "--agents",
        metavar="ID,ID",
        multiple=True,
        callback=lambda ctx, option, given: given or None,
        help=help,
    )


def take_parts(options: dict[str, Any]) -> None:
    """Turn `--set` and `--time-limit` into `settings`, and name the plugins that failed to load."""
    for plugin in registry().plugins():
        if plugin.problem:
            notice(f"the plugin {plugin.entry_point!r} ({plugin.package}) was not loaded: {plugin.problem}")
    given, options["settings"] = options["settings"], {}
    for text in given:
        name, equals, value = text.partition("=")
        if not equals:
            raise click.BadParameter(f"it takes NAME=VALUE, not {text!r}", param_hint="'--set'")
        options["settings"][name.replace("-", "_")] = value
    if (seconds := options.pop("time_limit")) is not None:
        options["settings"]["time_limit"] = seconds


def take_mechanism(arguments: tuple[str, ...], options: dict[str, Any]) -> tuple[Mechanism, tuple[str, ...]]:
    """Return the mechanism that `--first` or the first argument names, and the remaining arguments.

    It takes what it uses out of `options`, and the rest can then go to `run` or `audit`.
    """
    take_parts(options)
    first, instance, second = (options.pop(name) for name in ("first", "instance", "second"))
    if first:
        return compose(first, instance, second), arguments
    if instance or second:
        raise click.UsageError("--instance and --second need --first.")
    if not arguments:
        raise click.UsageError("Missing argument 'MECHANISM'.")
    return registry().get(kinds.MECHANISM, arguments[0]), arguments[1:]
