"""What a type of problem is."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import attrs

from mechkit.core.mechanisms.mechanism import Mechanism
from mechkit.core.values.auction import Agent, Auction
from mechkit.core.values.bids import Bids
from mechkit.core.values.columns import Columns
from mechkit.core.values.workloads import Workloads
from mechkit.errors import InputError
from mechkit.graphs.backend import Backend
from mechkit.registry.option import Option
from mechkit.registry.plain_data import decoded, encoded, if_storable, plain_data, record_from
from mechkit.registry.reader import ReadOptions
from mechkit.registry.split import Split

if TYPE_CHECKING:
    from mechkit.readers.reading import Reading
    from mechkit.readers.roles.role import Role
    from mechkit.results.outcome import Outcome


@attrs.frozen
class Picture:
    """A problem's picture in the report, as `html`, such as an SVG. Escape every user's text that you put in it.

    A click on an element with `data-agent="POSITION"` shows that agent's payment, and gives it the class "chosen". For
    more than that, `script` defines `drawPicture(card, report, pick)`, which finds `data` in `report.picture` and
    returns a function that is told each chosen agent. `columns` replace the type's own in the table of payments.
    """

    html: str
    script: str = attrs.field(default="", kw_only=True)
    data: Any = attrs.field(default=None, kw_only=True)
    title: str = attrs.field(default="Payments", kw_only=True)
    notes: Sequence[str] = attrs.field(default=(), kw_only=True)
    columns: Mapping[str, Sequence[Any]] | None = attrs.field(default=None, kw_only=True)


class Attempt(Protocol):
    """The mechanism that is about to run, with the user's options, as `ProblemType.prepare` gets it."""

    mechanism: Mechanism
    options: ReadOptions

    def backend(self) -> Backend: ...

    def check(self, auction: Auction, planned: bool = False) -> None:
        """Raise `InputError` unless the mechanism accepts the auction, or would if its first stage were `planned`."""

    def obliged(self, auction: Auction) -> Workloads: ...


class ProblemType:
    """Tells mechkit how to read, store and show one class of problem. Subclass it, and register an instance.

    Set `name` and `problem`. Every other member has a default, so write only those that you need.
    """

    name: str
    problem: type
    """The class of its problems. With `object`, it only adds its `options` and `adjust` to every problem."""
    options: Sequence[Option] = ()
    roles: Sequence[Role] = ()
    """Its own roles for `--column ROLE=COLUMN`."""
    uses_backend = False

    # Reading.

    def from_columns(self, columns: Columns, options: ReadOptions) -> Any:
        """Return the problem for a table of bidders that has these public columns."""
        return columns

    def read(self, source: Any, options: ReadOptions) -> Reading | None:
        """Read a table that is no table of bidders, or another object. Return None if it is not of this type."""
        return None

    def adjust(self, reading: Reading, options: ReadOptions) -> Reading:
        """Apply its own options to what was read, whatever the format."""
        return reading

    def without(self, problem: Any, agents: Collection[int]) -> Any:
        """Return the problem without the agents at these positions, who have withdrawn."""
        raise InputError(f"a {type(problem).__name__} cannot lose an agent, unless its problem type says how")

    def split(
        self,
        read: Callable[[ReadOptions], Reading],
        options: ReadOptions,
        settings: Mapping[str, Any],
        seed: int,
    ) -> Split:
        """Return the input, which `read(options)` gives, as independent auctions. No bid may have a say in that.

        If a type has this member, `run` and `compare` call it whenever one of the type's own options is given.
        """
        raise NotImplementedError

    # Storing.

    def store(self, problem: Any) -> Any:
        """Return the problem as plain data: numbers, texts, and lists, tuples, sets and dicts of those."""
        return plain_data(problem)

    def restore(self, data: Any) -> Any:
        """Return the problem from what `store` gave."""
        return record_from(data, self.problem)

    def fingerprint(self, problem: Any) -> dict[str, Any]:
        """Return all that a stage can see of the problem, under "problem" and any further keys, for checkpoints."""
        return {"problem": encoded(problem, self.store, self.restore)}

    def write_outcome(self, outcome: Outcome, document: dict[str, Any]) -> None:
        """Add the problem and the solution to an outcome's JSON."""
        document |= if_storable("problem", outcome.auction.problem, self.store, self.restore)
        document |= if_storable("solution", outcome.solution)

    def read_outcome(self, document: Mapping[str, Any], agents: Sequence[Agent]) -> tuple[Auction, Any]:
        """Return the auction and the solution that `write_outcome` stored."""
        data = decoded(document, "problem")
        return Auction(None if data is None else self.restore(data), agents), decoded(document, "solution")

    def input_rows(self, problem: Any, rows: list[dict[str, Any]]) -> list[dict[str, Any]] | None:
        """Return the agents' rows as a table from which the problem reads again. With None, a witness is JSON."""
        return None

    def input_options(self, problem: Any) -> dict[str, Any]:
        """Return the options that those rows must be read with."""
        return {}

    # Showing.

    noun = "agent"
    obliged_work = "work"

    def unit(self, outcome: Outcome) -> str:
        """Return the word for one unit of work."""
        return "unit"

    def label(self, problem: Any, agent: int) -> str:
        """Return a few words that tell the agent at this position from the others."""
        return ""

    def columns(self, problem: Any) -> Mapping[str, Sequence[Any]]:
        """Return what the outputs list beside each agent's id: a heading, and a cell for each agent."""
        return {}

    def summary(self, outcome: Outcome) -> Iterable[tuple[str, str]]:
        """Yield its lines of the summary, each as a heading and a text."""
        return ()

    def sheets(self, outcome: Outcome) -> Mapping[str, Sequence[Sequence[Any]]]:
        """Return its further sheets of a workbook: a title, and rows of which the first holds the headings."""
        return {}

    def picture(self, outcome: Outcome) -> Picture | None:
        """Return its picture in the report. With None, the report charts the payments against the bids."""
        return None

    def plot(self, outcome: Outcome, by: str, ax: Any) -> Any:
        """Draw for `Outcome.plot`, and return the matplotlib axes. With None, it plots payments against bids."""
        return None

    def to_graph(self, auction: Auction, records: list[dict[str, Any]]) -> Any:
        """Return what `Outcome.to_graph` does, given each agent's row of `Outcome.to_pandas`."""
        raise InputError("to_graph is for networks, and the problem is none")

    # Running.

    def prepare(self, auction: Auction, attempt: Attempt) -> Auction:
        """Return the auction as the mechanism is to get it. No bid may have a say in that."""
        return auction

    def named(self, solution: Any, auction: Auction, mechanism: str) -> Any:
        """Return a mechanism's solution in the user's own names, or raise `InputError` if it is not what was asked."""
        return solution

    def pricing_order(self, problem: Any, winners: list[int]) -> list[int]:
        """Return the same winners, in the order in which the oracles answer soonest."""
        return winners

    def telling_changes(
        self, problem: Any, agent: int, changes: dict[int, Any], bids: Bids
    ) -> dict[int, Any]:
        """Return those changes in workloads at one of the agent's thresholds that an explanation should list."""
        return changes

    def __repr__(self) -> str:
        return f"problem type {getattr(self, 'name', type(self).__name__)!r}"
