"""What tells one run's checkpoint from another's. Later releases must compute the same digests."""

import hashlib
import json
import numbers
import os
from collections.abc import Mapping, Set
from typing import Any

import attrs

from mechkit.core.mechanisms.adapting import decisive_settings
from mechkit.core.operators.chance import is_random
from mechkit.core.stages.blame import blaming, describe
from mechkit.core.values.allocation import Allocation
from mechkit.errors import InputError
from mechkit.preparing.prepared import PreparedAuction


@attrs.frozen
class Fingerprint:
    """A run's digests: `run` of the input and the terms, and `mechanism` of the resolved mechanism's description.

    A checkpoint may lack the second. That leaves no doubt if the mechanism `is_plain`: without parts or settings.
    """

    run: str
    mechanism: str
    is_plain: bool

    @classmethod
    def of(cls, prepared: PreparedAuction, allocation: Allocation) -> "Fingerprint":
        rule, terms = prepared.rule, prepared.options.terms
        names = [part and part.name for part in (rule, rule.first, rule.create_instance, rule.second)]
        offers = [
            [str(agent.bid), str(agent.reserve), *(str(offer.bid) for offer in agent.rivals[:1])]
            for agent in prepared.bidding.auction.agents
        ]
        options = [prepared.options.backend_name, terms.pay_obliged, terms.precision]
        if is_random(rule):
            options.append(terms.seed or 0)
        with blaming(prepared.problem_type):
            of_problem = dict(prepared.problem_type.fingerprint(prepared.auction.problem))
            shape = of_problem.pop("problem")
        run = [names, shape, offers, list(allocation.first.workloads), options]
        if barred := [
            [at, str(prepared.bids[at])] for at in sorted(prepared.bidding.barred) if prepared.bids[at]
        ]:
            run.append(barred)
        if rule.two_sided:
            run.append([agent.side for agent in prepared.auction.agents])
        is_plain = not (
            rule.parts or decisive_settings(prepared.mechanism) or rule.domain.is_limited or rule.first.plan
        )
        described = of_problem | rule.description()
        return cls(_digest(run), _digest(_canonical(described)), is_plain)


def _digest(described: Any) -> str:
    return hashlib.sha256(json.dumps(described, default=str).encode()).hexdigest()


def _canonical(value: Any) -> Any:
    """Return a setting as data to digest. It can be any object, and the `repr` of a large one omits its middle."""
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, numbers.Number | os.PathLike):
        return [str(value)]
    if isinstance(value, list | tuple):
        return ["list", *map(_canonical, value)]
    if isinstance(value, Set):
        return ["set", *sorted(map(_canonical, value), key=json.dumps)]
    if isinstance(value, Mapping):
        return ["mapping", *sorted(map(_canonical, value.items()), key=json.dumps)]
    import cloudpickle

    try:
        return ["object", hashlib.sha256(cloudpickle.dumps(value)).hexdigest()]
    except Exception as error:
        raise InputError(f"a checkpoint cannot record the setting {value!r}: {describe(error)}") from None
