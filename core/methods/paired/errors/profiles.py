"""The measured errors of a study's two runways, as the profiles that the equations take."""

from typing import Literal, NamedTuple

from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.base.value import Value
from aerorisk.core.methods.paired.errors.stations import RunwayErrors, Station, design_error_m
from aerorisk.core.methods.paired.separation import monitoring, pairing
from aerorisk.core.methods.paired.separation.pairing import ErrorProfile, Setting
from aerorisk.core.methods.paired.study import FlownPair
from aerorisk.core.study.summary import Provenance

Reading = Literal["value", "low", "high", "normal"]
"""The design error, an end of its interval, or the 95% error with the paper's normal tails."""

# No runway pair could hold more, and the equations stay finite.
_GREATEST_M = 10_000.0


class Measured(Value):
    """The approaches to the lead's and the trail's runway, from the threshold to the fix."""

    lead: RunwayErrors
    trail: RunwayErrors
    source: Provenance

    @property
    def is_normal(self) -> bool:
        """Whether the tails pass for normal at every station that is used."""
        return all(each.is_normal for runway in (self.lead, self.trail) for each in used(runway))


class Settings(NamedTuple):
    """A study's setting at the estimate of its errors and at their limits. Equal ones are assessed once."""

    value: Setting
    low: Setting
    high: Setting


def used(runway: RunwayErrors) -> list[Station]:
    """The stations at which the flights follow the centreline."""
    return [each for each in runway.stations if each.is_established]


def alert_sigmas(study: FlownPair) -> float:
    """The lateral alert bound in standard deviations, before any widening."""
    return float(monitoring.alert_sigmas(pairing.errors_of(study).lateral))


def setting_of(
    study: FlownPair, stagger_ft: float, measured: Measured | None, reading: Reading = "value"
) -> Setting:
    """What the runways and the tracks add to a study, with the measured errors read in one way."""
    runways = (measured.lead, measured.trail) if measured else ()
    lead, trail = [profile(study, runway, reading) for runway in runways] or (None, None)
    keeps_wake_budget = reading == "high" and study.bound_factor is not None
    return Setting(stagger_ft, lead, trail, keeps_wake_budget)


def profile(study: FlownPair, runway: RunwayErrors, reading: Reading) -> ErrorProfile:
    """One runway's error along the approach.

    Beyond the furthest station it stays as it is there. Its upper limit grows in proportion to the distance
    instead, as the error of an ILS approach does (section III.B.1).
    """
    sigmas = alert_sigmas(study)
    stations = used(runway)
    before_nm = [each.before_nm for each in stations]
    if reading == "normal":
        errors_m = [each.error_95_m.value for each in stations]
    else:
        errors_m = [getattr(design_error_m(each, sigmas), reading) for each in stations]
    if reading == "high" and before_nm[-1] < study.final_fix_nm:
        errors_m.append(errors_m[-1] * study.final_fix_nm / before_nm[-1])
        before_nm.append(study.final_fix_nm)
    return ErrorProfile(
        before_ft=tuple(each * FT_PER_NM for each in before_nm),
        fte_95_m=tuple(min(each, _GREATEST_M) for each in errors_m),
    )
