"""Truthful mechanisms with exact payments.

The public names are those below, and those of `cli`, `files`, `tables`, `testing` and `text`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from mechkit import plotting  # noqa: F401
from mechkit.auditing.audit import audit
from mechkit.auditing.findings import Fault, Finding, Witness
from mechkit.auditing.report import AuditReport
from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.operator import Operator
from mechkit.core.operators.parts import PartCurves
from mechkit.core.oracles.protocol import FirstThresholds, Oracle, Piece, SecondThreshold, oracle
from mechkit.core.payments.rule import PaymentRule, payment_rule
from mechkit.core.stages.decorators import create_instance, first_stage, second_stage
from mechkit.core.stages.kinds import CreateInstance, FirstStage, SecondStage
from mechkit.core.tracing.symbolic import SymbolicNumber
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit, exact_number
from mechkit.core.values.auction import Agent, Auction, DroppedOffer, Offer
from mechkit.core.values.awards import Award, OwnerAward
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import Claim, Market
from mechkit.core.values.columns import Columns
from mechkit.core.values.curve import Curve
from mechkit.core.values.domain import Domain
from mechkit.core.values.prior import Prior, Priors
from mechkit.core.values.roster import Roster
from mechkit.core.values.score import Score
from mechkit.core.values.side import Side
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import ContractError, InputError, MechkitError, notice
from mechkit.graphs.backend import Backend, Forest, InfeasibleError
from mechkit.graphs.checks import (
    DisconnectedError,
    OneWayError,
    require_closed,
    require_connected,
    require_strongly_connected,
    require_undirected,
)
from mechkit.graphs.graph import Graph
from mechkit.graphs.network import Edge, Network
from mechkit.graphs.sensitivity import Change, Changes, JoinThreshold, Sensitivity
from mechkit.graphs.tour import Tour
from mechkit.preparing.allocator import Allocator
from mechkit.readers.read import read
from mechkit.readers.reading import Reading
from mechkit.registry.check import Check, Sweep
from mechkit.registry.choosing import backend
from mechkit.registry.combining import lottery, planned, scored, sum_of, switch
from mechkit.registry.composing import as_mechanism, compose
from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.option import Option
from mechkit.registry.problem_type import Attempt, Picture, ProblemType
from mechkit.registry.reader import Reader, ReadOptions, TableReader
from mechkit.registry.scripts import register, registered
from mechkit.registry.split import Split, Subauction
from mechkit.registry.table_check import ColumnUse, TableCheck
from mechkit.registry.writer import Writer
from mechkit.results.load import load
from mechkit.results.outcome import Outcome
from mechkit.results.prices import Prices
from mechkit.running.run import run
from mechkit.running.runner import OpenAuction, PreparedRun, Runner

# These names belong to bundled plugins. The kernel never uses them, so they are imported on request.
if TYPE_CHECKING:
    from mechkit import generate
    from mechkit_compare import Comparison, ComparisonRow, compare
    from mechkit_incentives import regret
    from mechkit_myerson import myerson
    from mechkit_simulate import Simulation, simulate
else:
    _PACKAGES = {
        "Comparison": "mechkit_compare",
        "ComparisonRow": "mechkit_compare",
        "compare": "mechkit_compare",
        "regret": "mechkit_incentives",
        "myerson": "mechkit_myerson",
        "Simulation": "mechkit_simulate",
        "simulate": "mechkit_simulate",
    }

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

    def __getattr__(name: str) -> Any:
        if name == "generate":
            return importlib.import_module("mechkit.generate")
        if name in _PACKAGES:
            return getattr(importlib.import_module(_PACKAGES[name]), name)
        raise AttributeError(f"module 'mechkit' has no attribute {name!r}")


__version__ = "0.1.0"  # the build reads it from here

__all__ = [
    "UNBOUNDED",
    "Agent",
    "Allocation",
    "Allocator",
    "Attempt",
    "Auction",
    "AuditReport",
    "Award",
    "Backend",
    "Bids",
    "Change",
    "Changes",
    "Check",
    "Claim",
    "ColumnUse",
    "Columns",
    "Comparison",
    "ComparisonRow",
    "ContractError",
    "CreateInstance",
    "Curve",
    "DisconnectedError",
    "Domain",
    "DroppedOffer",
    "Edge",
    "Fault",
    "Finding",
    "FirstStage",
    "FirstThresholds",
    "Forest",
    "Graph",
    "InfeasibleError",
    "InputError",
    "JoinThreshold",
    "Limit",
    "Market",
    "Mechanism",
    "MechkitError",
    "Network",
    "Offer",
    "OneWayError",
    "OpenAuction",
    "Operator",
    "Option",
    "Oracle",
    "Outcome",
    "OwnerAward",
    "PartCurves",
    "PaymentRule",
    "Picture",
    "Piece",
    "PreparedRun",
    "Prices",
    "Prior",
    "Priors",
    "ProblemType",
    "ReadOptions",
    "Reader",
    "Reading",
    "Roster",
    "Runner",
    "Score",
    "SecondStage",
    "SecondThreshold",
    "Sensitivity",
    "Side",
    "Simulation",
    "Solution",
    "Split",
    "Subauction",
    "Sweep",
    "SymbolicNumber",
    "TableCheck",
    "TableReader",
    "Tour",
    "Witness",
    "Workloads",
    "Writer",
    "as_mechanism",
    "audit",
    "backend",
    "compare",
    "compose",
    "create_instance",
    "exact_number",
    "first_stage",
    "generate",
    "hookimpl",
    "load",
    "lottery",
    "myerson",
    "notice",
    "oracle",
    "payment_rule",
    "planned",
    "read",
    "register",
    "registered",
    "regret",
    "require_closed",
    "require_connected",
    "require_strongly_connected",
    "require_undirected",
    "run",
    "scored",
    "second_stage",
    "simulate",
    "sum_of",
    "switch",
]
