"""Air risk: the rate of near mid-air collisions in traffic, and the encounters behind it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from aerorisk.components.results.blocks import Block, Knob, Section, View
from aerorisk.components.views.encounters import bench, downloads
from aerorisk.components.views.encounters.air_risk import browser, density, plan, risk
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.methods.encounters.air_risk import finding, inputs
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.export import sources

_METHOD = """\
A near mid-air collision (NMAC) is passing within r = 500 ft horizontally and h = 100 ft vertically at once.
The traffic has a density ρ, flies in every direction alike, and does not avoid you. A Bayesian network
gives each intruder's speed, acceleration, vertical rate and turn rate, and a second how the rates change each
second. For straight flight the rate has a closed form, the volume that the NMAC cylinder sweeps:

    NMACs an hour = ρ · (4rh · E[v_rel] + πr² · E|ḣ|)

The simulation lets the intruders manoeuvre. Each enters a larger cylinder of radius R and half-height H that
moves with your aircraft, counts for the volume w that this sweeps through such traffic, and is flown until it
leaves:

    w = 4RH · v_rel + πR² · |ḣ|        NMACs an hour = ρ · mean(w · NMAC)

The interval holds both rates. From tracks, ρ is the aircraft-hours inside a volume, over that volume
and the hours watched. With a logic, the rate is multiplied by the risk ratio from the avoidance bench.
Recorded flights that pass within the NMAC distances outrank the model. Inside an aerodrome's circuit or
approaches the method applies only to traffic that was measured there.

Source: MIT Lincoln Laboratory's uncorrelated encounter models, in the format of Kochenderfer, Espindle,
Kuchar and Griffith (2008).

"""
_LIMITS = (
    "A model says how aircraft fly, not how many there are. The rate is proportional to the density.",
    "Near a helipad or a busy route, traffic is neither even nor from all directions. Only tracks show that.",
    "Most of Lincoln's models describe United States airspace. There is no wind.",
    "An NMAC is not a collision: only a fraction of them would be.",
)


def _bins(values: Mapping[str, Any]) -> list[Knob]:
    with suppress(AeroriskError):
        model = inputs.traffic_model(values["model"] or "")
        return [
            Knob(
                name,
                model.title(node),
                "",
                {str(n): label for n, label in enumerate(model.bin_labels(node), 1)},
            )
            for node, name in enumerate(model.names)
            if model.initial.sizes[node] > 1
        ]
    return []


def _avoidance(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    assert result.bench
    needed = finding.ratio_needed(result, study.target_per_h) if study.target_per_h else None
    return [
        *bench.blocks(study, result.bench, 1.0, needed),
        *bench.group_blocks({result.bench.logic: result.bench}),
    ]


def _risk(study: AirRiskStudy, result: AirRiskResult) -> list[Block]:
    """It opens on the plan if there is one."""
    located = [plan.plan(result, result.place)] if result.place and plan.is_worth_drawing(result) else []
    by_leg = plan.leg_blocks(study, result) if result.route else []
    return [*located, *by_leg, *risk.blocks(study, result)]


VIEW = View(
    sections=(
        Section("risk", "Risk", _risk),
        Section("density", "Density", density.blocks, lambda study, result: result.measured is not None),
        Section("avoidance", "Avoidance", _avoidance, lambda study, result: result.bench is not None),
        Section("browse", "Encounters", browser.blocks),
        Section("sampling", "Convergence", risk.convergence_blocks),
    ),
    method=_METHOD + bench.METHOD,
    limits=(*_LIMITS, *bench.LIMITS),
    exports=downloads.exports(sources.of_air_risk_result),
    live=risk.live,
    widgets={"given": _bins},
    follow_ups={"model": lambda values: {"given": values["given"]}, **bench.FOLLOW_UPS},
)
