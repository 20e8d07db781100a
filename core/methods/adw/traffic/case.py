"""From a study and its inputs to the scenario that the kernel flies (Henry et al. 2013, IV.C.5 to 7)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw import inputs as reading
from aerorisk.core.methods.adw.inputs import AdwInputs, Site
from aerorisk.core.methods.adw.result import Basis
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import INNER_LEVELS, Scenario, Stream, per_nm
from aerorisk.core.methods.adw.study import PairStudy
from aerorisk.core.methods.adw.traffic.streams import Traffic
from aerorisk.core.methods.adw.trajectories.supply import Assignment
from aerorisk.core.methods.adw.window.sampling import Samples
from aerorisk.core.numerics.counter import key_of
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance

_USUAL_RANGE_NM = {"distance": (-2, 4), "stagger": (-3, 3), "delay": (-4, 4)}
_PILOT_TRIALS = 20_000
_PILOT_KEY = 2013
_FURTHEST_NM = 24


@dataclass(frozen=True)
class Case:
    """One pair of runways, ready to fly.

    assignments: the models of the first runway's fleet, and of the second's.
    rate_events: how many missed approaches each estimated rate in `basis` rests on.
    """

    study: PairStudy
    inputs: AdwInputs
    site: Site
    scenario: Scenario
    basis: Basis
    assignments: tuple[tuple[Assignment, ...], tuple[Assignment, ...]]
    rate_events: tuple[int, ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]

    def samples(self, scenario: Scenario) -> Samples:
        """The samples of flights behind the case's scenario, or behind a variant of it."""
        return Samples(scenario, frozenset(self.inputs.supply.notional.models), self.rate_events)


def build(study: PairStudy, inputs: AdwInputs, span: tuple[float, float] | None = None) -> Case:
    """The case of a study. `span` is the simulated range in NM or seconds, where it is already known."""
    site = reading.site(study, inputs.place)
    first = Traffic(study, "arrival", site, inputs.supply)
    second = Traffic(study, "departure", site, inputs.supply)
    scenario = Scenario(
        first=first.stream(),
        second=second.stream(),
        weather_shares=site.climate.shares,
        temperature_c=site.climate.frame["temperature_c"].to_numpy(),
        variable=study.variable,
        low=0.0,
        high=1.0,
        violation_ft=study.violation_ft,
        airborne_only=study.airborne_only,
        key=key_of(study.seed),
        roll_delay_s=roll_delays_s(study.mean_roll_delay_s, study.roll_delay_sd_s),
    )
    if study.range_from is not None and study.range_to is not None:
        span = (study.range_from, study.range_to)
    low, high = span or _range(scenario)
    speed_kt = _approach_speed_kt(scenario)
    spacing = (3600 if study.variable == "delay" else speed_kt) / study.arrivals_per_h
    rates = [traffic.rate for traffic in (first, second) if traffic.rate]
    assignments = (*first.assignments, *second.assignments)
    provenance = (
        inputs.place.runway_provenance,
        site.climate.provenance,
        *inputs.supply.provenance(assignments, site.airport.code),
        *dict.fromkeys((*first.provenance(), *second.provenance())),
        *_delay_provenance(study),
    )
    warnings = (
        *first.warnings(),
        *second.warnings(),
        *inputs.supply.warnings(assignments, site.airport.code),
        *site.climate.warnings,
    )
    return Case(
        study=study,
        inputs=inputs,
        site=site,
        scenario=replace(scenario, low=low, high=high),
        basis=Basis(
            unit="s" if study.variable == "delay" else "NM",
            event_rate=math.prod(rate.value for rate in rates),
            width=spacing if study.normalisation == "spacing" else high - low,
            range=(low, high),
            approach_speed_kt=speed_kt,
        ),
        assignments=(first.assignments, second.assignments),
        rate_events=tuple(rate.events for rate in rates if rate.events),
        provenance=provenance,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def precheck(study: PairStudy) -> None:
    """Raise InputError for runways, weather or types that cannot be flown. Tracks are not read for this."""
    if study.tracks:
        reading.site(study)
        return
    inputs = reading.resolve(study, Context())
    site = reading.site(study, inputs.place)
    Traffic(study, "arrival", site, inputs.supply).stream()
    Traffic(study, "departure", site, inputs.supply).stream()


def roll_delays_s(mean_s: float, sd_s: float) -> np.ndarray:
    """The quantiles of a gamma distribution with this mean and SD: never negative, with a tail of slow
    starts.
    """
    if mean_s == 0 or sd_s < 1e-3 * mean_s:
        return np.full(len(INNER_LEVELS), float(mean_s))
    shape = (mean_s / sd_s) ** 2
    return np.nan_to_num(gammaincinv(max(shape, 1e-6), INNER_LEVELS)) * mean_s / shape


def _delay_provenance(study: PairStudy) -> Iterator[Provenance]:
    if study.mean_roll_delay_s:
        said = (
            f"{study.roll_delay_s:g} s from the clearance to brake release, with an SD of "
            f"{study.roll_delay_sd_s:g} s."
        )
        yield Provenance("Roll delay", "entered", said)


def _range(scenario: Scenario) -> tuple[float, float]:
    """The usual range, widened by whole miles to hold the conflicts of a short run with a fixed seed."""
    found = trials.run_trials(records.pack(replace(scenario, key=_PILOT_KEY)), 0, _PILOT_TRIALS).intervals
    scale = per_nm(scenario.variable)
    low, high = _USUAL_RANGE_NM[scenario.variable]
    if len(found):
        low = max(min(low, math.floor(found["low"].min() / scale - 0.5)), -_FURTHEST_NM)
        high = min(max(high, math.ceil(found["high"].max() / scale + 0.5)), _FURTHEST_NM)
    return low * scale, high * scale


def _approach_speed_kt(scenario: Scenario) -> float:
    """The first fleet's mean ground speed in the minute before its reference time, or just after lift-off."""
    stream: Stream = scenario.first
    headwind_kt = scenario.weather_shares @ stream.headwind_kt
    temperature_c = scenario.weather_shares @ scenario.temperature_c
    inputs = np.array([[headwind_kt, temperature_c, stream.elevation_ft, stream.runway_length_ft, 0.5]])
    middle_s = 75 if stream.operation == "departure" else -30
    speeds_fps = []
    for whole in stream.models:
        model = whole.part_at(inputs[0, -1])
        speed = model.profiles(model.expected_scores(inputs)).speed[0]
        speeds_fps.append(speed[np.abs(model.times - middle_s) <= 30].mean())
    return float(stream.shares @ speeds_fps) / FPS_PER_KT
