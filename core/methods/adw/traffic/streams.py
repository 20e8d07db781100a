"""The traffic on one runway: as the study gives it, or as its tracks show it (Henry et al. 2013, IV.C.6)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FPS_PER_KT, FT_PER_M, FT_PER_NM
from aerorisk.core.base.value import Origin
from aerorisk.core.inputs.airports import Runway
from aerorisk.core.methods.adw.inputs import Site
from aerorisk.core.methods.adw.simulation.scenario import LEVELS, SampleSizes, Steering, Stream
from aerorisk.core.methods.adw.study import LAGUARDIA_FLEET, FleetShare, PairStudy, Role
from aerorisk.core.methods.adw.traffic import geometry, missed, types_off
from aerorisk.core.methods.adw.trajectories.model import Operation
from aerorisk.core.methods.adw.trajectories.observed import Entry, RunwayUse, Scatter
from aerorisk.core.methods.adw.trajectories.supply import Assignment, Supply
from aerorisk.core.study.summary import Provenance

# A departure that is told to turn at a distance must still be clear of the ground.
_LOWEST_DEPARTURE_TURN_FT = 50.0
# True airspeed exceeds indicated by about 2% for each 1,000 ft. Final approach is flown about 1,000 ft up.
_TRUE_AIRSPEED_PER_FT = 2e-5
_FINAL_APPROACH_FT = 1000.0


@dataclass(frozen=True)
class Traffic:
    """`role` names the runway, and is the prefix of its fields in the study."""

    study: PairStudy
    role: Role
    site: Site
    supply: Supply

    @property
    def side(self) -> int:
        return 0 if self.role == "arrival" else 1

    @property
    def runway(self) -> Runway:
        return self.site.runways[self.side]

    @property
    def operation(self) -> Operation:
        return (self.study.first_operation, self.study.second_operation)[self.side]

    def stream(self) -> Stream:
        """What the kernel draws this runway's aircraft from."""
        layout = self.site.geometry
        strip = (layout.first, layout.second)[self.side]
        shares = np.array([row.share for row in self.fleet])
        is_missed = self.operation == "missed"
        return Stream(
            operation=self.operation,
            heading_deg=strip.heading_deg,
            to_intersection_ft=(layout.first_to_intersection_ft, layout.second_to_intersection_ft)[self.side],
            aside_ft=geometry.aside_ft(layout, strip),
            elevation_ft=self.runway.elevation_ft,
            runway_length_ft=self.runway.length_m * FT_PER_M,
            types=tuple(row.aircraft for row in self.fleet),
            shares=shares / shares.sum(),
            models=tuple(each.model for each in self.assignments),
            headwind_kt=self.site.climate.headwinds_kt[self.side],
            crosswind_kt=self.site.climate.crosswinds_kt[self.side],
            missed_bins=self._distances.bands if is_missed else np.array([[0.0, 0.0, 1.0]]),
            starts=self._starts(),
            steering=self._steering(),
            fastest_approach_fps=self._fastest_approach_fps(),
            sample_sizes=SampleSizes(
                fleet=self._seen_flights if self._seen_fleet else 0,
                missed_distances=self._distances.flights if is_missed else 0,
                turns=len(self._seen_turns),
                starts=sum(entry.flights for entry in self._seen_entries),
            ),
        )

    @cached_property
    def fleet(self) -> tuple[FleetShare, ...]:
        """The types that use this runway."""
        names = self.study.types_off(self.role)
        field = f"{self.role}_types_off"
        types_off.check(names, [row.aircraft for row in self._whole_fleet], field)
        kept = tuple(row for row in self._whole_fleet if not types_off.is_kept_off(row.aircraft, names))
        if not kept:
            raise InputError(f"this keeps the whole fleet off runway {self.runway.name}", field)
        return kept

    @cached_property
    def _whole_fleet(self) -> tuple[FleetShare, ...]:
        """The observed mix, in which a type keeps its assigned model, or else the typed one."""
        assigned = {row.aircraft.upper(): row.model for row in self._typed_fleet}
        seen = self._seen_fleet.items()
        observed = (FleetShare(aircraft=code, share=share, model=assigned.get(code)) for code, share in seen)
        return tuple(observed) or self._typed_fleet

    @cached_property
    def assignments(self) -> tuple[Assignment, ...]:
        """The model that each row of the fleet flies."""
        is_default = self.supply.is_built_in and self._whole_fleet == LAGUARDIA_FLEET
        is_named = not (self._seen_fleet or is_default)
        fleet = self.fleet
        try:
            return tuple(
                self.supply.assign(self.operation, row.model or row.aircraft, is_named) for row in fleet
            )
        except InputError as error:
            raise InputError(error.message, f"{self.role}_fleet") from None

    @cached_property
    def rate(self) -> missed.Rate | None:
        """How often an operation on this runway is a missed approach, if that is what is flown."""
        if self.operation != "missed":
            return None
        return missed.rate(self.study, self._seen_for("missed_rate"), self._origin)

    def provenance(self) -> Iterator[Provenance]:
        """Where each of this runway's inputs came from."""
        name = self.runway.name
        yield self._fleet_provenance()
        if self.rate:
            yield self.rate.provenance
            yield self._distances.provenance
        if self.operation == "departure":
            yield self._start_provenance()
        if self.operation == "arrival":
            return
        steering = self._steering()
        turns = f"From {steering.turns_deg[0]:z.1f}° to {steering.turns_deg[-1]:z.1f}°, {self._turn_place()}."
        yield Provenance(
            f"Heading changes from {name}", self._origin if self._seen_turns else "entered", turns
        )
        if self.study.lateral_scatter:
            said = (
                f"SDs of {steering.offset_sd_ft:.0f} ft across the centreline and "
                f"{steering.track_sd_deg:.1f}° of track"
            )
            source = f", from {self._seen_scatter.flights:,} flights" if self._seen_scatter else ""
            drift = ", and drift with the wind" if steering.drifts else ""
            yield Provenance(
                f"Scatter from {name}", self._origin if source else "entered", f"{said}{source}{drift}."
            )

    def warnings(self) -> Iterator[str]:
        """Where the tracks overrule what was typed, or cannot be the runway's whole traffic."""
        if self.rate and self.rate.warning:
            yield self.rate.warning
        if self._seen_fleet and not self.study.is_default(f"{self.role}_fleet"):
            yield (
                f"The tracks' fleet on {self.runway.name} is flown, not the typed one. To fly that, do not "
                "take the traffic from the tracks."
            )
        seen = self.supply.observed
        has_others = seen is not None and seen.departures > 0 and not self.supply.is_built_in
        if seen and has_others and self.operation == "departure" and not self._use.departures:
            used = ", ".join(use.name for use in seen.runways if use.departures)
            yield (
                f"The tracks have no departure from {self.runway.name}, so those from {used} stand in. Type "
                "its turns and intersection departures, or add tracks of a day when it was in use."
            )

    @property
    def _origin(self) -> Origin:
        return "notional" if self.supply.observed and self.supply.observed.is_notional else "observed"

    @cached_property
    def _use(self) -> RunwayUse:
        observed = self.supply.observed
        return (observed and observed.runway(self.runway.name)) or RunwayUse(name=self.runway.name)

    def _seen_for(self, *fields: str) -> RunwayUse:
        """What the tracks show in place of these fields.

        San Francisco's built-in traffic is used only where the fields are at their defaults.
        """
        is_overruled = self.supply.is_built_in and not all(map(self.study.is_default, fields))
        return self._use if self.study.use_observed and not is_overruled else RunwayUse(name=self.runway.name)

    @property
    def _seen_flights(self) -> int:
        return (
            self._use.departures if self.operation == "departure" else self._use.arrivals + self._use.missed
        )

    @property
    def _typed_fleet(self) -> tuple[FleetShare, ...]:
        return self.study.arrival_fleet if self.role == "arrival" else self.study.departure_fleet

    @property
    def _seen_fleet(self) -> dict[str, float]:
        seen = self._seen_for(f"{self.role}_fleet")
        return seen.departure_fleet if self.operation == "departure" else seen.arrival_fleet

    @cached_property
    def _distances(self) -> missed.Distances:
        return missed.distances(self.study, self._seen_for("missed_distances"), self._origin)

    @property
    def _typed_starts(self) -> np.ndarray:
        starts = self.study.roll_starts if self.role == self.operation == "departure" else ()
        return np.array([(row.from_ft, row.share) for row in starts])

    @property
    def _seen_entries(self) -> tuple[Entry, ...]:
        """The observed intersection departures. They count even without `use_observed`, because the fit took
        them out of the model.
        """
        return self._use.entries if self.operation == "departure" and not len(self._typed_starts) else ()

    def _fastest_approach_fps(self) -> float:
        if self.study.max_approach_kt is None or self.role != "arrival" or self.operation == "departure":
            return np.inf
        altitude_ft = self.runway.elevation_ft + _FINAL_APPROACH_FT
        return self.study.max_approach_kt * FPS_PER_KT * (1 + _TRUE_AIRSPEED_PER_FT * altitude_ft)

    def _starts(self) -> np.ndarray:
        if len(self._typed_starts):
            return self._typed_starts
        return np.array([(entry.from_ft, entry.flights) for entry in self._seen_entries] or [(0.0, 1)])

    @property
    def _seen_turns(self) -> tuple[float, ...]:
        """A turn typed for this runway is a procedure to assess, and overrules the tracks."""
        turn = self.study.turn(self.role)
        if self.operation == "arrival" or turn.towards_deg or turn.values_deg or turn.at != "height":
            return ()
        seen = self._seen_for("max_turn_deg", "turn_sd_deg", "turn_height_ft")
        return seen.departure_turns_deg if self.operation == "departure" else seen.missed_turns_deg

    @property
    def _seen_scatter(self) -> Scatter | None:
        if not self.study.lateral_scatter:
            return None
        seen = self._seen_for("lateral_sd_ft", "track_sd_deg")
        return seen.departure_scatter if self.operation == "departure" else seen.missed_scatter

    def _steering(self) -> Steering:
        study = self.study
        if self.operation == "arrival":
            return Steering()
        turn = study.turn(self.role)
        lowest_turn_ft = _LOWEST_DEPARTURE_TURN_FT if self.operation == "departure" else 0.0
        scatter = self._seen_scatter or Scatter(
            offset_sd_ft=study.lateral_sd_ft * study.lateral_scatter,
            track_sd_deg=study.track_sd_deg * study.lateral_scatter,
            flights=1,
        )
        turn_from_ft = -np.inf if turn.from_nm is None else turn.from_nm * FT_PER_NM
        strays_from_ft = -np.inf
        if self.operation == "missed":
            # Unless it is to turn sooner, it follows the approach course as far as the threshold.
            turn_from_ft = 0.0 if turn.at == "height" else turn_from_ft
            strays_from_ft = min(turn_from_ft, 0.0)
        return Steering(
            strays_from_ft=strays_from_ft,
            turns_deg=self._turn_quantiles(),
            turn_height_ft=study.turn_height_ft if turn.at == "height" else lowest_turn_ft,
            turn_from_ft=turn_from_ft,
            bank_deg=study.bank_deg or 0.0,
            offset_sd_ft=scatter.offset_sd_ft,
            track_sd_deg=scatter.track_sd_deg,
            # Observed tracks have drifted already.
            drifts=study.wind_drift and not self._seen_scatter,
            turns_are_tracks=bool(self._seen_turns or turn.values_deg),
        )

    def _turn_quantiles(self) -> np.ndarray:
        """Observed values, or else the paper's truncated normal about the typed middle."""
        turn = self.study.turn(self.role)
        if values := turn.values_deg or self._seen_turns:
            return np.quantile(values, LEVELS)
        most = self.study.max_turn_deg
        cut = ndtr(-most / self.study.turn_sd_deg)
        spread = self.study.turn_sd_deg * ndtri(cut + LEVELS * (1 - 2 * cut))
        return turn.middle_deg + np.clip(spread, -most, most)

    def _turn_place(self) -> str:
        turn = self.study.turn(self.role)
        if turn.from_nm is None:
            past = " and past the threshold" * (self.operation == "missed")
            return (
                f"at {self.study.turn_height_ft:,.0f} ft{past}"
                if turn.at == "height"
                else "as the climb begins"
            )
        origin = "the start of the runway" if self.operation == "departure" else "the threshold"
        return f"{abs(turn.from_nm):g} NM {'before' if turn.from_nm < 0 else 'past'} {origin}"

    def _fleet_provenance(self) -> Provenance:
        subject = f"Fleet on {self.runway.name}"
        total = sum(row.share for row in self.fleet)
        mix = ", ".join(f"{row.aircraft} {row.share / total:.0%}" for row in self.fleet)
        if self._whole_fleet == LAGUARDIA_FLEET:
            origin: Origin = "observed" if self.site.airport.code == "KLGA" else "notional"
            return Provenance(subject, origin, f"LaGuardia's departures of 2013, by nearest type: {mix}.")
        return Provenance(subject, self._origin if self._seen_fleet else "entered", f"{mix}.")

    def _start_provenance(self) -> Provenance:
        starts = self._starts()
        places = [
            f"{100 * share / starts[:, 1].sum():.3g}% from "
            + (f"{from_ft:,.0f} ft down the runway" if from_ft else "the full length")
            for from_ft, share in starts
        ]
        origin = self._origin if self._seen_entries else "entered"
        return Provenance(f"Start of the roll on {self.runway.name}", origin, f"{', '.join(places)}.")
