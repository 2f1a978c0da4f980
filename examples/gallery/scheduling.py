"""Scheduling on related machines (Archer and Tardos, FOCS 2001). A machine bids its time for a unit of work.

The machines are filled, fastest first, up to a lower bound on the makespan. A job that is split between two of them
goes to one by lot, so a workload is an expected load, and the payments are truthful in expectation.
"""

from itertools import accumulate

import mechkit


def random_machines(rng, size):
    jobs = [rng.randint(1, 9) for _ in range(size)]
    return mechkit.Auction(jobs, [rng.randint(1, 9) for _ in range(2 + size // 4)])


@mechkit.first_stage(continuous=True, domain=mechkit.Domain(low=0.1), generator=random_machines)
def fill_the_fastest(jobs, bids):
    machines, jobs = sorted(range(len(bids)), key=bids.__getitem__), sorted(jobs, reverse=True)
    times = [float(bids[machine]) for machine in machines]
    speeds = list(accumulate(1 / time for time in times))
    bound = max(
        min(max(time * job, work / speed) for time, speed in zip(times, speeds, strict=True))
        for job, work in zip(jobs, accumulate(jobs), strict=True)
    )
    filled = [0, *(min(bound * speed, sum(jobs)) for speed in speeds)]
    return {machine: filled[rank + 1] - filled[rank] for rank, machine in enumerate(machines)}


mechanism = mechkit.compose(fill_the_fastest, name="scheduling")

if __name__ == "__main__":
    print(mechkit.run(mechanism, mechkit.Auction([5, 4, 3, 3, 1], [1, 2, 4])))
