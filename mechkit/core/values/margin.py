"""How far a threshold may be off, and why."""

from fractions import Fraction

import attrs

from mechkit.core.values.amounts import Limit


@attrs.frozen
class Margin:
    """A threshold's error. `searched` names the stage that was searched, and `untraceable` what forced that, if any.

    A continuous workload has no thresholds to be off. Its `area` may be, by so much.
    """

    tolerance: Fraction
    searched: str = ""
    untraceable: str = ""
    area: Fraction = Fraction(0)

    @property
    def reason(self) -> str:
        return f"{self.searched} cannot be traced, since it {self.untraceable}"


@attrs.frozen
class Threshold:
    """A bid at which a workload changes. Without margins it is exact."""

    at: Limit
    margins: tuple[Margin, ...] = ()
