"""What a rule does that its symbolic bids cannot notice: asking for a type, and catching an error of theirs."""

import dis
import inspect
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

import attrs

_OWN = {"mechkit", "mechkit_proofs"}
_LIBRARIES = {*sys.stdlib_module_names, "attr", "networkx", "numpy", "pandas"}
_MAY_ASK_FOR_TYPES = {*_OWN, *_LIBRARIES, "mechkit_greedy", "mechkit_markets"}
"""The packages that ask for a type only to choose between two ways to the same result."""


@attrs.define
class Sightings:
    """Where a run first asked for a `type` or an `id`, where it first called pandas, and the errors that it raised."""

    question: str = ""
    in_pandas: str = ""
    errors: Counter[str] = attrs.Factory(Counter)


@contextmanager
def watching() -> Iterator[Sightings]:
    seen = Sightings()

    def on_call(frame: FrameType, event: str, argument: object) -> Any:
        package = _package_of(frame)
        if package in _OWN:
            return None
        if package not in _MAY_ASK_FOR_TYPES and (question := _question_in(frame.f_code)):
            seen.question = seen.question or question
        if package == "pandas":
            seen.in_pandas = seen.in_pandas or users_place()
        frame.f_trace_lines = False
        return on_event

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        if event == "exception" and not issubclass(argument[0], StopIteration | GeneratorExit):
            seen.errors[f"{argument[0].__name__} ({users_place()})"] += 1
        return on_event

    usual = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield seen
    finally:
        sys.settrace(usual)


def users_place() -> str:
    """Return the file and line of the innermost running code that is neither mechkit's nor a library's."""
    frame = inspect.currentframe()
    assert frame
    while frame.f_back and (_package_of(frame) in _OWN or _package_of(frame) in _LIBRARIES):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}, line {frame.f_lineno}"


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


@lru_cache(maxsize=4096)
def _question_in(code: CodeType) -> str:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in ("type", "id"):
            line = step.positions.lineno if step.positions else code.co_firstlineno
            return (
                f"uses {step.argval}(), to which a symbolic bid cannot answer as a plain one would "
                f"({code.co_filename}, line {line})"
            )
    return ""
