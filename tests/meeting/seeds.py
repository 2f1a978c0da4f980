"""Running a random case for each of some seeds."""

from collections import Counter


def check_each(kind, seeds, folder):
    """Return how often each feature was met. A failure names its seed."""
    seen = Counter()
    for seed in seeds:
        try:
            seen += kind(seed, folder).check()
        except Exception as error:
            error.add_note(f"the {kind.__name__.lower()} with the seed {seed}")
            raise
    return seen
