"""Gives the cases of a parametrized test titles, which pytest shows in place of their values."""

import pytest


def cases(names, titled):
    """`parametrize`, with a dict of each case by its title."""
    return pytest.mark.parametrize(names, list(titled.values()), ids=list(titled))
