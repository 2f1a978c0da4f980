"""The examples in the docstrings of public names run, and the main functions say what they return and raise."""

import doctest
import inspect
import sys

import pytest

import mechkit

MAIN = "run read load compare audit simulate compose first_stage create_instance second_stage sum_of switch lottery"
MAIN += " scored myerson planned"
WITH_EXAMPLES = [name for name in mechkit.__all__ if ">>>" in (getattr(mechkit, name).__doc__ or "")]


@pytest.mark.parametrize("name", MAIN.split())
def test_a_main_function_says_what_it_returns_and_raises_and_has_an_example(name):
    text = inspect.getdoc(getattr(mechkit, name))
    assert "Returns " in text
    assert "aises `" in text
    assert name in WITH_EXAMPLES


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public = getattr(mechkit, name)
    names = dict(vars(sys.modules[public.__module__]))
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(public), names, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, bool(tried)) == (0, True)
