"""The hooks. Each takes no argument and returns parts, which are then chosen by name."""

# mypy: disable-error-code="empty-body"
from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.rule import PaymentRule
from mechkit.core.stages.kinds import CreateInstance, FirstStage, SecondStage
from mechkit.graphs.backend import Backend
from mechkit.registry.check import Check
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.reader import Reader
from mechkit.registry.writer import Writer

if TYPE_CHECKING:
    import click

PROJECT = "mechkit"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def register_first_stages() -> Iterable[FirstStage]:
    """A1: stable step-integral monotone algorithms."""


@hookspec
def register_create_instances() -> Iterable[CreateInstance]:
    """CreateInstance: from A1's solution to A2's instance."""


@hookspec
def register_second_stages() -> Iterable[SecondStage]:
    """A2: monotone binary-demand algorithms."""


@hookspec
def register_oracles() -> Iterable[Oracle]:
    """Threshold oracles. Each says which stages it serves."""


@hookspec
def register_mechanisms() -> Iterable[Mechanism]:
    """Named compositions."""


@hookspec
def register_backends() -> Iterable[Backend]:
    """Graph primitives."""


@hookspec
def register_readers() -> Iterable[Reader]:
    """Input formats."""


@hookspec
def register_writers() -> Iterable[Writer]:
    """Output formats, chosen by the ending of a file's name."""


@hookspec
def register_payment_rules() -> Iterable[PaymentRule]:
    """Rules that `--payment-rule` can put in the place of a mechanism's own."""


@hookspec
def register_problem_types() -> Iterable[ProblemType]:
    """How a class of problem is read, stored and shown."""


@hookspec
def register_checks() -> Iterable[Check]:
    """Properties that the audit tests."""


@hookspec
def register_commands() -> "Iterable[click.Command]":
    """Subcommands of `mechkit`."""
