"""The `mechkit` command. Each subcommand has a module of its own."""

import click

from mechkit.cli.audit import audit_command
from mechkit.cli.compare import compare_command
from mechkit.cli.explain import explain_command
from mechkit.cli.new_plugin import new_plugin_command
from mechkit.cli.plugins import plugins_command
from mechkit.cli.run import run_command
from mechkit.cli.shell import Shell
from mechkit.registry.loader import DISTRIBUTION


@click.group(cls=Shell, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name=DISTRIBUTION, prog_name="mechkit")
def main() -> None:
    """Run and audit truthful mechanisms: auctions in which the truth is each bidder's best bid.

    The bidders come in a table, or own the edges of a network of which you need a tour.

    Exit status: 0 done, 1 an audit found a violation, 2 bad input or usage, 3 an audit was inconclusive.
    """


main.add_command(run_command)
main.add_command(explain_command)
main.add_command(audit_command)
main.add_command(compare_command)
main.add_command(plugins_command)
main.add_command(new_plugin_command)
