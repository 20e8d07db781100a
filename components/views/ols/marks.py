"""What all the figures share: how obstacles and standards are told apart, and the way to the plan."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from aerorisk.components.results import theme
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.methods.ols import finding
from aerorisk.core.methods.ols.finding import State
from aerorisk.core.methods.ols.result import Assessed, OlsResult, Place
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.wording import checks

STANDARD_COLOURS = (theme.ORANGE, theme.GREEN, theme.PURPLE, theme.SKY, theme.GREY, theme.YELLOW)
FLOW_COLOURS = {"approach": theme.BLUE, "departure": theme.PURPLE}
FLOW_NAMES = {"approach": "Approaches", "departure": "Departures"}
MOST_OBSTACLES = 2000
OFFSET = "Right of the centreline (m)"
HEIGHT = "Height above the threshold (m)"


class Mark(NamedTuple):
    """A legend entry. The symbol says what the colour says, for readers who cannot tell the colours."""

    name: str
    colour: str
    symbol: str


_TOO_HIGH = Mark("Too high", theme.RED, "triangle-up")
_UNDECIDED = Mark("Undecided", theme.ORANGE, "diamond")
MARKS: dict[State, Mark] = {
    "clear": Mark("Clear", theme.GREEN, "circle"),
    "doubtful": _UNDECIDED,
    "far": _UNDECIDED,
    "obstruction": _TOO_HIGH,
    "penetrates": _TOO_HIGH,
    "struck": Mark("In the flight path", theme.RED, "x"),
}


def drawn(result: OlsResult) -> list[Assessed]:
    """The obstacles that figures show: the typed ones first, then the worst of a file."""
    ordered = sorted(result.obstacles, key=lambda each: not each.is_typed)
    return [each for each in ordered[:MOST_OBSTACLES] if not finding.is_far(each)]


def grouped(obstacles: Sequence[Assessed]) -> dict[Mark, list[Assessed]]:
    """By their mark, the gravest last so that it is drawn on top."""
    groups: dict[Mark, list[Assessed]] = {each: [] for each in MARKS.values()}
    for each in obstacles:
        groups[MARKS[finding.state(each)]].append(each)
    return {each: group for each, group in groups.items() if group}


def label(obstacle: Assessed) -> str:
    """What a figure shows when the pointer is on an obstacle."""
    return f"{theme.plain(obstacle.name)}<br>{theme.plain(checks.standing(obstacle))}"


def distance_title(result: OlsResult) -> str:
    """The axis along which the sections lie."""
    return "Past the runway's end (m)" if result.operation == "departure" else "Before the threshold (m)"


@functools.lru_cache(maxsize=16)
def on_plan(place: Place, plan: SitePlan) -> site.Frame:
    """The study's frame within the plan, whose places are east + i north."""
    east_m, north_m = plan.east_north(*site.frame_of(place).to_geodetic([0.0, 1000.0], 0.0))
    threshold, further_out = east_m + 1j * north_m
    return site.Frame(threshold, (further_out - threshold) / abs(further_out - threshold), place.elevation_m)
