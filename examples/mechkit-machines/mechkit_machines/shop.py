"""The problem: machines, and the jobs that they must share."""

from collections.abc import Collection, Iterator
from random import Random

import attrs

import mechkit


@attrs.frozen
class Job:
    name: str
    size: int


@attrs.frozen
class Shop:
    """All that is public. `models` has a text for each machine, which may be empty."""

    models: tuple[str, ...]
    jobs: tuple[Job, ...]

    def without(self, machines: Collection[int]) -> "Shop":
        kept = tuple(model for machine, model in enumerate(self.models) if machine not in machines)
        return Shop(kept, self.jobs)

    def simpler(self) -> Iterator[tuple["Shop", list[int]]]:
        """Yield each shop with one machine or job less, and the machines that remain, to shrink a witness."""
        machines = list(range(len(self.models)))
        if len(machines) > 1:
            for gone in machines:
                yield self.without({gone}), [machine for machine in machines if machine != gone]
        if len(self.jobs) > 1:
            for gone in range(len(self.jobs)):
                yield Shop(self.models, self.jobs[:gone] + self.jobs[gone + 1 :]), machines


def random_shop(rng: Random, size: int) -> mechkit.Auction:
    """Return an auction that is small enough to solve often, with small numbers so that ties are common."""
    machines = rng.randint(2, max(2, min(size, 4)))
    jobs = tuple(Job(f"job-{number}", rng.randint(1, 5)) for number in range(rng.randint(2, 7 - machines)))
    return mechkit.Auction(Shop(("",) * machines, jobs), [rng.randint(1, 8) for _ in range(machines)])
