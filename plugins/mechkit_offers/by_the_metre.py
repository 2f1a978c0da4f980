"""Bids that are a tiny share of their rivals' are probably by the metre, or mistyped. They still count."""

from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from statistics import median_low

from mechkit.text import counted, readable

_SHARE = Fraction(1, 20)
"""A price for one metre is below this share of the price for any street of over 20 metres."""

_SHARE_OF_ONE = Fraction(1, 100)
"""A single bid says less, so it must be this low. One with a decimal mark for a thousands mark is."""


def warnings_of(offers: Iterable[tuple[Hashable, Hashable, Fraction]], noun: str) -> Iterator[str]:
    """Yield a warning for each such firm. An offer is an item, which `noun` names, with a firm and its bid."""
    by_item: dict[Hashable, dict[Hashable, Fraction]] = {}
    for item, firm, bid in offers:
        if firm is not None and bid > 0:
            by_item.setdefault(item, {})[firm] = bid
    by_firm: dict[Hashable, list[tuple[float, str, Fraction, Fraction]]] = {}
    for item, bids in by_item.items():
        if len(bids) < 2:
            continue
        ranked, middle = sorted(bids.values()), (len(bids) - 2) // 2
        for firm, bid in bids.items():
            # The rivals' lower median, which a single rival's slip in either direction does not raise.
            usual = ranked[middle + 1] if bid <= ranked[middle] else ranked[middle]
            by_firm.setdefault(firm, []).append((float(bid / usual), str(item), bid, usual))
    for firm in sorted(by_firm, key=str):
        share, item, bid, usual = median_low(by_firm[firm])
        low = sum(each[0] <= _SHARE for each in by_firm[firm])
        if 2 * low > len(by_firm[firm]):
            yield (
                f"{firm!r} has probably priced by the metre. On {low:,} of {counted(len(by_firm[firm]), noun)} with "
                f"rivals it bids at most {float(_SHARE):.0%} of their price, typically {100 * share:.2g}%: "
                f"{readable(bid)} against {readable(usual)}{f' for {item!r}' if item else ''}. Each bid counts as "
                f"the price of the whole {noun}, so ask the firm before you award"
            )
        elif tiny := [each for each in by_firm[firm] if each[0] <= _SHARE_OF_ONE]:
            _, item, bid, usual = min(tiny)
            yield (
                f"{firm!r} bids at most {float(_SHARE_OF_ONE):.0%} of its rivals' price on {counted(len(tiny), noun)}: "
                f"{readable(bid)} against {readable(usual)} for {item!r}. One of those may be mistyped, so ask "
                "before you award"
            )
