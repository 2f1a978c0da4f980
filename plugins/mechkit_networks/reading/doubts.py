"""Columns of a network that were not taken, but would change the result."""

import re
import shlex

from mechkit.tables import MARKS, RoleFinder, codes_in, folded, words
from mechkit.text import listing
from mechkit_networks.reading import vocabulary
from mechkit_networks.reading.vocabulary import ends_of

_DIRECTION_CODES = [{"1", "-1", "0"}, {"f", "t", "b"}, {"ft", "tf", "b", "both"}, {"+", "-", "0", "="}]
_DIRECTION_HEADING = re.compile(
    r"\b(sens|sentido|senso|\w*richt(ung|ing)|\w*retning|circulation|flow|traffic)\b"
)
_NO_DIRECTION = re.compile(r"\b(layer|level|z ?lev\w*|grade|slope|incline|bicycle|bike|cycle|bus|dir flag)\b")
_DEAD_END = re.compile(
    r"dead ?end|cul[- ]?de[- ]?sac|end of (road|street)|(city|town) (limits?|boundary)", re.IGNORECASE
)


def of_directions(finder: RoleFinder) -> None:
    if finder.options.ignore_directions or finder.named("directed") is not None:
        return
    if finder.column("directed") or finder.column("reverse-cost"):
        return
    for heading in finder.free:
        codes = codes_in(finder.table, heading)
        by_values = (
            len(codes) > 1 and any(codes <= known for known in _DIRECTION_CODES) and not codes <= MARKS.keys()
        )
        by_values = by_values or any(code.startswith("oneway") for code in codes)
        by_heading = 0 < len(codes) <= 4 and _DIRECTION_HEADING.search(words(heading))
        if (by_values or by_heading) and not _NO_DIRECTION.search(words(heading)):
            finder.doubts.append(
                f"the {finder.noun} {heading!r} holds {listing(sorted(codes))}, which may be directions of travel. "
                f"They are not obeyed unless you pass --column {shlex.quote(f'directed={heading}')}"
            )


def of_cross_streets(finder: RoleFinder) -> None:
    """Add a doubt if the ends seem to name cross streets, as in a list of blocks. One name is then many junctions."""
    table, ends = finder.table, ends_of(finder)
    if not ends or finder.named("along") is not None or finder.column("geometry"):
        return
    is_loose = tuple(map(folded, ends)) in vocabulary.LOOSE_ENDS
    if not (is_loose or any(re.search(r"\b(street|st|road)\b", words(end)) for end in ends)):
        return
    names = [str(cell) for end in ends for cell in table.cells(end)]
    distinct = set(names)
    along = None
    for heading in [*finder.taken.get("name", ()), *finder.free]:
        streets = {
            cell for cell in table.cells(heading) if isinstance(cell, str) and re.search(r"[^\W\d]{2}", cell)
        }
        if 2 * len(streets & distinct) > len(distinct):
            along = along or heading
    if along or sum(bool(_DEAD_END.fullmatch(name)) for name in names) > 1:
        option = shlex.quote(f"along={along or finder.column('name') or 'COLUMN'}")
        finder.doubts.append(
            f"{listing(ends)} seem to name cross streets, but each name counts as one junction. If each row is "
            f"a block, name the column of its own street with --column {option}"
        )
