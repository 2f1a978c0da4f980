"""The classic markets at scale, and the cost of a simulated draw: python -m tests.benchmarks.markets [OLD_PYTHON]

OLD_PYTHON is an interpreter that has the release c846a05, against whose `run` a draw is measured.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from tests.benchmarks.corners import command, report

BIDDERS = 100_000
SETTINGS = {
    "second-price": f"units={BIDDERS // 10}",
    "merit-order": f"demand={BIDDERS * 25}",
    "positions": "rates=" + ",".join(str(rate / 1000) for rate in range(1, 101)),
}

THREE_BUYERS = """
import random, time, mechkit

@mechkit.first_stage
def highest(problem, bids):
    return {max(range(len(bids)), key=bids.__getitem__)}

mechanism = mechkit.compose(highest, selling=True)
if hasattr(mechkit, "simulate"):
    from scipy.stats import uniform
    def work():
        mechkit.simulate(mechanism, [uniform()] * 3, draws=1000, jobs=1, progress=False)
else:
    def work():
        for _ in range(1000):
            mechkit.run(mechanism, mechkit.Auction(None, [round(random.random(), 6) for _ in range(3)]))
spans = []
for _ in range(5):
    began = time.perf_counter()
    work()
    spans.append(time.perf_counter() - began)
print(min(spans))
"""


def thousand_draws(python, folder):
    return float(
        subprocess.run([python, "-c", THREE_BUYERS], cwd=folder, capture_output=True, check=True).stdout
    )


def main():
    rng = Random(0)
    rows = [
        f"b{at},{rng.randint(100, 99999) / 100},{rng.randint(10, 999) / 10},{rng.randint(1, 20) / 10}"
        for at in range(BIDDERS)
    ]
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "bidders.csv")
        table.write_text("\n".join(["name,bid,capacity,quality", *rows, ""]))
        for name, setting in SETTINGS.items():
            words = ["-m", "mechkit", "run", name, table, "--set", setting, "--jobs", "1"]
            priced, unpriced = command(*words, tries=2), command(*words, "--no-payments", tries=2)
            report(f"{name}, {BIDDERS:,} bidders: all payments against none", priced, unpriced, 5)
        if len(sys.argv) > 1:
            new, old = (thousand_draws(python, folder) for python in (sys.executable, sys.argv[1]))
            report("1,000 draws of three buyers, against as many runs at c846a05", new, old, 0.33)


if __name__ == "__main__":
    main()
