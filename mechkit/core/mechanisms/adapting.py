"""Applying a mechanism's variants, and giving the user's settings to its stages."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import attrs

from mechkit.core.mechanisms.changing import on_one_side, planned_on, with_each_part
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.settings import as_meant, settings_of
from mechkit.core.stages.signatures import signature_of
from mechkit.errors import ContractError, InputError, unknown_name

if TYPE_CHECKING:
    from mechkit.core.mechanisms.mechanism import Mechanism

_MOST_VARIANTS = 16


class _EndlessError(Exception):
    """The variants never end: each returns a mechanism with a new one."""


def own_settings(mechanism: Mechanism) -> list[str]:
    """Return the settings of the mechanism's own variant, without those of its parts."""
    return list(signature_of(mechanism.variant).parameters)[2:] if mechanism.variant else []


def settings_of_variants(mechanism: Mechanism) -> list[str]:
    return own_settings(mechanism) + [name for part in mechanism.parts for name in settings_of_variants(part)]


def settings_of_stages(mechanism: Mechanism) -> list[str]:
    return [name for stage in mechanism.every_stage() for name in settings_of(stage.function)]


def decisive_settings(mechanism: Mechanism) -> list[str]:
    """Return the settings that can change a result."""
    own = [name for name in own_settings(mechanism) if name not in mechanism.effort_settings]
    own += settings_of_stages(mechanism)
    return own + [name for part in mechanism.parts for name in decisive_settings(part)]


def require_settings(mechanism: Mechanism, names: Iterable[str]) -> None:
    for name in names:
        if name not in mechanism.settings:
            raise unknown_name(f"setting of {mechanism.name}:", name, mechanism.settings)


def require_type(mechanism: Mechanism, problem: Any) -> None:
    if not isinstance(problem, mechanism.first.takes):
        raise InputError(
            f"{mechanism!r} solves problems of type {mechanism.first.takes.__name__}, not {type(problem).__name__}"
        )


def adapted(mechanism: Mechanism, problem: Any, settings: Mapping[str, Any]) -> Mechanism:
    require_settings(mechanism, settings)
    try:
        varied = _varied(mechanism, problem, settings, (), lambda variant: variant)
    except _EndlessError:  # a factory whose variant calls that factory again
        varied = _varied(mechanism, problem, settings, (), _code_of)
    return _with_settings(varied, settings, settings_of_variants(mechanism))


def _varied(
    mechanism: Mechanism,
    problem: Any,
    settings: Mapping[str, Any],
    applied: tuple[object, ...],
    key: Callable[[Any], object],
) -> Mechanism:
    """Apply a mechanism's variants, and those of what they return. Those already `applied` are not applied again."""
    whole = with_each_part(mechanism, lambda part: _varied(part, problem, settings, applied, key))
    whole = attrs.evolve(on_one_side(whole), variant=None)
    if mechanism.variant is None or key(mechanism.variant) in applied:
        return whole
    if len(applied) >= _MOST_VARIANTS and key is not _code_of:
        raise _EndlessError
    require_type(mechanism, problem)
    own = {name: value for name, value in settings.items() if name in own_settings(mechanism)}
    with blaming(f"the variant of {mechanism!r}"):
        varied = mechanism.variant(whole, problem, **own)
        if getattr(varied, "kind", None) != mechanism.kind or isinstance(varied, type):
            raise ContractError(f"it must return a mechkit.Mechanism, not {varied!r}")
    varied = on_one_side(attrs.evolve(varied, name=mechanism.name), whole.selling, whole.two_sided)
    if whole.plan_by is not None:
        varied = planned_on(varied, whole.plan_by)
    return _varied(varied, problem, settings, (*applied, key(mechanism.variant)), key)


def _code_of(variant: Callable[..., Any]) -> object:
    """Return a key that is the same for all the variants that one factory makes."""
    while isinstance(variant, partial):
        variant = variant.func
    return getattr(variant, "__code__", type(variant))


def _with_settings(
    mechanism: Mechanism, settings: Mapping[str, Any], of_variants: Collection[str]
) -> Mechanism:
    """Bind the stages' settings. One that a variant takes keeps its default, since the variant may have set that."""

    def bound(stage: Any) -> Any:
        values = {}
        for name, parameter in settings_of(stage.function).items():
            is_needed = parameter.default is parameter.empty
            if name in settings and (is_needed or name not in of_variants):
                values[name] = as_meant(settings[name], parameter)
            elif is_needed and name not in stage.settings:
                raise InputError(
                    f"{stage!r} needs the setting {name}: pass --set {name}=VALUE, or settings={{{name!r}: ...}}"
                )
        return attrs.evolve(stage, settings={**stage.settings, **values}) if values else stage

    second = mechanism.second and bound(mechanism.second)
    own = attrs.evolve(mechanism, first=bound(mechanism.first), second=second)
    return with_each_part(own, lambda part: _with_settings(part, settings, of_variants))
