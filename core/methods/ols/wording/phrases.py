"""The phrases that the summary, the tables and the exports share."""

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.methods.ols.result import Assessed, OlsResult
from aerorisk.core.methods.ols.standards.tables import SHORT_NAMES
from aerorisk.core.methods.ols.study import Operation
from aerorisk.core.numerics import rounding

# No bound is printed that is more than this many times below the target.
_FAR_BELOW = 100


def shown_bound(bound: float, target: float) -> float:
    """A bound as it is printed. Raising it leaves it a bound."""
    return max(bound, float(f"{target / _FAR_BELOW:.1e}"))


def flights_of(operation: Operation, runway: str) -> str:
    """Such as "approaches to 28R"."""
    return f"{'departures from' if operation == 'departure' else 'approaches to'} {runway}"


def standards_of(result: OlsResult) -> str:
    """Such as "Annex 14 and Part 77"."""
    return " and ".join(SHORT_NAMES[standard] for standard in result.dimensions)


def length(value: float, unit: str = "m", decimals: int = 1) -> str:
    """With a true minus sign."""
    return f"{value:z,.{decimals}f} {unit}".replace("-", "−")


def in_unit(value_m: float, obstacle: Assessed) -> float:
    """A length in the unit in which the obstacle's top was given."""
    return value_m * FT_PER_M if obstacle.unit == "ft" else value_m


def excess(depth_m: float, obstacle: Assessed) -> str:
    """A penetration rounded up, or a clearance rounded down."""
    return length(abs(rounding.up(in_unit(depth_m, obstacle), 1)), obstacle.unit)


def datum(obstacle: Assessed) -> str:
    """What its top was measured from, such as "above threshold 28R"."""
    names = {"threshold": f"threshold {obstacle.base_runway}", "sea level": "sea level", "ground": "ground"}
    return f"above {names[obstacle.above]}"


def limit_value(top_m: float, obstacle: Assessed) -> float:
    """A height limit in the datum and unit of the obstacle's own top, rounded down."""
    return float(rounding.down(in_unit(top_m - obstacle.base_m, obstacle), 1))


def limit(top_m: float, obstacle: Assessed) -> str:
    """The same in words, with the height that it leaves above the ground if that is known."""
    said = f"{length(limit_value(top_m, obstacle), obstacle.unit)} {datum(obstacle)}"
    if obstacle.ground_m is None or obstacle.above == "ground":
        return said
    left = rounding.down(in_unit(top_m - obstacle.ground_m, obstacle), 1)
    return f"{said} ({length(left, obstacle.unit)} above ground)"


def with_top(obstacle: Assessed) -> str:
    """Its name and its top as that was read: a wrong datum is the likeliest slip."""
    top = f"{round(in_unit(obstacle.top_m - obstacle.base_m, obstacle), 2):z,g}".replace("-", "−")
    return f"{obstacle.name} ({top} {obstacle.unit} {datum(obstacle)})"


def surface_name(name: str, runway: str | None) -> str:
    """A surface's name with its runway, where the name does not hold that already."""
    return name if not runway or name.endswith(f" {runway}") else f"{name} {runway}"


def worst_surface(obstacle: Assessed) -> str:
    """Such as "the approach surface of 04L (Annex 14)"."""
    assert obstacle.worst_surface and obstacle.worst_standard
    runway = obstacle.worst_runway
    kind, comma, part = obstacle.worst_surface.removesuffix(f" {runway}").partition(",")
    kind = kind if kind.startswith("OAS") else kind.lower()
    whose = f" of {runway}" if runway else ""
    return f"the {kind} surface{comma}{part}{whose} ({SHORT_NAMES[obstacle.worst_standard]})"


def standing(obstacle: Assessed) -> str:
    """How an obstacle stands against the rule, to follow its name."""
    depth_m = obstacle.worst_penetration_m
    over_m = None if obstacle.obstruction_top_m is None else obstacle.top_m - obstacle.obstruction_top_m
    said = []
    if depth_m is not None and depth_m > 0:
        said.append(f"penetrates {worst_surface(obstacle)} by {excess(depth_m, obstacle)}")
    if over_m is not None and over_m > max(depth_m or 0, 0):
        said.append(f"is an obstruction under 14 CFR 77.17 by {excess(over_m, obstacle)}")
    if said:
        return ", and ".join(said)
    if over_m is not None and (depth_m is None or over_m > depth_m):
        return f"is {excess(over_m, obstacle)} under the obstruction height of 14 CFR 77.17"
    if depth_m is None:
        return "lies outside every surface"
    return f"is {excess(depth_m, obstacle)} under {worst_surface(obstacle)}"
