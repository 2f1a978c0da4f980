"""The kinds of part, each with its hook and its class."""

from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.rule import PaymentRule
from mechkit.core.stages.kinds import CreateInstance, FirstStage, SecondStage
from mechkit.graphs.backend import Backend
from mechkit.plain import is_instance
from mechkit.registry.check import Check
from mechkit.registry.problem_type import ProblemType
from mechkit.registry.reader import Reader
from mechkit.registry.table_check import TableCheck
from mechkit.registry.writer import Writer


@attrs.frozen
class Kind:
    label: str
    hook: str
    type: Any


MECHANISM = Kind("mechanism", "register_mechanisms", Mechanism)
FIRST_STAGE = Kind("first stage", "register_first_stages", FirstStage)
CREATE_INSTANCE = Kind("CreateInstance", "register_create_instances", CreateInstance)
SECOND_STAGE = Kind("second stage", "register_second_stages", SecondStage)
ORACLE = Kind("oracle", "register_oracles", Oracle)
BACKEND = Kind("backend", "register_backends", Backend)
READER = Kind("reader", "register_readers", Reader)
WRITER = Kind("writer", "register_writers", Writer)
PAYMENT_RULE = Kind("payment rule", "register_payment_rules", PaymentRule)
PROBLEM_TYPE = Kind("problem type", "register_problem_types", ProblemType)
CHECK = Kind("check", "register_checks", Check)
TABLE_CHECK = Kind("table check", "register_table_checks", TableCheck)
COMMAND = Kind("command", "register_commands", ())  # `kind_of` knows it, without importing click

KINDS = (
    *(MECHANISM, FIRST_STAGE, CREATE_INSTANCE, SECOND_STAGE, ORACLE, PAYMENT_RULE),
    *(PROBLEM_TYPE, BACKEND, READER, WRITER, CHECK, TABLE_CHECK, COMMAND),
)


def lacking(part: object, kind: Kind | None) -> str:
    """Return what an object lacks that is nearly a backend or a problem type, as the end of a sentence."""
    if isinstance(part, type) and kind in (BACKEND, PROBLEM_TYPE):
        return ": give an instance of the class"
    if isinstance(part, ProblemType):
        return ": it needs a `name`, and the class of its problems as `problem`"
    members = [name for name in vars(Backend) if not name.startswith("_")]
    missing = [name for name in members if not hasattr(part, name)]
    return f": it lacks {', '.join(missing)}" if kind is BACKEND or len(missing) < len(members) - 1 else ""


def kind_of(part: object) -> Kind | None:
    if isinstance(part, type):
        return None  # a backend's class has all its methods, and would pass for one
    if is_instance(part, "click", "Command"):
        return COMMAND
    if isinstance(part, ProblemType):
        is_whole = hasattr(part, "name") and isinstance(getattr(part, "problem", None), type)
        return PROBLEM_TYPE if is_whole else None
    return next((kind for kind in KINDS if isinstance(part, kind.type)), None)
