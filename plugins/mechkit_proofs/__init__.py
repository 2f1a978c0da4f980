"""Proofs that a rule is monotone for all bids of a small auction, and its exact worst ratio there.

The rule runs on symbolic bids. Each comparison splits the bids by a linear inequality, so the runs form a decision
tree, about which Z3 can answer any question. The idea is that of Brânzei and Procaccia,
"Verifiably Truthful Mechanisms".
"""

import importlib
from typing import TYPE_CHECKING, Any

import click

import mechkit
from mechkit_proofs.command import prove_command

__all__ = ["Proof", "prove"]

if TYPE_CHECKING:
    from mechkit_proofs.proof import Proof
    from mechkit_proofs.proving import prove
else:

    def __getattr__(name: str) -> Any:
        if name in __all__:  # every command loads this package, and few need the prover
            return getattr(importlib.import_module("mechkit_proofs.proving"), name)
        raise AttributeError(f"module 'mechkit_proofs' has no attribute {name!r}")


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [prove_command]
