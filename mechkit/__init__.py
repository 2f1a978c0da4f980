"""Truthful mechanisms with exact payments. The names below are the whole public interface."""

from mechkit import generate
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
from mechkit.core.values.allocation import Allocation
from mechkit.core.values.amounts import UNBOUNDED, Limit, exact_number
from mechkit.core.values.auction import Agent, Auction, Offer
from mechkit.core.values.awards import Award, OwnerAward
from mechkit.core.values.bids import Bids
from mechkit.core.values.claim import Claim, Market
from mechkit.core.values.columns import Columns
from mechkit.core.values.curve import Curve
from mechkit.core.values.domain import Domain
from mechkit.core.values.score import Score
from mechkit.core.values.workloads import Solution, Workloads
from mechkit.errors import ContractError, InputError, MechkitError, notice
from mechkit.graphs.backend import Backend, Forest, InfeasibleError
from mechkit.graphs.checks import (
    require_closed,
    require_connected,
    require_strongly_connected,
    require_undirected,
)
from mechkit.graphs.graph import Graph
from mechkit.graphs.network import Edge, Network
from mechkit.graphs.sensitivity import Change, Changes, JoinThreshold, Sensitivity
from mechkit.graphs.tour import Tour
from mechkit.priors.myerson import myerson
from mechkit.readers.read import read
from mechkit.registry.choosing import backend
from mechkit.registry.combining import lottery, planned, scored, sum_of, switch
from mechkit.registry.composing import compose
from mechkit.registry.hookspecs import hookimpl
from mechkit.registry.reader import Reader, ReadOptions
from mechkit.registry.scripts import register
from mechkit.registry.writer import Writer
from mechkit.results.comparison import Comparison
from mechkit.results.comparison import Row as ComparisonRow
from mechkit.results.load import load
from mechkit.results.outcome import Outcome
from mechkit.results.simulation import Simulation
from mechkit.running.compare import compare
from mechkit.running.run import run
from mechkit.running.simulate import simulate

__version__ = "0.1.0"  # the build reads it from here

__all__ = [
    "UNBOUNDED",
    "Agent",
    "Allocation",
    "Auction",
    "AuditReport",
    "Award",
    "Backend",
    "Bids",
    "Change",
    "Changes",
    "Claim",
    "Columns",
    "Comparison",
    "ComparisonRow",
    "ContractError",
    "CreateInstance",
    "Curve",
    "Domain",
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
    "Operator",
    "Oracle",
    "Outcome",
    "OwnerAward",
    "PartCurves",
    "PaymentRule",
    "Piece",
    "ReadOptions",
    "Reader",
    "Score",
    "SecondStage",
    "SecondThreshold",
    "Sensitivity",
    "Simulation",
    "Solution",
    "Tour",
    "Witness",
    "Workloads",
    "Writer",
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
