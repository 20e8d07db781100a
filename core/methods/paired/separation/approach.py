"""The runway separation that a pair needs: at the fix, as in Madden (2014), and on to the threshold.

Places are feet before the lead's threshold. They run along the last axis of an array, so an array of inputs
must end in an axis of length one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.paired.separation import compression, equations, monitoring
from aerorisk.core.methods.paired.separation.compression import Flight
from aerorisk.core.methods.paired.separation.equations import GROUND_EFFECT_FT, Bounds
from aerorisk.core.methods.paired.separation.parameters import Aircraft, Numbers, Pair

# The wake is assessed at these shares of the trail's way, and at each place where its drift changes slope.
_SHARES_OF_THE_WAY = np.linspace(0, 1, 41)
_JUST_OUTSIDE_FT = 0.01
_GATE_TOLERANCE_FT = 1e-6


class Need(NamedTuple):
    """The terms of eq. 17 where the following aircraft is at `place_ft`, `spacing_ft` behind the other.

    `allowance_ft` is what the budget for wake encounters needs beyond the two lateral bounds.
    """

    place_ft: Numbers
    spacing_ft: Numbers
    speed_kt: Numbers
    wake_age_s: Numbers
    transport_kt: Numbers
    drift_ft: Numbers
    vortex_ft: Numbers
    lead_bound_ft: Numbers
    trail_bound_ft: Numbers
    allowance_ft: Numbers
    separation_ft: Numbers


@dataclass(frozen=True)
class Assessment:
    """Each step from a pair's parameters to the runway separation, computed when it is first asked for."""

    pair: Pair

    @cached_property
    def lead_bounds(self) -> Bounds:
        """The lead's lateral bounds at the fix (Table 3)."""
        return monitoring.lateral_bounds(self.pair.errors.lead, self.pair.errors.lateral)

    @cached_property
    def trail_bounds(self) -> Bounds:
        """The trail's lateral bounds at the fix (Table 3)."""
        errors = self.pair.errors
        if errors.trail.fte_95_m is errors.lead.fte_95_m and errors.trail.ne_95_m is errors.lead.ne_95_m:
            return self.lead_bounds
        return monitoring.lateral_bounds(errors.trail, errors.lateral)

    @cached_property
    def spacing_bounds(self) -> Bounds:
        """The longitudinal bounds (Table 5)."""
        return monitoring.longitudinal_bounds(self.pair.errors)

    @property
    def window_ft(self) -> Numbers:
        """The length of the separation window: a bound on each side of the planned spacing (III.C)."""
        return 2 * self.spacing_bounds.design_ft

    @cached_property
    def computed_gate_ft(self) -> Numbers:
        """The limit at the threshold plus the compression (section III.A)."""
        return compression.front_gate_ft(self.pair.schedule, self.pair.gate.threshold_limit_ft)

    @property
    def least_gate_ft(self) -> Numbers:
        """The least spacing at the fix that keeps both limits: the one before the fix, and the one after."""
        return np.maximum(self.computed_gate_ft, self.pair.gate.before_fix_limit_ft)

    @property
    def window_start_ft(self) -> Numbers:
        """The front of the separation window at the fix."""
        given_ft = self.pair.gate.given_ft
        return self.least_gate_ft if given_ft is None else given_ft

    @property
    def planned_spacing_ft(self) -> Numbers:
        """The middle of the separation window, which the trail aims for (Fig. 2)."""
        return self.window_start_ft + self.window_ft / 2

    @property
    def keeps_the_limit(self) -> Numbers:
        """Whether a trail at the front of the window stays behind the limit on its spacing."""
        return self.window_start_ft >= self.least_gate_ft - _GATE_TOLERANCE_FT

    @property
    def wake_free_ft(self) -> Numbers:
        """The rear gate that the window needs at the fix (eq. 15)."""
        return self.window_start_ft + self.window_ft

    @cached_property
    def at_the_fix(self) -> Need:
        """The paper's assessment: the lead at the fix, and the trail at the rear gate (eqs. 16 and 17)."""
        schedule = self.pair.schedule
        speed_kt = self.pair.wake.least_trail_kt - schedule.headwind_kt
        return self._with_the_rear_gate(schedule.fix_ft + self.wake_free_ft, speed_kt, in_ground_effect=False)

    @cached_property
    def below_400_ft(self) -> Need:
        """The fix's rear gate and errors carried into ground effect, at the trail's final speed (eq. 4)."""
        schedule = self.pair.schedule
        speed_kt = np.minimum(schedule.trail_final_kt, self.pair.wake.least_trail_kt) - schedule.headwind_kt
        return self._with_the_rear_gate(self.ground_effect_ft, speed_kt, in_ground_effect=True)

    @property
    def ground_effect_ft(self) -> Numbers:
        """The place at which the lower of the two paths comes below 400 ft (eq. 3)."""
        schedule = self.pair.schedule
        return compression.GlidePath.of(schedule).before_ft(GROUND_EFFECT_FT) + self.end_ft

    @property
    def end_ft(self) -> Numbers:
        """The first of the two thresholds. Beyond it, one aircraft or the other's wake is on the ground."""
        return np.maximum(-self.pair.schedule.stagger_ft, 0.0)

    def flights(self, bias_kt: Numbers, spacing_ft: Numbers) -> tuple[Flight, Flight]:
        """The lead's and the trail's progress, from this spacing at the fix."""
        schedule = self.pair.schedule
        lead = compression.lead_flight(schedule, bias_kt)
        return lead, compression.trail_flight(schedule, bias_kt, spacing_ft)

    def planned_flights(self) -> tuple[Flight, Flight]:
        """Their progress from the middle of the window, with no bias."""
        return self.flights(0.0, self.planned_spacing_ft)

    @cached_property
    def behind(self) -> Need:
        """The lead's wake on a trail that starts at the rear gate and closes as slowly as the bias allows."""
        lead, trail = self.flights(-self.pair.schedule.bias_kt, self.wake_free_ft)
        return self._following(trail, lead, self._places_ft(lead, trail), self.pair.wake.lead_wingspan_ft)

    @cached_property
    def ahead(self) -> Need:
        """The trail's wake on the lead, if it starts at the front gate and passes (Fig. 1)."""
        lead, trail = self.flights(self.pair.schedule.bias_kt, self.window_start_ft)
        need = self._following(lead, trail, self._places_ft(lead, trail), self.pair.wake.trail_wingspan_ft)
        return need._replace(separation_ft=np.where(need.spacing_ft > 0, need.separation_ft, 0.0))

    def needs(self, whole_approach: bool) -> dict[str, Need]:
        """What is assessed, by name: one point as in the paper, or the whole approach as well."""
        found = {"fix": self.at_the_fix}
        if self.pair.below_400_ft:
            found["below 400 ft"] = self.below_400_ft
        if whole_approach:
            found["behind"] = self.behind
            if np.any(self.pair.gate.threshold_limit_ft < 0):
                found["ahead"] = self.ahead
        return found

    def separation_ft(self, whole_approach: bool) -> Numbers:
        """The least runway separation: the greatest need of all that are assessed (eq. 17)."""
        greatest_ft: Numbers = 0.0
        for need in self.needs(whole_approach).values():
            greatest_ft = np.maximum(greatest_ft, np.atleast_1d(need.separation_ft).max(axis=-1))
        return greatest_ft

    def _with_the_rear_gate(self, place_ft: Numbers, speed_kt: Numbers, in_ground_effect: bool) -> Need:
        return self._need(
            place_ft=place_ft,
            spacing_ft=self.wake_free_ft,
            speed_kt=speed_kt,
            age_s=equations.wake_age_s(self.wake_free_ft, speed_kt),
            in_ground_effect=in_ground_effect,
            wingspan_ft=self.pair.wake.lead_wingspan_ft,
            lead=self.lead_bounds,
            trail=self.trail_bounds,
        )

    def _following(self, follower: Flight, leader: Flight, place_ft: Numbers, wingspan_ft: Numbers) -> Need:
        schedule = self.pair.schedule
        errors = self.pair.errors
        time_s = follower.time_s(place_ft)
        spacing_ft = place_ft - leader.place_ft(time_s)
        speed_kt = np.minimum(follower.speed_kt(time_s), self.pair.wake.least_trail_kt - schedule.headwind_kt)
        # Eq. 4 has both aircraft at one speed. Behind a slower one the wake is older than it says.
        since_passed_s = time_s - leader.time_s(place_ft)
        age_s = np.maximum(equations.wake_age_s(spacing_ft, speed_kt), since_passed_s)
        return self._need(
            place_ft=place_ft,
            spacing_ft=spacing_ft,
            speed_kt=speed_kt,
            age_s=np.maximum(age_s, 0.0),
            in_ground_effect=place_ft <= self.ground_effect_ft,
            wingspan_ft=wingspan_ft,
            lead=self._bounds_at(errors.lead, self.lead_bounds, place_ft),
            trail=self._bounds_at(errors.trail, self.trail_bounds, place_ft + schedule.stagger_ft),
        )

    def _bounds_at(self, aircraft: Aircraft, at_the_fix: Bounds, before_ft: Numbers) -> Bounds:
        """The lateral bounds at a distance from the aircraft's own threshold, as its error narrows."""
        if aircraft.threshold_fte_95_m is aircraft.fte_95_m:
            return at_the_fix
        at_threshold = monitoring.lateral_bounds(aircraft, self.pair.errors.lateral, share=0.0)
        share = aircraft.narrowing.share_at(before_ft)
        return Bounds(
            *(near + share * (far - near) for near, far in zip(at_threshold, at_the_fix, strict=True))
        )

    def _places_ft(self, lead: Flight, trail: Flight) -> np.ndarray:
        """From where the trail is when the lead reaches the fix to the first threshold, in that order."""
        schedule = self.pair.schedule
        errors = self.pair.errors
        start_ft = np.maximum(trail.place_ft(0.0), schedule.fix_ft)
        even_ft = start_ft + _SHARES_OF_THE_WAY * (self.end_ft - start_ft)
        corners_ft = [
            self.ground_effect_ft,
            self.ground_effect_ft + _JUST_OUTSIDE_FT,
            lead.place_ft(lead.stable_s),
            trail.place_ft(trail.stable_s),
            *errors.lead.narrowing.before_ft,
            *(before_ft - schedule.stagger_ft for before_ft in errors.trail.narrowing.before_ft),
        ]
        # NaN stays where the inputs are impossible, and comes out in the result.
        clipped_ft = [np.clip(place_ft, self.end_ft, start_ft) for place_ft in corners_ft]
        one_place = (*np.broadcast_shapes(even_ft.shape, *(each.shape for each in clipped_ft))[:-1], 1)
        parts = [part + np.zeros(one_place) for part in (even_ft, *clipped_ft)]
        return np.sort(np.concatenate(parts, axis=-1), axis=-1)[..., ::-1]

    def _need(
        self,
        *,
        place_ft: Numbers,
        spacing_ft: Numbers,
        speed_kt: Numbers,
        age_s: Numbers,
        in_ground_effect: Numbers,
        wingspan_ft: Numbers,
        lead: Bounds,
        trail: Bounds,
    ) -> Need:
        wake = self.pair.wake
        transport_kt = equations.transport_kt(wake.crosswind_kt, wake.self_transport_kt, in_ground_effect)
        drift_ft = equations.wake_travel_ft(age_s, transport_kt)
        vortex_ft = equations.vortex_reach_ft(wingspan_ft)
        deviation_ft = lead.design_ft + trail.design_ft
        allowance_ft = 0.0
        if wake.encounter_budget is not None:
            closure_ft = self._closure_ft(age_s, speed_kt, transport_kt, lead, trail)
            allowance_ft = np.maximum(closure_ft - deviation_ft - drift_ft, 0.0)
        by_eq_17_ft = equations.runway_separation_ft(
            deviation_ft, vortex_ft, drift_ft, wake.safe_encounter_ft
        )
        return Need(
            place_ft=place_ft,
            spacing_ft=spacing_ft,
            speed_kt=speed_kt,
            wake_age_s=age_s,
            transport_kt=transport_kt,
            drift_ft=drift_ft,
            vortex_ft=vortex_ft,
            lead_bound_ft=lead.design_ft,
            trail_bound_ft=trail.design_ft,
            allowance_ft=allowance_ft,
            separation_ft=by_eq_17_ft + allowance_ft,
        )

    def _closure_ft(
        self, age_s: Numbers, speed_kt: Numbers, transport_kt: Numbers, lead: Bounds, trail: Bounds
    ) -> Numbers:
        """How far drift, gusts and all errors close the gap, at the budget for wake encounters.

        Eq. 17 puts each error at its bound. Here they vary together, about the middle of the window.
        """
        wake = self.pair.wake
        spacing = self.spacing_bounds
        index = monitoring.reliability_index(wake.encounter_budget, self.pair.errors.lateral)
        fastest_kt = self.pair.schedule.assigned_kt - self.pair.schedule.headwind_kt
        planned_age_s = np.maximum(age_s - equations.wake_age_s(self.window_ft / 2, fastest_kt), 0.0)
        gust_ft = equations.wake_travel_ft(planned_age_s, wake.gust_sd_kt)
        # The drift that each foot of spacing adds, in the strongest gust.
        per_ft = (transport_kt + index * wake.gust_sd_kt) / speed_kt
        errors_ft = monitoring.greatest_sum(
            index,
            monitored=(lead.sigma_ft, trail.sigma_ft, per_ft * spacing.sigma_ft),
            z=np.maximum(lead.alert_ft / lead.sigma_ft, spacing.alert_ft / spacing.sigma_ft),
            others=gust_ft**2
            + lead.sigma_ne_ft**2
            + trail.sigma_ne_ft**2
            + (per_ft * spacing.sigma_ne_ft) ** 2,
        )
        return equations.wake_travel_ft(planned_age_s, transport_kt) + errors_ft
