"""A progress bar that appears only when work takes long."""

import sys
from typing import Any


def progress_bar(total: int | None, label: str, show: bool, done: int = 0, unit: str = "agents") -> Any:
    """Return a tqdm bar that appears after a second. Without a `total` it only counts."""
    from tqdm import tqdm

    # A log cannot redraw a line, so it gets few of them.
    interval = 0.2 if sys.stderr and sys.stderr.isatty() else 10
    return tqdm(
        total=total,
        initial=done,
        desc=label,
        unit=f" {unit}",
        delay=1,
        mininterval=interval,
        disable=not show,
    )
