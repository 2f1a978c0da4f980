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
from mechkit.registry.table_check import TableCheck
from mechkit.registry.writer import Writer

if TYPE_CHECKING:
    import click

PROJECT = "mechkit"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def register_first_stages() -> Iterable[FirstStage]:
    """Return first stages (A1): stable step-integral monotone algorithms."""


@hookspec
def register_create_instances() -> Iterable[CreateInstance]:
    """Return CreateInstance steps, which make A2's instance from A1's solution."""


@hookspec
def register_second_stages() -> Iterable[SecondStage]:
    """Return second stages (A2): monotone binary-demand algorithms."""


@hookspec
def register_oracles() -> Iterable[Oracle]:
    """Return threshold oracles. Each says which stages it serves."""


@hookspec
def register_mechanisms() -> Iterable[Mechanism]:
    """Return mechanisms, which users then choose by name."""


@hookspec
def register_backends() -> Iterable[Backend]:
    """Return backends, which implement the graph primitives."""


@hookspec
def register_readers() -> Iterable[Reader]:
    """Return readers of input formats."""


@hookspec
def register_writers() -> Iterable[Writer]:
    """Return writers of output formats, which are chosen by the ending of a file's name."""


@hookspec
def register_payment_rules() -> Iterable[PaymentRule]:
    """Return rules that `--payment-rule` can put in the place of a mechanism's own."""


@hookspec
def register_problem_types() -> Iterable[ProblemType]:
    """Return problem types, each of which says how a class of problem is read, stored and shown."""


@hookspec
def register_checks() -> Iterable[Check]:
    """Return checks: properties that the audit tests."""


@hookspec
def register_table_checks() -> Iterable[TableCheck]:
    """Return checks of a table of bidders, which look for columns that a run would wrongly pass over."""


@hookspec
def register_commands() -> "Iterable[click.Command]":
    """Return subcommands of `mechkit`."""
