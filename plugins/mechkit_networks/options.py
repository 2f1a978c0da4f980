"""The options that networks add to every command."""

from mechkit import Option

_TOUR = "What the tour must do"

OPTIONS = (
    Option("nodes", "Take coordinates from this table.", metavar="TABLE", is_file=True),
    Option("ends", "The columns of an edge's two ends.", metavar="A,B", affects="format"),
    Option("crs", "The coordinate system, such as EPSG:27700.", metavar="CODE", affects="format"),
    Option("snap", "Join the ends of lines that lie this close.", metavar="METRES", affects="format"),
    Option(
        "streets",
        "From OpenStreetMap: drive (the default) or walk.",
        metavar="KIND",
        default="drive",
        affects="format",
    ),
    Option(
        "keep_arcs",
        "Do not merge opposite arcs with equal bids.",
        is_flag=True,
        default=False,
        affects="format",
    ),
    Option(
        "required", "Require the edges with this attribute.", metavar="KEY=VALUE", repeats=True, topic=_TOUR
    ),
    Option("start", "Begin the tour at this vertex.", metavar="V", topic=_TOUR),
    Option("end", "Finish it at this one, which makes it an open route.", metavar="V", topic=_TOUR),
    Option("visit", "Pass through these vertices.", metavar="V,V", repeats=True, topic=_TOUR),
    Option(
        "largest_component",
        "Keep the largest part of a network that falls apart.",
        is_flag=True,
        default=False,
        affects="run",
        topic=_TOUR,
    ),
    Option(
        "ignore_directions",
        "Treat one-way edges as two-way.",
        is_flag=True,
        default=False,
        affects="format",
        topic=_TOUR,
    ),
)
