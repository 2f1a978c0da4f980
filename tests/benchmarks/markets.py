"""The classic markets at scale, and the cost of a simulated draw: python -m tests.benchmarks.markets [OLD_PYTHON]

OLD_PYTHON is an interpreter that has the release c846a05, against whose `run` a draw is measured. With `--growth` in
its place, only the growth from 1,000 to 10,000 rows is measured, and PyMarket beside it if that is installed.
"""

import csv
import importlib.util
import logging
import subprocess
import sys
import tempfile
import time
import warnings
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

import mechkit
from tests.benchmarks.corners import command, report

BIDDERS = 100_000
SETTINGS = {
    "second-price": f"units={BIDDERS // 10}",
    "merit-order": f"demand={BIDDERS * 25}",
    "positions": "rates=" + ",".join(str(rate / 1000) for rate in range(1, 101)),
}

FEW, MANY, MOST_GROWTH = 1_000, 10_000, 15
ROWS_IN_A_LOT = 100
DOUBLE_AUCTIONS = ("trade-reduction", "double-vcg", "double-uniform")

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


def write_table(path, count, columns):
    """Write bidders with these columns. A bidder's figures are the same whichever columns are chosen."""
    rng = Random(0)
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, ["name", "bid", *columns], extrasaction="ignore")
        writer.writeheader()
        for at in range(count):
            row = {
                "name": f"b{at}",
                "bid": rng.randint(100, 99999) / 100,
                "capacity": rng.randint(10, 999) / 10,
                "quality": rng.randint(1, 20) / 10,
                "quantity": rng.randint(1, 20),
                "owner": f"firm{rng.randrange(count // 10)}",
                "side": rng.choice(["buy", "sell"]),
                "hour": at // ROWS_IN_A_LOT,
                "load": 25 * ROWS_IN_A_LOT,
            }
            writer.writerow(row)


def growing_markets(count):
    """Return by title each market's mechanism, columns and options. Winners, owners and lots grow with the rows."""
    rng = Random(1)
    sample = [rng.randint(100, 99999) / 100 for _ in range(count)]
    rates = [Fraction(at + 1, MANY) for at in range(count // 10)]
    units, demand = {"settings": {"units": count // 10}}, {"settings": {"demand": 25 * count}}
    return {
        "merit-order --by-owner": ("merit-order", ["capacity", "owner"], demand | {"by_owner": True}),
        "positions": ("positions", ["quality"], {"settings": {"rates": rates}}),
        "myerson(second-price) on a sample": (mechkit.myerson("second-price", sample), [], units),
        "myerson(merit-order) on a sample": (mechkit.myerson("merit-order", sample), ["capacity"], demand),
        "lowest-bid": ("lowest-bid", [], units),
        "second-price with quantities": ("second-price", ["quantity"], {"settings": {"units": count}}),
        "mcafee": ("mcafee", ["side"], {}),
        **{name: (name, ["side", "quantity"], {}) for name in DOUBLE_AUCTIONS},
        "merit-order --lots": (
            "merit-order",
            ["capacity", "hour", "load"],
            {"lots": "hour", "settings": {"demand": "load"}},
        ),
    }


def cpu_seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def market_seconds(title, count, table, tries=3):
    """Return the least CPU time to read the table, price everyone and write the summary."""
    spans = []
    for _ in range(tries):
        mechanism, columns, options = growing_markets(count)[title]  # a used one would remember its scores
        write_table(table, count, columns)
        run = partial(mechkit.run, mechanism, table, jobs=1, progress=False, **options)
        spans.append(cpu_seconds(lambda run=run: str(run())))
    return min(spans)


def pymarket_seconds(count, table):
    """Return the CPU time of PyMarket's auction by Huang and others, which also reduces trade, on the same orders."""
    import pymarket

    warnings.filterwarnings("ignore", category=FutureWarning, module="pymarket")

    def clear():
        market = pymarket.Market()
        with table.open() as stream:
            for user, row in enumerate(csv.DictReader(stream)):
                market.accept_bid(int(row["quantity"]), float(row["bid"]), user, row["side"] == "buy")
        transactions, _ = market.run("huang")
        assert len(transactions.get_df())

    write_table(table, count, ["side", "quantity"])
    return min(cpu_seconds(clear) for _ in range(3))


def growth(table):
    logging.getLogger("mechkit").setLevel(logging.ERROR)
    seconds = {}
    for title in growing_markets(FEW):
        try:
            few, many = seconds[title] = [market_seconds(title, count, table) for count in (FEW, MANY)]
        except mechkit.InputError as error:
            print(f"{title}: NOT MEASURED, since {error}", flush=True)
            continue
        report(f"{title}: {MANY:,} rows against {FEW:,}", many, few, MOST_GROWTH)
    if not importlib.util.find_spec("pymarket"):
        print("PyMarket is not installed, so it is not measured. To add it: pip install pymarket 'pandas<3'")
        return
    try:
        peer = [pymarket_seconds(count, table) for count in (FEW, MANY)]
    except ValueError as error:
        print(f"PyMarket is not measured, since it failed: {error}. Its release 0.7.6 needs pandas below 3")
        return
    print(f"PyMarket's huang: {peer[0]:.2f} s for {FEW:,} rows, and {peer[1]:.2f} s for {MANY:,}")
    if "trade-reduction" in seconds:
        for count, ours, theirs in zip((FEW, MANY), seconds["trade-reduction"], peer, strict=True):
            print(f"trade-reduction on the same {count:,} orders takes {ours / theirs:.2f} times as long")


def main():
    with tempfile.TemporaryDirectory() as folder:
        growth(Path(folder, "orders.csv"))
    if sys.argv[1:] == ["--growth"]:
        return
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
