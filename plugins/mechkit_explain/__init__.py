"""Why someone gets its payment, in plain words: what `Outcome.explain`, its command and the report say."""

import click

import mechkit
from mechkit_explain.command import explain_command
from mechkit_explain.explainer import Account, Explainer
from mechkit_explain.offers import Firm

__all__ = ["Account", "Explainer", "Firm"]


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [explain_command]
