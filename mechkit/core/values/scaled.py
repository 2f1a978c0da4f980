"""The numbers of a curve that is a scaled part of another one. They are computed only when they are read."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import attrs

from mechkit.core.values.work import Work, exact_work


@attrs.frozen(eq=False, repr=False)
class ScaledNumbers(Sequence[Any]):
    """The numbers `before`, then those of `shared` at the `places` times `factor`, then those `after`.

    It compares, hashes and prints as the tuple of those numbers does.
    """

    shared: Sequence[Any]
    places: range
    factor: Fraction
    before: tuple[Any, ...] = ()
    after: tuple[Any, ...] = ()

    def __len__(self) -> int:
        return len(self.before) + len(self.places) + len(self.after)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self[at] for at in range(len(self))[index])
        at = range(len(self))[index] - len(self.before)
        if at < 0:
            return self.before[at]
        if at >= len(self.places):
            return self.after[at - len(self.places)]
        return self._scaled(self.shared[self.places[at]])

    def __iter__(self) -> Iterator[Any]:
        yield from self.before
        yield from (self._scaled(self.shared[at]) for at in self.places)
        yield from self.after

    def _scaled(self, number: Any) -> Any:
        return number * self.factor

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | ScaledNumbers) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Sequence[Any]) -> tuple[Any, ...]:
        return (*self, *other)

    def __radd__(self, other: Sequence[Any]) -> tuple[Any, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(tuple(self))


@attrs.frozen(eq=False, repr=False)
class ScaledWorkloads(ScaledNumbers):
    """Scaled workloads. `areas` holds the shared curve's area up to the start of each step, which scaling keeps."""

    areas: Sequence[Fraction] = ()

    def area_of(self, steps: range) -> Fraction:
        """Return the area of these steps, each of which must be a whole step of the shared curve."""
        offset = self.places.start - len(self.before)
        return self.areas[offset + steps.stop] - self.areas[offset + steps.start]

    def _scaled(self, number: Any) -> Work:
        return exact_work(number * self.factor)
