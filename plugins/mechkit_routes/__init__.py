"""A tender by lots: one closed route for each lot, planned on public lengths, and work orders for the winners."""

import importlib
from typing import TYPE_CHECKING, Any

import click

import mechkit
from mechkit_routes.commands import orders_command, routes_command

__all__ = ["Plan", "Route", "orders", "routes"]

if TYPE_CHECKING:
    from mechkit_routes.plan import Plan, Route
    from mechkit_routes.planning import routes
    from mechkit_routes.work_orders import orders
else:
    _MODULES = {"Plan": "plan", "Route": "plan", "routes": "planning", "orders": "work_orders"}

    def __getattr__(name: str) -> Any:
        if name in _MODULES:  # every command loads this package, and few need the planner
            return getattr(importlib.import_module(f"mechkit_routes.{_MODULES[name]}"), name)
        raise AttributeError(f"module 'mechkit_routes' has no attribute {name!r}")


@mechkit.hookimpl
def register_commands() -> list[click.Command]:
    return [routes_command, orders_command]
