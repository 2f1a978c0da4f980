"""A program written against a release keeps working."""

import pytest

import mechkit
from mechkit.registry.collecting import parts_of
from mechkit_gtsp import gtsp, mst, tree_swaps
from mechkit_tours import odd_vertices, path_matching
from tests.released.surface import promises, released


def test_every_released_promise_holds():
    now = set(promises())
    assert len(released()) > 1000
    assert [promise for promise in released() if promise not in now] == []


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        (lambda patch: patch.delattr(mechkit.Curve, "plot"), "mechkit.Curve.plot exists"),
        (lambda patch: patch.setattr(mechkit, "load", lambda file: 0), "mechkit.load takes path="),
        (
            lambda patch: patch.setattr(mechkit, "load", lambda path, more: 0),
            "mechkit.load needs only ['path']",
        ),
    ],
)
def test_a_break_would_show(change, lost, monkeypatch):
    change(monkeypatch)
    assert lost in set(released()) - set(promises())


@pytest.mark.parametrize(
    ("hook", "part"),
    [
        ("register_first_stages", mst),
        ("register_create_instances", odd_vertices),
        ("register_second_stages", path_matching),
        ("register_oracles", tree_swaps),
        ("register_mechanisms", gtsp),
        ("register_backends", mechkit.backend("networkx")),
        ("register_readers", mechkit.Reader("mine", print)),
    ],
)
def test_a_released_hook_is_called(hook, part):
    plugin = type("Plugin", (), {hook: staticmethod(mechkit.hookimpl(lambda: [part]))})
    assert [found for _, found in parts_of(plugin)] == [part]
