"""Whole studies against the paper's example, separate quadrature and closed forms."""

import math
from statistics import NormalDist
from typing import Any

from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line

_QUADRATURE = "adaptive quadrature of eq. 11"
_PRINTED = "3.12 × 10⁻³"
# A saturated runway with normal separations has a normal margin, so its figures have closed forms.
_SATURATED = {"analysis": "sro", "mean_interarrival_s": 30, "separation_distribution": "normal"}
_NORMAL = NormalDist()


def lines(compute: Compute) -> list[Line]:
    """The lines of `aerorisk verify` for runway occupancy."""
    return [*_paper(compute), *_closed_forms(compute)]


def _paper(compute: Compute) -> list[Line]:
    def risk(**changes: Any) -> float:
        return float(compute({"analysis": "sro", **changes}).p_sro)

    why = (
        "The printed value does not follow from the paper's stated inputs and its own equations. A "
        "simulation of 10⁸ landings gives 4.416 × 10⁻³."
    )
    return [
        Line(
            "P(SRO) of the example, gamma separation", _PRINTED, risk(), 4.4214e-3, 1e-7, _QUADRATURE, "", why
        ),
        Line(
            "The same with the paper's Erlang (53 phases)",
            _PRINTED,
            risk(separation_distribution="erlang"),
            4.4031e-3,
            1e-7,
            _QUADRATURE,
            explanation="Nor does the Erlang give it.",
        ),
        Line(
            "The same with a normal separation",
            "",
            risk(separation_distribution="normal"),
            6.130e-3,
            1e-6,
            _QUADRATURE,
        ),
        Line(
            "The same with a separation SD of 10.1 s",
            _PRINTED,
            risk(separation_sd_s=10.1),
            3.12e-3,
            5e-5,
            "the printed value",
            explanation="An SD of 10.1 s in place of the stated 11 s would give about what is printed.",
        ),
    ]


def _closed_forms(compute: Compute) -> list[Line]:
    correlated = compute(_SATURATED | {"correlation": 0.5})
    margin_sd_s = math.sqrt(11**2 + 8**2 - 2 * 0.5 * 11 * 8)
    fleet = [
        {"name": "Heavy", "share": 1, "speed_kt": 150, "wake": "heavy"},
        {"name": "Medium", "share": 1, "speed_kt": 120, "wake": "medium"},
    ]
    exits = [{"aircraft": "Heavy", "mean_s": 70, "sd_s": 8}, {"aircraft": "Medium", "mean_s": 50, "sd_s": 8}]
    paired = compute(
        _SATURATED | {"separation_model": "pairs", "fleet": fleet, "exits": exits, "buffer_s": 10}
    )
    # The minima take 96 and 186 s behind a heavy (4 NM, and 5 NM opening over 6 NM), and 72 and 90 s behind a
    # medium.
    margins_s = (96 + 10 - 70, 186 + 10 - 70, 72 + 10 - 50, 90 + 10 - 50)
    simulated = compute({"analysis": "sro-simulation", "trials": 1_000_000})
    fleet_simulated = compute(
        {
            "analysis": "sro-simulation",
            "separation_model": "pairs",
            "mean_interarrival_s": 150,
            "trials": 10**6,
        }
    )
    return [
        Line(
            "P(SRO) of a saturated runway, with a correlation of 0.5",
            "",
            correlated.p_sro,
            _NORMAL.cdf(-(80 - 48) / margin_sd_s),
            1e-8,
            "the normal distribution of the margin",
        ),
        Line(
            "Its separation at a target of 10⁻³",
            "",
            correlated.separation_at_target_s,
            48 - _NORMAL.inv_cdf(1e-3) * margin_sd_s,
            1e-3,
            "the normal quantile of the margin",
            "s",
        ),
        Line(
            "P(SRO) of heavy and medium pairs under ICAO's minima",
            "",
            paired.p_sro,
            sum(_NORMAL.cdf(-margin_s / math.hypot(11, 8)) for margin_s in margins_s) / 4,
            1e-8,
            "the four pairs, worked out separately",
        ),
        Line(
            "P(SRO) of the example from a million simulated landings",
            "",
            simulated.p_sro,
            4.4214e-3,
            4 * math.sqrt(4.4214e-3 / 1e6),
            f"{_QUADRATURE}, within four standard errors",
        ),
        Line(
            "Mean delay of a fleet, by formula",
            "",
            fleet_simulated.mean_delay_analytic_s,
            fleet_simulated.mean_delay_s.value,
            2 * fleet_simulated.mean_delay_s.half_width,
            "a million simulated landings, within four standard errors",
            "s",
        ),
    ]
