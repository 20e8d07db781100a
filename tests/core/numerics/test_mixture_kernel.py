import numpy as np
import pytest

from aerorisk.core.numerics import mixtures
from aerorisk.core.numerics.mixtures import Groups, Mixture, Mixtures
from support.twins import mixtures as twin


@pytest.mark.parametrize("size", [50, 5000])
@pytest.mark.parametrize("components", [1, 2, 3])
def test_the_compiled_fit_is_the_twins(size, components):
    rng = np.random.default_rng(components)
    groups = Groups.of(20 + 5 * rng.standard_t(3, size))
    start = Mixture(
        weights=(1 / components,) * components, means=(18, 22, 20)[:components], sds=(3, 6, 15)[:components]
    )
    arguments = (Mixtures.of(start, 20), groups, groups.resampled(size, 20, rng))
    fitted, bic = mixtures.improve(*arguments)
    expected, expected_bic = twin.improve(*arguments)
    assert bic == pytest.approx(expected_bic, rel=1e-10)
    for part in ("weights", "means", "sds"):
        assert getattr(fitted, part) == pytest.approx(getattr(expected, part), rel=1e-8)
