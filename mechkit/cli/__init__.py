"""The `mechkit` command. Each subcommand has a module of its own, and plugins build theirs from the names here."""

import click

from mechkit.cli.audit import audit_command
from mechkit.cli.input_command import input_command
from mechkit.cli.options import mechanism_options, payment_options, run_options, take_mechanism, take_parts
from mechkit.cli.plugins import plugins_command
from mechkit.cli.run import run_command
from mechkit.cli.shell import INCONCLUSIVE, VIOLATION, CommandGroup
from mechkit.registry.loader import DISTRIBUTION

__all__ = [
    "INCONCLUSIVE",
    "VIOLATION",
    "input_command",
    "main",
    "mechanism_options",
    "payment_options",
    "run_options",
    "take_mechanism",
    "take_parts",
]


@click.group(
    cls=CommandGroup,
    commands=[run_command, audit_command, plugins_command],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name=DISTRIBUTION, prog_name="mechkit")
def main() -> None:
    """Run and audit truthful mechanisms: auctions in which the truth is each bidder's best bid.

    The bidders come in a table, or own the edges of a network of which you need a tour.

    Exit status: 0 done, 1 an audit found a violation, 2 bad input or usage, 3 an audit was inconclusive.
    """
