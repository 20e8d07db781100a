"""The sections and the standards as tables."""

from typing import Any

from aerorisk.components.results.blocks import Block, Table
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.methods.ols.airspace.sections import LOW_M
from aerorisk.core.methods.ols.flights import ottawa
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards.tables import APPROACH_TYPES, PART77_RUNWAYS, SHORT_NAMES, STANDARDS
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.numerics.mixtures import Mixture


def of_the_sections(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The paper's Table 6 for these flights, and the same along the runway."""
    return [*_printed(study, result), _comparison(result), *_along_the_runway(result)]


def of_the_sources(study: OlsStudy, result: OlsResult) -> list[Block]:
    """The runway ends, the flights, the paper's fits and the standards' dimensions, as they were taken."""
    blocks: list[Block] = [_ends(result)]
    if result.flows:
        rows = [
            (flow.runway, flow.operation.capitalize(), flow.flights, flow.missed) for flow in result.flows
        ]
        blocks.append(
            Table("flows", "The flights", ("Runway", "Operation", "Flights", "Of them go-arounds"), rows)
        )
    if result.track_rows:
        blocks.append(
            Table("tracks", "What became of the tracks", ("Stage", "Outcome", "Count"), result.track_rows)
        )
    return [*blocks, *([_fits(result)] if result.sections else []), _dimensions(result)]


def _ends(result: OlsResult) -> Table:
    rows = [
        (
            end.layout.name,
            APPROACH_TYPES[end.category.approach_type],
            PART77_RUNWAYS[end.category.part77_runway],
            end.category.source,
            end.category.code_number,
            round(end.layout.length_m),
            round(end.layout.start_m),
            round(end.z_m + result.place.elevation_m, 1),
        )
        for end in sorted(result.ends, key=lambda end: end.layout.name)
        if end.category
    ]
    columns = ["Runway end", "Type", "Part 77 runway", "Source of the type", "Code number", "Length (m)"]
    columns += ["Threshold displaced (m)", "Threshold above sea level (m)"]
    caption = (
        "An end whose type neither the study nor the runway data gives is assumed to be a precision runway."
    )
    return Table("ends", "The runway ends", columns, rows, caption)


def _comparison(result: OlsResult) -> Table:
    columns = ["Section (m)", "Flights", "Left (m, 95%)", "Right (m, 95%)", "Floor (m, 95%)"]
    columns += [
        f"{SHORT_NAMES[each]} {what} (m)" for each in result.dimensions for what in ("half-width", "height")
    ]
    rows = []
    for section in result.sections:
        row: list[Any] = [section.distance_m, section.n]
        for name in ("left", "right", "floor"):
            value = f"{getattr(section, f'{name}_m'):z.0f}".replace("-", "−")
            row.append(f"{value} ({_span(getattr(section, f'{name}_limits_m'))})")
        sizes_m = [size_m for each in section.comparisons for size_m in (each.half_width_m, each.height_m)]
        rows.append(row + [size_m and round(size_m, 1) for size_m in sizes_m])
    caption = (
        "The airspace that these flights need by the paper's fit. The outer limit is the upper bound. "
        "Heights are above the threshold, and a standard's is that of its approach or take-off surface."
    )
    return Table("comparison", "The flights against the standards", columns, rows, caption)


def _printed(study: OlsStudy, result: OlsResult) -> list[Table]:
    """For Ottawa at the paper's own target, with the aircraft as a point."""
    if not result.is_drawn or study.tls != ottawa.PRINTED_TLS or study.add_aircraft_size:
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


def _fits(result: OlsResult) -> Table:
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


def _dimensions(result: OlsResult) -> Table:
    rows = [
        (
            STANDARDS[standard],
            each.surface,
            each.name,
            f"{each.value:,g} {each.unit}{'' if each.is_corroborated else ' †'}".replace(" :", ":"),
            each.reference,
        )
        for standard, sheet in result.dimensions.items()
        for each in sheet
    ]
    columns = ("Standard", "Surface", "Dimension", "Value", "Reference")
    caption = "† One secondary source only. Confirm every value against your own copy."
    return Table(
        "dimensions", f"The standards' dimensions for runway {result.place.runway}", columns, rows, caption
    )


def _along_the_runway(result: OlsResult) -> list[Table]:
    """The flights over the runway and beyond it, against each standard's transitional surfaces."""
    if not result.runway_sections:
        return []
    columns = ["Past the threshold (m)", "Flights", "Of them go-arounds", f"Under {LOW_M:g} m"]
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
        "A flight counts while it is in the air or rolling fast, so beyond the landing roll only "
        "go-arounds remain. The last columns count those that were beside the strip and below the surface."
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
    return limits_m and " to ".join(f"{each:z,.0f}" for each in limits_m).replace("-", "−")
