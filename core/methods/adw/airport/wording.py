"""The airport view's result in words."""

from aerorisk.core.base.text import probability
from aerorisk.core.methods.adw.airport import finding
from aerorisk.core.methods.adw.airport.finding import Standing
from aerorisk.core.methods.adw.airport.result import AirportResult, PairRow
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.finding import ground_hazard
from aerorisk.core.methods.adw.trajectories.wording import listed
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.wording import caveats, phrases
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary

STANDINGS: dict[Standing, str] = {
    "no window": "No window needed",
    "window": "Needs a window",
    "no gap": "No gap for departures",
    "too few trials": "Too few trials",
    "ground only": "Runways cross; no window needed in the air",
}


def summarise(study: AirportStudy, result: AirportResult) -> Summary:
    airport = result.pairs[0].geometry.airport
    standings = [finding.standing(study, row) for row in result.pairs]
    needing = [row for row in result.pairs if row.conservative]
    under_rule = [row.name for row in result.pairs if _is_under_the_rule(study, row)]
    worst = max(result.pairs, key=lambda row: row.risk.value)
    conditions = list(caveats.conditions(study, "the arrival runway", "the departure runway"))
    if under_rule:
        conditions.insert(0, f"On {listed(under_rule)}, departures are held under {caveats.RULE}.")
    checks = zip(result.pairs, standings, finding.of_pairs(standings), strict=True)
    return Summary(
        headline=_headline(standings),
        verdict=(
            f"{airport}: {len(needing)} of {len(result.pairs)} converging pairs need a window to meet "
            "the target "
            f"of {probability(study.tls)} in the air."
        ),
        detail=_detail(study, result, standings, len(under_rule)),
        checks=tuple(
            Check(f"Pair {row.name}", found, _sentence(study, row, each)) for row, each, found in checks
        ),
        conditions=tuple(conditions),
        estimates=(
            Estimate("Pairs that need a window", len(needing), decimals=0, note=f"of {len(result.pairs)}"),
            Estimate.of("Greatest risk, no window", worst.risk, is_probability=True, note=worst.name),
        ),
        warnings=result.warnings,
        provenance=result.provenance,
        subject=f"{airport}, all converging pairs",
        rests_on=tuple(
            f"{item.subject}: {item.detail.split(': ')[0]}."
            for item in result.provenance
            if " models" in item.subject
        ),
        not_assessed=(
            "The sum of the risks of pairs that are in use together.",
            "Wake turbulence, normal landings and aircraft on the ground.",
        ),
        is_qualified=bool(under_rule) or any("another airport" in item.subject for item in result.provenance),
    )


def _is_under_the_rule(study: AirportStudy, row: PairRow) -> bool:
    hazard = ground_hazard(row.geometry, None, study.tls)
    return hazard == "pavements cross" or bool(hazard and not row.conservative)


def _headline(standings: list[Standing]) -> str:
    worst_first: tuple[Standing, ...] = ("no gap", "too few trials", "window", "ground only", "no window")
    worst = min(standings, key=worst_first.index)
    return {"window": "Windows needed", "ground only": "Intersecting-runway rule applies"}.get(
        worst, STANDINGS[worst]
    )


def _detail(study: AirportStudy, result: AirportResult, standings: list[Standing], under_rule: int) -> str:
    def names(standing: Standing) -> str:
        return listed(
            [row.name for row, each in zip(result.pairs, standings, strict=True) if each == standing]
        )

    if blocked := names("no gap"):
        return f"At {study.arrivals_per_h:g} arrivals an hour, no departure can go on {blocked}."
    if unsure := names("too few trials"):
        return f"More trials are needed to settle {unsure}."
    moment = "the take-off clearance" if study.roll_delay_s else "the start of the take-off roll"
    rule = f" The rule for intersecting runways applies to {under_rule} of the pairs." if under_rule else ""
    return f"Each window governs {moment}.{rule}"


def _sentence(study: AirportStudy, row: PairRow, standing: Standing) -> str:
    if row.conservative is None:
        return (
            f"{STANDINGS[standing]}: the risk in the air is at most {probability(row.risk.high)} per "
            "departure."
        )
    rate = phrases.departure_rate(study, capacity.cost(study, row.basis, row.conservative))
    provisional = ", from too few trials" if standing == "too few trials" else ""
    return f"It needs a window of {phrases.extent(row.conservative)}{provisional}. {rate}"
