"""A command that reads an input. It has the options of every problem type, and its help lists them by topic."""

from collections.abc import Callable
from functools import cache
from typing import Any

import click

from mechkit.cli.options import input_options, one_table, several_tables
from mechkit.readers.options import declared_by
from mechkit.registry.known_types import registered_types
from mechkit.registry.option import Option, flag_of

_TOPICS = {
    "Reading the input": "format bid where columns decimal encoding sheet",
    "Payments": "reserve reserve_per drop_above_reserve pay_obliged by_owner payment_rule precision no_payments agents",
    "The mechanism": "first instance second plan_by seed settings time_limit plugin block",
    "Where and how to compute": "jobs scheduler checkpoint backend oracles",
    "Output": "output as_json save",
}


def input_command(name: str) -> Callable[[Callable[..., Any]], click.Command]:
    """Make a function a command, as `click.command` does, with the options for reading and for the public terms.

    The function gets those as keywords, which `run` and `audit` take as they are.
    """
    return lambda function: click.command(name, cls=_InputCommand)(input_options(function))


class _InputCommand(click.Command):
    """A command whose help groups its options. Click cannot, and the libraries that add that bring far more."""

    @property
    def params(self) -> list[click.Parameter]:
        """The command's own parameters, and those of the plugins that are loaded now."""
        taken = {each.name for each in self._own}
        declared = declared_by(registered_types()).values()
        return [*self._own, *(_flag(each) for each in declared if each.name not in taken)]

    @params.setter
    def params(self, own: list[click.Parameter]) -> None:
        self._own, self._bare = own, click.Command(None)

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        return self._bare.get_help_option(ctx)  # click makes it by changing `params` in place

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        rows = {each.name: row for each in options if (row := each.get_help_record(ctx))}
        first, *others = _TOPICS
        declared = declared_by(registered_types()).values()
        in_order = [first, *(option.topic for option in declared if option.topic not in _TOPICS), *others]
        names = {topic: _TOPICS.get(topic, "").split() for topic in in_order}
        for option in declared:
            names[option.topic].append(option.name)
        topics = {
            topic: [rows.pop(name) for name in listed if name in rows] for topic, listed in names.items()
        }
        rest = {"Options": list(rows.values())}
        for topic, listed_rows in (rest | topics).items():
            if listed_rows:
                with formatter.section(topic):
                    formatter.write_dl(listed_rows)


@cache
def _flag(option: Option) -> click.Option:
    """Return an option's flag. It is the same object each time, since click tells parameters apart by identity."""
    shape: dict[str, Any] = {"metavar": option.metavar, "multiple": option.repeats}
    if option.is_flag:
        shape = {"is_flag": True}
    elif option.is_file:
        shape |= {"multiple": True, "callback": several_tables if option.repeats else one_table}
    return click.Option([flag_of(option.name)], help=option.help, **shape)
