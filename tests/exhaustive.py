"""Sharing the cases of a costly test between `make test` and CI."""

import pytest


def only_the_first_is_quick(*cases):
    """Parameters of which all but the first are marked `slow`. A tuple holds the values of several arguments."""
    rows = [case if isinstance(case, tuple) else (case,) for case in cases]
    return [pytest.param(*row, marks=pytest.mark.slow if index else ()) for index, row in enumerate(rows)]
