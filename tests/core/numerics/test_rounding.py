import numpy as np
import pytest

from aerorisk.core.numerics import rounding


@pytest.mark.parametrize(
    ("value", "decimals", "below", "above"),
    [(1.26, 1, 1.2, 1.3), (-1.26, 1, -1.3, -1.2), (0.1 + 0.2, 1, 0.3, 0.3), (1234, -1, 1230, 1240)],
)
def test_decimals(value, decimals, below, above):
    assert (rounding.down(value, decimals), rounding.up(value, decimals)) == (below, above)
    assert rounding.down(np.array([value]), decimals).tolist() == [below]


@pytest.mark.parametrize(
    ("value", "below", "above"), [(4.42e-9, 4.4e-9, 4.5e-9), (1e-7, 1e-7, 1e-7), (995, 990, 1000), (0, 0, 0)]
)
def test_two_figures(value, below, above):
    assert (rounding.down_to_figures(value, 2), rounding.up_to_figures(value, 2)) == (below, above)
