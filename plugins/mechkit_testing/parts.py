"""The audit as assertions. They do a fixed amount of seeded work, so they never depend on the machine's speed.

Each takes the options of `mechkit.audit`, such as `generator`, `budget` and `backend`.
"""

from collections.abc import Callable
from typing import Any

import attrs

from mechkit import (
    CreateInstance,
    FirstStage,
    InputError,
    Mechanism,
    Oracle,
    SecondStage,
    as_mechanism,
    audit,
    compose,
)

_BUDGET = 1
_IDLE_SEQUEL: tuple[Any, ...] = (
    CreateInstance(lambda problem, solution: None, name="nothing"),
    SecondStage(lambda instance, bids: (), name="nobody"),
)
"""Stages that do nothing, to follow a first stage. Only a stage that something follows is tested for stability."""


def check_mechanism(mechanism: str | Mechanism, **options: Any) -> None:
    """Assert that every check passes, and that monotonicity and truthfulness were put to a real test."""
    _require(mechanism, lambda check: True, lambda check: check in ("monotone", "truthful"), options)


def check_stage(
    stage: FirstStage | SecondStage, within: str | Mechanism | None = None, **options: Any
) -> None:
    """Assert that a first stage is integral, monotone and stable, or that a second stage is binary and monotone.

    A second stage gets its instances from the mechanism that it is `within`.
    """
    if within is not None:
        mechanism = as_mechanism(within)
        if stage not in mechanism.stages:
            raise InputError(f"{stage!r} is no stage of {mechanism!r}")
    elif isinstance(stage, FirstStage):
        sequel = _IDLE_SEQUEL if stage.stable else ()
        mechanism = compose(stage, *sequel, selling=options.pop("selling", False))
    else:
        raise InputError(f"{stage!r} needs instances: pass within=, a mechanism that uses it")
    own = (
        ("a1-integral", "a1-monotone", "a1-stable")
        if isinstance(stage, FirstStage)
        else ("a2-binary", "a2-monotone")
    )
    _require(mechanism, (*own, "runs", "repeatable").__contains__, own.__contains__, options)


def check_oracle(oracle: Oracle, within: str | Mechanism, **options: Any) -> None:
    """Assert that the oracle agrees with running again each stage of `within` that it serves."""
    mechanism = as_mechanism(within)

    def its_own(check: str) -> bool:
        return check.endswith(f"-oracle:{oracle.name}")

    _require(attrs.evolve(mechanism, oracles=(oracle,)), its_own, its_own, options)


def _require(
    mechanism: str | Mechanism,
    run: Callable[[str], bool],
    essential: Callable[[str], bool],
    options: dict[str, Any],
) -> None:
    __tracebackhide__ = True
    report = audit(mechanism, **{"budget": _BUDGET, "timed": False, **options}, checks=run)
    statuses = {name: finding.status for name, finding in report.findings.items() if essential(name)}
    if not statuses:
        raise AssertionError(f"nothing was checked: the oracle serves no stage of {report.mechanism!r} here")
    if not report.passed:
        raise AssertionError(f"\n{report}")
    if vacuous := [name for name, status in statuses.items() if status == "vacuous"]:
        raise AssertionError(
            f"{', '.join(vacuous)} met no telling case: vary the generator's auctions more\n{report}"
        )
