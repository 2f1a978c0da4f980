"""The kinds of part, each with its hook and its class."""

from typing import Any

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.oracles.protocol import Oracle
from mechkit.core.payments.rule import PaymentRule
from mechkit.core.stages.kinds import CreateInstance, FirstStage, SecondStage
from mechkit.graphs.backend import Backend
from mechkit.registry.reader import Reader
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

KINDS = (PAYMENT_RULE, MECHANISM, FIRST_STAGE, CREATE_INSTANCE, SECOND_STAGE, ORACLE, BACKEND, READER, WRITER)


def lacking(part: object, kind: Kind | None) -> str:
    """What an object lacks that is nearly a backend, as the end of a sentence."""
    members = [name for name in vars(Backend) if not name.startswith("_")]
    missing = [name for name in members if not hasattr(part, name)]
    if isinstance(part, type) and kind is BACKEND:
        return ": give an instance of the class"
    return f": it lacks {', '.join(missing)}" if kind is BACKEND or len(missing) < len(members) - 1 else ""


def kind_of(part: object) -> Kind | None:
    if isinstance(part, type):
        return None  # a backend's class has all its methods, and would pass for one
    return next((kind for kind in KINDS if isinstance(part, kind.type)), None)
