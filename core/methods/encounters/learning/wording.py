"""What learning found, in words. It has no target, so its finding is always an estimate."""

from aerorisk.core.base.text import number
from aerorisk.core.methods.encounters.learning import finding
from aerorisk.core.methods.encounters.learning.result import LearningResult
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary


def summarise(study: LearningStudy, result: LearningResult) -> Summary:
    """The count and rate of encounters, and whether they made a model."""
    count = result.encounters_found
    found = {0: "No encounter was", 1: "1 encounter was"}.get(count, f"{count:,} encounters were")
    verdict = f"{found} found in {number(result.flight_hours, 3)} flight hours"
    warnings = []
    if result.learned:
        share = finding.data_share(result.learned)
        verdict += f": the model “{result.learned.name}” is ready."
        detail = (
            f"Its tables are {share:.0%} your data and {1 - share:.0%} prior, where your encounters fall."
        )
        if study.method == "search":
            warnings.append(
                "Rows without data are uniform, which overstates rare manoeuvres. The report used over "
                "400,000 encounters."
            )
        elif finding.is_mostly_the_prior(result.learned):
            warnings.append("The new model is mostly the existing one, and says little about your airspace.")
    else:
        verdict += ", so no model was made."
        detail = (
            f"{'An update' if study.method == 'update' else 'A new structure'} needs at least "
            f"{result.needed:,}{_hours_needed(result)}."
        )
    rate = result.encounters_per_h
    return Summary(
        verdict=verdict,
        detail=detail,
        headline="Model ready" if result.learned else "Too few encounters",
        checks=(Check("Encounters found", "estimate", verdict),),
        estimates=(
            Estimate("Encounters", count, decimals=0),
            Estimate("Flight hours", result.flight_hours, decimals=1),
            Estimate("Hours on a discrete code", result.discrete_code_hours, decimals=1),
            Estimate.of("Encounter rate", rate, "per flight hour", is_probability=True),
        ),
        warnings=tuple(warnings),
        provenance=result.provenance,
        subject=result.learned.name if result.learned else f"{number(result.flight_hours, 3)} flight hours",
        rests_on=(
            "The tracks hold both aircraft of every encounter.",
            "Encounters are independent of each other, which the rate's interval assumes.",
        ),
        not_assessed=(
            "Encounters below 1,000 ft, between parallel approaches, or with unrecorded aircraft.",
        ),
        is_qualified=result.learned is None,
    )


def _hours_needed(result: LearningResult) -> str:
    hours = finding.hours_needed(result)
    if hours is None:
        return ""
    roughly = "about" if result.encounters_found else "over"
    return f", which takes {roughly} {number(hours)} flight hours of such traffic"
