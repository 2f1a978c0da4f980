"""A workload curve as SVG, which a notebook shows without matplotlib."""

from itertools import pairwise

from mechkit import Curve
from mechkit_plots.curve_shape import CurveShape

_LEFT, _BOTTOM, _WIDTH, _HEIGHT = 56, 170, 340, 150
_MOST_LABELS = 6


def curve_html(curve: Curve) -> str:
    shape = CurveShape.of(curve)

    def x(bid: float) -> float:
        return round(_LEFT + _WIDTH * (bid - shape.left) / (shape.right - shape.left), 1)

    def y(workload: float) -> float:
        return round(_BOTTOM - _HEIGHT * workload / shape.top, 1)

    def text(left: float, top: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{words}</text>'

    parts = []
    if paid := shape.paid:
        for (low, high), bottom, top in zip(pairwise(paid.ends), paid.bottoms, paid.tops, strict=True):
            outline = f"M{x(low)} {y(bottom)}H{x(high)}V{y(top)}H{x(low)}Z"
            parts.append(f'<path d="{outline}" fill="#e69f00" opacity="0.3"/>')
    line = " ".join(f"{x(bid)},{y(workload)}" for bid, workload in shape.line)
    parts.append(f'<polyline points="{line}" fill="none" stroke="#0072b2" stroke-width="2"/>')
    parts.append(f'<path d="M{_LEFT} {y(shape.top)}V{_BOTTOM}h{_WIDTH}" fill="none" stroke="currentColor"/>')
    if curve.bid is not None:
        at = x(float(curve.bid))
        parts.append(f'<path d="M{at} {_BOTTOM}v-{_HEIGHT}" stroke="currentColor" stroke-dasharray="4"/>')
        parts.append(text(at, 14, "bid"))
    few = len(shape.levels) <= _MOST_LABELS
    taken = -_WIDTH
    for bid in shape.ends[:-1] if few else (0, shape.right / 2, shape.right):
        if x(bid) - taken > 36:
            parts.append(text(taken := int(x(bid)), _BOTTOM + 15, f"{bid:.4g}"))
    for level in set(shape.levels) if few else (min(shape.levels), max(shape.levels)):
        parts.append(text(_LEFT - 5, y(level) + 4, f"{level:.3g}", "end"))
    caption = "workload against its bid" + ("; the shaded area is the payment" if shape.paid else "")
    parts.append(text(_LEFT + _WIDTH / 2, _BOTTOM + 34, f"The agent's {caption}"))
    return (
        f'<svg role="img" width="430" height="212" font-size="11" fill="currentColor">{"".join(parts)}</svg>'
    )
