import pytest

from aerorisk.core.base import tolerability
from aerorisk.core.study import findings
from aerorisk.core.study.summary import Estimate, Provenance, Risk, Summary

BANDS = tolerability.DEFAULT_BANDS


def checked(finding):
    return (findings.Check("Risk", finding, "It is so."),)


@pytest.mark.parametrize(
    ("low", "high", "target", "observed_low", "finding"),
    [
        (1, 2, None, None, "estimate"),
        (1, 2, 3, None, "meets"),
        (1, 3, 3, None, "meets"),
        (None, 2, 3, None, "meets"),
        (2, 4, 3, None, "undecided"),
        (3, 4, 3, None, "undecided"),
        (1, None, 3, None, "undecided"),
        (None, 4, 3, None, "undecided"),
        (float("nan"), float("nan"), 3, None, "undecided"),
        (4, 5, 3, None, "misses"),
        (1, 2, 3, 4, "misses"),
        (1, 2, 3, 1, "meets"),
    ],
)
def test_the_rule(low, high, target, observed_low, finding):
    assert findings.decide(low, high, target, observed_low=observed_low) == finding


def test_a_whole_is_as_good_as_its_worst_part():
    assert findings.worst(["meets", "estimate"]) == "meets"
    assert findings.worst(["meets", "undecided"]) == "undecided"
    assert findings.worst(["undecided", "misses", "meets"]) == "misses"


def test_only_a_met_target_on_real_data_is_green():
    tones = [Summary("", checks=checked(each)).tone for each in ("meets", "misses", "undecided", "estimate")]
    assert tones == ["good", "bad", "caution", "neutral"]
    assert (
        Summary("", checks=checked("meets"), provenance=(Provenance("Fleet", "notional", ""),)).tone
        == "caution"
    )
    assert Summary("", checks=checked("meets"), is_qualified=True).tone == "caution"
    assert Summary("", checks=checked("misses"), is_qualified=True).tone == "bad"


def test_a_summary_survives_being_stored():
    risk = Risk("Collision", 1e-9, "flight", "catastrophic", 1e-7, low=0.0, high=1e-8)
    summary = Summary(
        "Yes.", "Just.", checked("meets"), (Estimate("Gap", 3.5, "m", 3, 4),), ("Mind.",), risk=risk
    )
    assert Summary.from_json(summary.as_json()) == summary


def test_the_matrix_rates_the_bad_end_and_is_never_kinder_than_the_finding():
    wide = Risk("", 1e-12, "flight", "catastrophic", 1e-7, low=1e-13, high=2e-4).placement("undecided", BANDS)
    assert (tolerability.LIKELIHOODS[wide.rated], list(wide.possible)) == (
        "Reasonably probable",
        [0, 1, 2, 3],
    )
    unbounded = Risk("", 1e-12, "flight", "catastrophic", 1e-7)
    assert tolerability.LIKELIHOODS[unbounded.placement("undecided", BANDS).rated] == "Remote"
    assert tolerability.LIKELIHOODS[unbounded.placement("meets", BANDS).rated] == "Extremely improbable"


@pytest.mark.parametrize(
    ("probability", "ratings"),
    [(1e-10, "RRAA"), (1e-9, "RRAA"), (1e-8, "URRA"), (1e-6, "UURA"), (1e-4, "UURA"), (1e-2, "UURR")],
)
def test_the_matrix_is_table_2_of_silva_and_de_barros(probability, ratings):
    """A column of the table, from catastrophic down to minor: unacceptable, review or acceptable."""
    column = tolerability.likelihood(probability, BANDS)
    severities = ("catastrophic", "hazardous", "major", "minor")
    assert "".join(tolerability.RATINGS[severity][column][0] for severity in severities) == ratings


def test_the_matrix_does_not_rate_a_figure_per_hour_and_says_where_it_is_stricter_than_a_met_target():
    assert Risk("", 1e-4, "flight hour", "catastrophic", 1e-3).placement("meets", BANDS) is None
    assert Risk("", 1e-8, "landing", "catastrophic", 1e-7).placement("meets", BANDS).is_stricter_than_target
    assert not Risk("", 1e-8, "landing", "major", 1e-7).placement("meets", BANDS).is_stricter_than_target
