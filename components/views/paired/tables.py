"""The paper's Tables 2 to 6, for the study's inputs."""

from aerorisk.components.results.blocks import Block, Cell, Table
from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired.result import PairedResult
from aerorisk.core.methods.paired.separation import pairing
from aerorisk.core.methods.paired.separation.parameters import Budget
from aerorisk.core.methods.paired.study import PairedStudy
from aerorisk.core.methods.paired.verification import PRINTED
from aerorisk.core.methods.paired.wording import Figures, up

Row = tuple[str, float, float]


def blocks(study: PairedStudy, result: PairedResult) -> list[Block]:
    errors = pairing.errors_of(study)
    shown = Figures.of(result)

    def rounded_up(name: str) -> Row:
        return _beside_the_paper(name, up(getattr(result, name)))

    lateral: list[Row] = [
        ("SD of the FTE", round(result.sigma_fte_ft, 1), 62),
        ("SD of the navigation error", round(result.sigma_ne_ft, 1), 5.9),
        rounded_up("y_alert_ft"),
        rounded_up("y_integrity_ft"),
    ]
    if (
        result.trail_y_alert_ft
        and result.trail_y_integrity_ft
        and result.trail_y_integrity_ft != result.y_integrity_ft
    ):
        lateral.append(("Trail's alert bound", up(result.trail_y_alert_ft), 258))
        lateral.append(("Trail's integrity bound", up(result.trail_y_integrity_ft), 271))
    lateral.append(
        ("Path separation with no drift", up(result.min_runway_separation_ft - result.d_encounter_ft), 767)
    )
    longitudinal = [
        _beside_the_paper("sigma_sep_ft", round(result.sigma_sep_ft, 1)),
        rounded_up("x_alert_ft"),
        rounded_up("x_integrity_ft"),
        rounded_up("x_window_ft"),
    ]
    geometry = [
        ("Front gate", shown.front_gate, 3500),
        _beside_the_paper("wake_free_ft", shown.rear_gate),
        rounded_up("d_encounter_ft"),
        rounded_up("min_runway_separation_ft"),
    ]
    where = "The drift and the separation are those of the point that is judged."
    return [
        _budgets(2, "lateral", errors.lateral, result.lateral_alert_rate, result.lateral_integrity_rate),
        _feet(3, "lateral deviation", lateral),
        _budgets(
            4,
            "longitudinal",
            errors.longitudinal,
            result.longitudinal_alert_rate,
            result.longitudinal_integrity_rate,
        ),
        _feet(5, "longitudinal deviation", longitudinal),
        _feet(6, "feasible geometry", geometry, where),
    ]


def _beside_the_paper(name: str, feet: float) -> Row:
    return PRINTED[name].label, feet, PRINTED[name].printed


def _feet(
    number: int, title: str, rows: list[Row], caption: str = "Bounds are rounded up, as in the paper."
) -> Table:
    columns = ("Quantity", "This study (ft)", "The paper's example (ft)")
    return Table(f"table-{number}", f"Table {number}: {title}", columns, rows, caption, wide=False)


def _budgets(number: int, axis: str, budget: Budget, alert_rate: float, loss_rate: float) -> Table:
    """`alert_rate` and `loss_rate` are what drift may have of each budget in one sample."""
    samples = budget.samples
    hardware_rate = loss_rate * budget.hardware_integrity_share / (1 - budget.hardware_integrity_share)
    total_loss = (hardware_rate + loss_rate) * samples
    rates = (
        ("Total alert rate", budget.alert_rate, None),
        ("Hardware alerts", budget.hardware_alert_rate, None),
        ("Position alerts", 1 - (1 - alert_rate) ** samples, alert_rate),
        ("Unalerted hardware failure", hardware_rate * samples, hardware_rate),
        ("Unalerted position uncertainty", loss_rate * samples, loss_rate),
        ("Total unalerted loss, both aircraft", 2 * total_loss, None)
        if axis == "lateral"
        else ("Total unalerted loss", total_loss, None),
    )
    rows: list[tuple[Cell, ...]] = [
        (label, probability(whole, 3), None if each is None else probability(each, 4))
        for label, whole, each in rates
    ]
    return Table(
        f"table-{number}",
        f"Table {number}: {axis} probabilities",
        ("Budget", "Per procedure", "Per sample"),
        rows,
        f"{samples} samples of {budget.sample_duration_s:g} s.",
        wide=False,
    )
