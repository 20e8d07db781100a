"""The sections and the standards as tables."""

from typing import Any

from aerorisk.components.results.blocks import Table
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.methods.ols import wording
from aerorisk.core.methods.ols.airspace.sections import LOW_M
from aerorisk.core.methods.ols.flights import ottawa
from aerorisk.core.methods.ols.result import Comparison, OlsResult, Section
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES, STANDARDS
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.numerics.mixtures import Mixture


def comparison(result: OlsResult) -> Table:
    """The extremes at each section, beside each standard's approach or take-off surface."""
    columns = ["Section (m)", "Flights", "Left (m, 95%)", "Right (m, 95%)", "Floor (m, 95%)"]
    columns += [f"{SHORT_NAMES[standard]}: half-width, height (m)" for standard in result.dimensions]
    rows = []
    for section in result.sections:
        row: list[Any] = [section.distance_m, section.n]
        for name in ("left", "right", "floor"):
            value = f"{getattr(section, f'{name}_m'):z.0f}".replace("-", "−")
            row.append(f"{value} ({_span(getattr(section, f'{name}_limits_m'))})")
        rows.append(
            row + [_standing(section, each, not result.is_one_runway) for each in section.comparisons]
        )
    caption = (
        "Each figure is the paper's fit; the outer of its limits is the bound over heavier tails. "
        "Heights are "
        "above the threshold, and a standard's is on the centreline."
    )
    return Table("comparison", "The flights against the standards", columns, rows, caption)


def printed(study: OlsStudy, result: OlsResult) -> list[Table]:
    """For Ottawa at the paper's own target, with the aircraft as a point."""
    is_ottawa = result.is_drawn or (result.is_one_runway and not study.tracks)
    if not is_ottawa or study.tls != ottawa.PRINTED_TLS or study.add_aircraft_size:
        return []
    dimensions = ottawa.PRINTED.get(study.preset, ottawa.PRINTED["ottawa-imc"]).dimensions
    rows = [
        (
            section.distance_m,
            row[0],
            round(section.right_m, 1),
            round(-section.left_m, 1),
            row[1],
            round(section.floor_m, 1),
        )
        for section, row in zip(result.sections, dimensions, strict=False)
    ]
    columns = (
        "Section (m)",
        "Lateral, printed (m)",
        "Right, computed",
        "Left, computed",
        "Vertical, printed (m)",
        "Floor, computed",
    )
    caption = (
        "The computed values follow from the paper's own Table 5. Most rows of its Table 6 do not, and it "
        "does not say why."
    )
    return [Table("printed", "The paper's Table 6 beside ours", columns, rows, caption)]


def fits(result: OlsResult) -> Table:
    """The paper's Tables 4 and 5, for these flights."""

    def spelt(mixture: Mixture) -> str:
        parts = zip(mixture.weights, mixture.means, mixture.sds, strict=True)
        return "; ".join(f"{weight:.0%}: {mean:z.1f} ± {sd:.1f}" for weight, mean, sd in parts).replace(
            "-", "−"
        )

    rows = [
        (
            s.distance_m,
            round(s.pearson_r, 3),
            round(s.pearson_p, 3),
            spelt(s.lateral.mixture),
            round(s.lateral.ks_p, 3),
            spelt(s.vertical.mixture),
            round(s.vertical.ks_p, 3),
            ", ".join("–" if value is None else f"{value:z,.0f}".replace("-", "−") for value in s.pareto_m),
        )
        for s in result.sections
    ]
    columns = (
        "Section (m)",
        "Pearson r",
        "p",
        "Offset: weight, mean ± SD (m)",
        "K-S p",
        "Height (m)",
        "K-S p",
        "Pareto left, right, floor (m)",
    )
    return Table(
        "fits",
        "The fits",
        columns,
        rows,
        "K-S p-values are optimistic, since the same flights gave the fit. The Pareto values take the fitted "
        "shape with no limit on it, and need 200 flights.",
    )


def dimensions(result: OlsResult) -> list[Table]:
    """Each standard's values for the study's own runway end."""
    caption = (
        f"For runway {result.place.runway}. † One secondary source only. Confirm every value against your "
        "own copy."
    )
    return [
        Table(
            f"dimensions-{standard}",
            STANDARDS[standard],
            ("Surface", "Dimension", "Value", "Reference"),
            [
                (
                    d.surface,
                    d.name,
                    f"{d.value:,g} {d.unit}{'' if d.is_corroborated else ' †'}".replace(" :", ":"),
                    d.reference,
                )
                for d in sheet
            ],
            caption,
        )
        for standard, sheet in result.dimensions.items()
    ]


def along_the_runway(study: OlsStudy, result: OlsResult) -> list[Table]:
    """The flights over the runway and beyond it, against each standard's transitional surfaces."""
    if not result.runway_sections:
        return []
    columns = ["Past the threshold (m)", "Flights", "Of them missed approaches", f"Under {LOW_M:g} m"]
    columns += ["Their offsets (m)", "Bound on those at the target (m)"]
    columns += [f"Under the transitional of {SHORT_NAMES[standard]}" for standard in result.dimensions]
    rows = [
        (
            abs(each.x_m),
            each.n,
            each.missed,
            each.low,
            _span(each.seen_m),
            _span(each.bound_m),
            *each.under_transitional,
        )
        for each in result.runway_sections
    ]
    caption = (
        "A flight counts while it is in the air or rolling fast, so beyond the landing roll only missed "
        "approaches remain. The last columns count those that were beside the strip and below the surface."
    )
    return [Table("runway", "Along the runway", columns, rows, caption)]


def sections_csv(study: OlsStudy, result: OlsResult) -> bytes:
    """Each section's statistics and extremes, and each standard's surface there."""
    plain = ["distance_m", "n", "lateral_median_m", "lateral_sd_m", "height_median_m"]
    plain += ["left_m", "right_m", "floor_m"]
    limits = [f"{name}_{end}_m" for name in ("left", "right", "floor") for end in ("low", "high")]
    surfaces = [
        f"{standard}_{name}" for standard in result.dimensions for name in ("half_width_m", "height_m")
    ]
    rows = []
    for section in result.sections:
        row = [getattr(section, name) for name in plain]
        row += [*section.left_limits_m, *section.right_limits_m, *section.floor_limits_m]
        row += [value for each in section.comparisons for value in (each.half_width_m, each.height_m)]
        rows.append([*row, result.provenance[0].origin])
    return to_csv([*plain, *limits, *surfaces, "origin"], rows)


def _span(limits_m: tuple[float, float] | None) -> str | None:
    if limits_m is None:
        return None
    ends = ["no limit" if wording.outer_limit_m(each) is None else f"{each:z,.0f}" for each in limits_m]
    return " to ".join(dict.fromkeys(ends) if "no limit" in ends else ends).replace("-", "−")


def _standing(section: Section, surface: Comparison, has_bound: bool) -> str | None:
    way = wording.excess(section, surface)
    if way is None:
        return None
    if way:
        standing = f"the fit is {way}"
    else:
        standing = (
            "holds the fit and the bound"
            if has_bound and wording.is_shown_within(section, surface)
            else "holds the fit only"
        )
    return f"{surface.half_width_m:,.0f}, {surface.height_m:.1f}: {standing}"
