"""How a test does less in CI, whose time is short, than in a whole run."""

import os

import pytest


def seldom(*values):
    """Parameters that only repeat what others show, so that CI leaves them out."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def always_first(values):
    """Parameters of which CI needs only the first."""
    first, *others = values
    return [first, *map(seldom, others)]


def examples(count, in_ci):
    """How many examples hypothesis draws for a slow test."""
    return in_ci if os.environ.get("LCSVNE_FEWER_EXAMPLES") else count
