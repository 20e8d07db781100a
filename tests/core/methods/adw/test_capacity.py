"""What a window costs, against a plain count of departures between simulated arrivals."""

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.adw.result import Basis
from aerorisk.core.methods.adw.window import capacity

BASIS = Basis(unit="NM", event_rate=1e-3, width=6, range=(-2, 4), approach_speed_kt=144)


def study(**changes):
    return aerorisk.study({"analysis": "adw", **changes})


def counted_per_h(spacings_s, held_s, release_s=10, interval_s=60):
    """Each departure goes as soon as the runway is free, if the release fits before the next window."""
    departures, free_s = 0, 0.0
    for opens_s, spacing_s in zip(np.cumsum(spacings_s) - spacings_s, spacings_s, strict=True):
        free_s = max(free_s, opens_s + held_s)
        while free_s + release_s <= opens_s + spacing_s:
            departures += 1
            free_s += interval_s
    return departures * 3600 / spacings_s.sum()


@pytest.mark.parametrize(
    ("rate", "length_nm", "sd_s"), [(30, 3.4, 15), (20, 2.5, 15), (24, 2.4, 0), (12, 3, 25), (30, 2, 0)]
)
def test_the_departure_rate_is_that_of_a_plain_count(rate, length_nm, sd_s):
    spacings_s = np.random.default_rng(1).normal(3600 / rate, sd_s, 20_000)
    found = capacity.cost(study(arrivals_per_h=rate, spacing_sd_s=sd_s), BASIS, (0.2, 0.2 + length_nm))
    assert found.held_s == pytest.approx(25 * length_nm)
    assert found.departures_per_h == pytest.approx(counted_per_h(spacings_s, 25 * length_nm), rel=0.015)


def test_the_least_spacing_and_the_most_arrivals_are_where_the_gap_closes():
    found = capacity.cost(study(), BASIS, (0.3, 5.8))
    # 137.5 s in the window and 10 s for the release are 5.9 NM at 144 kt, or 24.4 arrivals an hour.
    assert (found.departures_per_h, found.least_spacing_nm, found.most_arrivals_per_h) == (0, 5.9, 24)
    rates = [
        capacity.cost(study(arrivals_per_h=rate), BASIS, (0.3, 5.8)).departures_per_h for rate in (24, 25)
    ]
    assert rates[0] > 12 and rates[1] == 0


def test_a_short_window_never_allows_more_than_the_runway_does():
    assert capacity.cost(study(departure_interval_s=90), BASIS, (0, 0.1)).departures_per_h == 40
