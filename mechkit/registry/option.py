"""An option that a type of problem adds to the commands, and to `run`, `read` and the like."""

from typing import Any, Literal

import attrs

from mechkit.errors import InputError

_TAKEN = """agents arguments as_json backend bid block budget by_owner checkpoint checks column columns decimal draws
drop_above_reserve encoding executor file files first format further generator help instance jobs json layer
mechanism mechanisms no_payments optimum oracle oracles output pay_obliged payment_rule payments plan_by plugin
precision priors probe probes progress reserve reserve_per save save_witness scheduler second seed set
settings sheet size source strategies time_limit timed where"""


@attrs.frozen(eq=False)
class Option:
    """The keyword `name` in Python, and the flag `--name` with hyphens. A plugin reads it as `options[name]`.

    On the command line its value is text, a tuple of texts if it `repeats`, or True if it `is_flag`. One that `is_file`
    names a further input, which no output may then overwrite. If that `repeats`, its value is one file as it is, or a
    tuple of several. What an option `affects` says when it is of no use:

    - "problem": it changes the problem, so it is refused for another type, and for generated auctions.
    - "format": it says how a file is written, and gets a notice if no reader looks at it.
    - "run": `ProblemType.prepare` uses it. It gets a notice for another type, and `read` refuses it.
    """

    name: str
    help: str = ""
    metavar: str = attrs.field(default="VALUE", kw_only=True)
    affects: Literal["problem", "format", "run"] = attrs.field(default="problem", kw_only=True)
    is_flag: bool = attrs.field(default=False, kw_only=True)
    is_file: bool = attrs.field(default=False, kw_only=True)
    repeats: bool = attrs.field(default=False, kw_only=True)
    topic: str = attrs.field(default="Reading the input", kw_only=True)
    default: Any = attrs.field(
        default=attrs.Factory(lambda self: () if self.repeats else None, True), kw_only=True
    )

    def __attrs_post_init__(self) -> None:
        if not (self.name.isidentifier() and self.name.islower()):
            raise InputError(
                f"an option's name must be lower-case words joined by underscores, not {self.name!r}"
            )
        if self.name in _TAKEN.split():
            raise InputError(f"mechkit has an option named {self.name!r} itself, so choose another name")
        if self.affects not in ("problem", "format", "run"):
            raise InputError(f"an option affects 'problem', 'format' or 'run', not {self.affects!r}")


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")
