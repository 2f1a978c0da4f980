"""The one place that says what the values of numpy, pandas, polars and pyarrow mean in plain Python.

None of the last three is imported: whoever holds their objects has done that. narwhals unifies their tables too, but
it widens a float32, and knows nothing of what a Series' labels stand for.
"""

import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from mechkit.errors import ContractError

_COLUMNS = (
    ("pandas", "Series"),
    ("pandas", "Index"),
    ("pandas.api.extensions", "ExtensionArray"),
    ("polars", "Series"),
    ("pyarrow", "Array"),
    ("pyarrow", "ChunkedArray"),
)
_MAY_HOLD_FLOATS = re.compile("float|category", re.IGNORECASE)
_ARROW_TABLES = (
    ("polars", "DataFrame"),
    ("polars", "LazyFrame"),
    ("pyarrow", "Table"),
    ("pyarrow", "RecordBatch"),
)


def is_instance(given: object, module: str, name: str) -> bool:
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def is_series(given: object) -> bool:
    return is_instance(given, "pandas", "Series")


def value(given: Any) -> Any:
    """Return a number as Python's own, and pandas' missing value as None. A float32 is the decimal it prints as."""
    if isinstance(given, np.floating):
        return float(str(given))
    if isinstance(given, np.integer | np.bool_ | np.str_):
        return given.item()
    if is_instance(given, "pyarrow", "Scalar"):
        return cells(sys.modules["pyarrow"].array([given]))[0]
    pandas = sys.modules.get("pandas")
    return None if pandas and (given is pandas.NA or given is pandas.NaT) else given


def is_column(given: object) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim == 1
    return isinstance(given, list | tuple | range) or any(is_instance(given, *kind) for kind in _COLUMNS)


def cells(column: Any) -> list[Any]:
    """Return a column's values in their order, each as `value` gives it."""
    if any(is_instance(column, *kind) for kind in _COLUMNS):
        # Each library would widen a float32 on its way to a list.
        kind = str(column.dtype if hasattr(column, "dtype") else column.type)
        if _MAY_HOLD_FLOATS.search(kind) and (array := np.asarray(column)).dtype in (np.float32, np.float16):
            return [None if each != each else value(each) for each in array]
        column = column.to_pylist() if hasattr(column, "to_pylist") else list(column)
    return [each if type(each) in (int, str, float, Fraction) else value(each) for each in column]


def is_arrow_table(given: object) -> bool:
    return any(is_instance(given, *kind) for kind in _ARROW_TABLES)


def arrow_columns(table: Any) -> list[tuple[str, Any]]:
    """Return the headings and columns of a table of polars or pyarrow."""
    if is_instance(table, "polars", "LazyFrame"):
        table = table.collect()
    if is_instance(table, "polars", "DataFrame"):
        return [(column.name, column) for column in table.get_columns()]
    return list(zip(table.schema.names, table.columns, strict=True))


def by_id(given: Any, ids: Sequence[Hashable] | None = None) -> Mapping[Hashable, Any] | None:
    """Return a mapping, or a Series whose labels are ids, as a mapping. What goes by its order gives None.

    Whole numbers without a name may be what is left of a DataFrame's row numbers, which are not mechkit's. They are
    ids if they cover the `ids` that are wanted or, where those are not known, if they are not 0, 1, 2 and so on.
    """
    if not is_series(given):
        return given if isinstance(given, Mapping) else None
    labels = cells(given.index)
    if given.index.name is None and given.index.dtype.kind in "iu":
        if ids is None:
            are_ids = labels != list(range(len(labels))) and given.index.is_unique
        else:
            are_row_numbers = list(ids) == [str(row + 1) for row in range(len(ids))]
            are_ids = not are_row_numbers and set(map(str, ids)) <= set(map(str, labels))
        if not are_ids:
            return None
    return dict(zip(labels, cells(given), strict=True))


def by_position(series: Any, problem: Any, agents: int) -> dict[int, Any]:
    """Return a stage's Series of workloads as a mapping from position to workload. It may be sorted in any way.

    Its labels are the agents' positions, or their labels in the problem: its index, or the column of the same name.
    """
    labels, own = cells(series.index), _labels_in(problem, series.index.name)
    readings = []
    for known in (own, range(agents)):
        places = {label: position for position, label in enumerate(known)}
        if len(places) == agents and all(label in places for label in labels):
            readings.append([places[label] for label in labels])
    if not readings or readings[0] != readings[-1] or len(set(labels)) < len(labels):
        raise ContractError(
            "the index of its Series does not tell which agent each workload is for. "
            "Return a list in the agents' order, or a dict from position to workload"
        )
    return dict(zip(readings[0], cells(series), strict=True))


def _labels_in(problem: Any, name: Hashable) -> list[Any]:
    is_frame = is_instance(problem, "pandas", "DataFrame")
    if (is_frame or isinstance(problem, Mapping)) and name in problem and is_column(problem[name]):
        return cells(problem[name])
    return cells(problem.index) if is_frame or is_series(problem) else []
