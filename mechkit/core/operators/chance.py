"""A random mechanism is a deterministic one for each public seed."""

import math
from fractions import Fraction
from itertools import product

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.operators.lottery import Lottery

_MOST_DRAWS = 64


def is_random(mechanism: Mechanism) -> bool:
    return any(
        stage.draws_lots or isinstance(getattr(stage, "operator", None), Lottery)
        for stage in mechanism.every_stage()
    )


def seeded(mechanism: Mechanism, seed: object) -> Mechanism:
    """Each part draws by its place, apart from all the others."""
    if not is_random(mechanism):
        return mechanism
    first, second = attrs.evolve(mechanism.first, seed=f"{seed}/first"), mechanism.second
    if operator := first.operator:
        first = attrs.evolve(first, operator=operator.drawn_by(f"{seed}/lot"))
    drawn = attrs.evolve(
        mechanism, first=first, second=second and attrs.evolve(second, seed=f"{seed}/second")
    )
    return drawn.with_parts([seeded(part, f"{seed}/{index}") for index, part in enumerate(drawn.parts)])


def draws(mechanism: Mechanism) -> list[tuple[Fraction, Mechanism]] | None:
    """Each way in which the lots can fall, with its chance. None if they are too many, or are a stage's own."""
    options = [draws(part) for part in mechanism.parts]
    known = [each for each in options if each is not None]
    if any(stage.draws_lots for stage in mechanism.stages) or len(known) < len(options):
        return None
    found, lottery = [], mechanism.first.operator
    if isinstance(lottery, Lottery):
        for index, ways in enumerate(known):
            first = attrs.evolve(mechanism.first, operator=attrs.evolve(lottery, drawn=index))
            for chance, part in ways:
                parts = [*mechanism.parts[:index], part, *mechanism.parts[index + 1 :]]
                found.append(
                    (lottery.chances[index] * chance, attrs.evolve(mechanism, first=first).with_parts(parts))
                )
    elif math.prod(map(len, known)) <= _MOST_DRAWS:
        for way in product(*known):
            chance = Fraction(math.prod(chance for chance, _ in way))
            found.append((chance, mechanism.with_parts([part for _, part in way])))
    return found if 0 < len(found) <= _MOST_DRAWS else None


def lots_of(mechanism: Mechanism) -> tuple[object, ...]:
    """Equal for two mechanisms in which the lots that count have fallen alike."""
    if isinstance(lottery := mechanism.first.operator, Lottery):
        return lottery.drawn, lots_of(lottery.parts[lottery.drawn])
    return tuple(map(lots_of, mechanism.parts))
