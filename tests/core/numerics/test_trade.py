import numpy as np
import pytest

from aerorisk.core.numerics.trade import Input, Solution, Trade, allowed_values, solve, sweep, tornado

INPUTS = {
    "x": Input("X", "m", 2.0, (0, 10), (1, 5), "x"),
    "n": Input("N", "", 3, (1, 100), (1, 10), "n", "whole"),
}


def trade(model, limit):
    return Trade(lambda changes: model(changes.get("x", 2.0), changes.get("n", 3)), INPUTS, limit)


def test_a_boundary_is_found_on_the_side_that_meets_the_limit():
    product = trade(lambda x, n: n * x**2, 21)
    assert solve(product, "x").value == pytest.approx(7**0.5, abs=1e-6)
    assert allowed_values(solve(product, "x"), "m") == "at most 2.6 m"
    assert allowed_values(solve(product, "n")) == "at most 5"
    assert allowed_values(solve(trade(lambda x, n: -(x**2), -2), "x")) == "at least 1.5"
    assert solve(trade(lambda x, n: x + n, 1), "x").meets == "never"
    assert solve(trade(lambda x, n: x + n, 99), "x").meets == "always"


@pytest.mark.parametrize(("centre", "said"), [(3, "from 1.6 to 4.4"), (1.5, "from 0.0858 to 2.9")])
def test_values_that_meet_the_limit_only_between_two_ends_get_both(centre, said):
    assert allowed_values(solve(trade(lambda x, n: (x - centre) ** 2, 2), "x")) == said


@pytest.mark.parametrize(
    ("meets", "value", "said"),
    [
        ("at most", 1.2379e-5, "1.23 × 10⁻⁵"),
        ("at least", 1.2311e-5, "1.24 × 10⁻⁵"),
        ("at most", 86.3599, "86.3"),
        ("at most", 1234.9, "1,234"),
    ],
)
def test_a_boundary_is_never_shown_on_its_unsafe_side(meets, value, said):
    assert allowed_values(Solution(input="x", meets=meets, value=value, outcome=0)) == f"{meets} {said}"


def test_a_smooth_probability_is_solved_for_in_few_evaluations():
    tried = []

    def model(changes):
        tried.extend(np.ravel(changes["x"]))
        return np.exp(-(changes["x"] ** 2))

    found = solve(Trade(model, INPUTS, 1e-4, is_smooth=True), "x")
    assert (found.meets, found.value) == ("at least", pytest.approx(np.log(1e4) ** 0.5, abs=1e-4))
    assert found.outcome <= 1e-4 and len(tried) < 30


def test_a_sweep_has_a_row_for_each_y_and_a_tornado_puts_the_widest_first():
    model = trade(lambda x, n: x + 10 * n, 0)
    assert sweep(model, "x", np.array([1.0, 2.0]), "n", np.array([1, 5])).tolist() == [[11, 12], [51, 52]]
    assert [swing.outcomes for swing in tornado(model, 0.1)] == [(22, 42), (31.8, 32.2)]
