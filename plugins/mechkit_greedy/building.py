"""What the builders share: turning functions that never see a bid into a stage, and that into a mechanism."""

import inspect
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, TypeAlias

import numpy as np

import mechkit
from mechkit import Bids, ContractError, Domain, FirstStage, InputError, Mechanism, Oracle, SecondStage

Function: TypeAlias = Callable[..., Any]
Weight: TypeAlias = Fraction | int

_STAGE_OPTIONS = ("takes", "domain", "obliged", "effort")
"""The options that `first_stage` takes and `compose` does not."""


def exact_weight(value: object, agent: int) -> Weight:
    """Return the result of the user's `weight` as an exact number from 0. A float counts as it prints."""
    if type(value) is int and value >= 0:
        return value
    try:
        exact = Fraction(int(value)) if isinstance(value, bool | np.bool_) else mechkit.exact_number(value)
        if exact >= 0:
            return exact.numerator if exact.denominator == 1 else exact
    except InputError:
        pass
    raise ContractError(
        f"weight must return a finite number from 0, but gave {value!r:.60} for the agent at position {agent}",
        agents=[agent],
    )


def _further_parameters(role: str, function: Function) -> list[inspect.Parameter]:
    """Return the function's settings. `weight`, `add` and `drop` have three parameters before them, and others one."""
    leading = ("problem", "state", "agent") if role in ("weight", "add", "drop") else ("problem",)
    try:
        signature = inspect.signature(function)
        given = signature.bind_partial(*leading).arguments
    except TypeError:
        raise InputError(f"{role} must be a function of ({', '.join(leading)}), not {function!r}") from None
    except ValueError:  # a built-in that does not tell
        return []
    fixed = {*given, *(function.keywords if isinstance(function, partial) else ())}
    further = [
        each.replace(kind=each.KEYWORD_ONLY)
        for each in signature.parameters.values()
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        and each.name not in fixed
        and not each.name.startswith("_")
    ]
    if len(leading) > 1 and any(each.name == "rng" for each in further):
        raise InputError(f"{role} cannot take rng: draw the lots in start, and keep them in the state")
    return further


class StageFunction:
    """The function of a stage, which calls `solve(problem, bids, selling, **functions)`.

    `functions` are the user's, by role. Their further parameters are the stage's settings, and `solve` gets them
    with those filled in. It can be pickled if they and `solve` can.
    """

    def __init__(self, solve: Function, functions: Mapping[str, Function], selling: bool) -> None:
        self.solve, self.functions, self.selling = solve, dict(functions), selling
        self._further = {role: _further_parameters(role, each) for role, each in functions.items()}
        settings: dict[str, inspect.Parameter] = {}
        for parameters in self._further.values():
            for each in parameters:
                if each.name in ("problem", "bids"):
                    raise InputError(f"a setting cannot be named {each.name}. No function here sees the bids")
                first = settings.setdefault(each.name, each)
                if first.default is not each.default and first.default != each.default:
                    raise InputError(f"the setting {each.name} must have the same default in every function")
        leading = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in ("problem", "bids")]
        self.__signature__ = inspect.Signature([*leading, *settings.values()])

    def __call__(self, problem: Any, bids: Bids, /, **settings: Any) -> Any:
        return self.solve(problem, bids, self.selling, **self._with(settings))

    def functions_in(self, stage: FirstStage | SecondStage) -> dict[str, Function]:
        """Return the user's functions as a run's stage calls them. An oracle needs them so."""
        if stage.two_sided or stage.selling != self.selling:
            raise InputError(
                f"{stage!r} was built with selling={self.selling}, and cannot serve another side"
            )
        draws = {"rng": Random(stage.seed)} if stage.draws_lots else {}
        return self._with({**stage.settings, **draws})

    def _with(self, settings: Mapping[str, Any]) -> dict[str, Function]:
        filled: dict[str, Function] = {}
        for role, function in self.functions.items():
            own = {each.name: settings[each.name] for each in self._further[role] if each.name in settings}
            if "rng" in own:
                filled[role] = partial(_with_same_draws, function, own.pop("rng").getstate(), **own)
            else:
                filled[role] = partial(function, **own) if own else function
        return filled


def _with_same_draws(function: Function, draws: Any, problem: Any, /, **settings: Any) -> Any:
    rng = Random()
    rng.setstate(draws)
    return function(problem, rng=rng, **settings)


def require_one_side(word: str, options: Mapping[str, Any]) -> None:
    """Refuse a two-sided market and negative bids, where a bid over a weight means nothing."""
    if options.get("two_sided"):
        raise InputError(f"{word} ranks the bids of one side, so it cannot be two_sided")
    if isinstance(domain := options.get("domain"), Domain) and domain.low < 0:
        raise InputError(f"{word} takes bids from 0, so its domain cannot be {domain!r}")


def build(
    word: str,
    solve: Function,
    functions: Mapping[str, Function],
    oracle: Oracle | None,
    options: Mapping[str, Any],
    **declared: Any,
) -> Mechanism:
    """Return the mechanism of one stage that runs `solve` on the user's `functions`, as `StageFunction` describes.

    `word` is the builder's name, and the mechanism's by default. `options` are the user's, for `compose` or
    `first_stage`. `declared` are the builder's own options for `first_stage`, such as `stable`.
    """
    require_one_side(word, options)
    for_compose = {name: value for name, value in options.items() if name not in _STAGE_OPTIONS}
    for_stage = {name: value for name, value in options.items() if name in _STAGE_OPTIONS}
    known = inspect.signature(mechkit.compose).parameters
    for name in for_compose:
        if name not in known or known[name].kind is not inspect.Parameter.KEYWORD_ONLY:
            raise InputError(f"{word} has no option {name!r}. It takes the keyword options of compose")
    function = StageFunction(solve, functions, bool(options.get("selling")))
    stage = mechkit.first_stage(function, name=options.get("name") or word, **for_stage, **declared)
    if oracle is not None:
        for_compose["oracles"] = [*options.get("oracles", ()), oracle]
    return mechkit.compose(stage, **for_compose)
