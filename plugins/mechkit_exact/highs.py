"""HiGHS, set up to prove optimality or to fail."""

import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

import mechkit

DEFAULT_TIME_LIMIT = 600.0
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "presolve": "off",  # several releases of it have cut off the optimum and still reported no gap
    "threads": 1,  # agents are priced in parallel instead, and one thread repeats its choices
    "mip_heuristic_run_feasibility_jump": False,  # its fixed effort dwarfs a small program
}


class TimeLimitError(mechkit.MechkitError):
    """The solver did not prove a solution optimal in time."""


def seconds_of(time_limit: Any) -> float:
    """Return the seconds that `--time-limit` gives to each integer program, or the default for None."""
    try:
        seconds = DEFAULT_TIME_LIMIT if time_limit is None else float(time_limit)
    except (TypeError, ValueError):
        seconds = math.nan
    if not seconds > 0:
        raise mechkit.InputError(f"--time-limit must be a positive number of seconds, not {time_limit!r}")
    return seconds


def highspy() -> Any:
    try:
        import highspy
    except ImportError as error:
        raise mechkit.InputError(
            f"an exact mechanism needs the extra 'exact' ({error}). Install mechkit-truthful[exact]; "
            'in a checkout, that is: pip install ".[exact]"'
        ) from None
    return highspy


@attrs.frozen
class Optimum:
    """The columns' values, and the solver's lower bound on the cost."""

    values: NDArray[np.float64]
    bound: float


class Program:
    """A minimisation that grows by columns and rows. All its solves together get `seconds`. `noun` names a solution."""

    def __init__(self, seconds: float, noun: str = "tour") -> None:
        self._noun = noun
        self._seconds, self._deadline = seconds, time.monotonic() + seconds
        self._solver, self._stop = highspy().Highs(), threading.Event()
        self._whole: list[int] = []
        for option, value in (_OPTIONS | {"time_limit": seconds}).items():
            self._solver.setOptionValue(option, value)
        stop = self._stop  # a callback that held `self` would keep the solver alive
        for callback in (self._solver.cbMipInterrupt, self._solver.cbSimplexInterrupt):
            callback.subscribe(lambda event: event.interrupt(stop.is_set()))

    def add_columns(self, costs: ArrayLike, lower: ArrayLike, upper: ArrayLike, whole: bool) -> range:
        costs, lower, upper = (np.array(each, float) for each in np.broadcast_arrays(costs, lower, upper))
        columns = range(first := self._solver.getNumCol(), first + len(costs))
        self._solver.addCols(len(costs), costs, lower, upper, 0, [], [], [])
        self._whole += columns if whole else ()
        return columns

    def add_row(
        self, columns: Sequence[int], factors: ArrayLike, lower: float, upper: float = np.inf
    ) -> None:
        values = np.array(np.broadcast_to(factors, len(columns)), float)
        self._solver.addRow(lower, upper, len(columns), np.array(columns, np.int32), values)

    def relaxed(self) -> Optimum | None:
        """The optimum with fractions allowed, or None if the solver gives none. Call it before `whole`."""
        try:
            return self._solve("objective_function_value")
        except mechkit.ContractError:  # large costs can defeat its tolerances, and `whole` needs no help
            return None

    def whole(self) -> Optimum | None:
        count = len(self._whole)
        self._solver.changeColsIntegrality(count, np.array(self._whole, np.int32), np.ones(count, np.uint8))
        self._solver.clearSolver()  # or it would spend time on completing the fractional solution
        return self._solve("mip_dual_bound")

    def _solve(self, bound: str) -> Optimum | None:
        self._run()
        status, statuses = self._solver.getModelStatus(), highspy().HighsModelStatus
        if status == statuses.kOptimal:
            values = np.array(self._solver.getSolution().col_value)
            return Optimum(values, getattr(self._solver.getInfo(), bound))
        if status == statuses.kTimeLimit:
            raise self._too_slow()
        if status != statuses.kInfeasible:
            raise mechkit.ContractError(f"HiGHS stopped with: {self._solver.modelStatusToString(status)}")
        return None

    def _run(self) -> None:
        """Run the solver on a thread of its own, so that Ctrl-C is heard. Windows hears it only between two waits."""
        with ThreadPoolExecutor(1) as thread:
            try:
                running = thread.submit(self._solver.run)
                while wait([running], timeout=min(0.2, self._deadline - time.monotonic())).not_done:
                    if time.monotonic() >= self._deadline:
                        raise self._too_slow()
                running.result()
            except BaseException:
                self._stop.set()
                raise

    def _too_slow(self) -> TimeLimitError:
        return TimeLimitError(
            f"no {self._noun} was proved optimal within the time limit of {self._seconds:g} s, and one that is only "
            "nearly optimal has no truthful payments. Raise --time-limit or, for a tour, use an approximate mechanism"
        )


def proved(workloads: list[int], costs: Sequence[int], found: Optimum) -> list[int]:
    """Return the workloads if their cost rounds to the lower bound, else raise. Whole costs make that a proof."""
    cost = sum(uses * each for uses, each in zip(workloads, costs, strict=True))
    if not abs(cost - found.bound) < 0.5:
        raise mechkit.ContractError(
            f"HiGHS left a gap between its solution, at {cost}, and its bound of {found.bound}. Try a lower --precision"
        )
    return workloads
