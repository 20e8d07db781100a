"""The inputs of the runway occupancy analysis."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value
from aerorisk.core.inputs.runways import airport_choices, data_field
from aerorisk.core.methods.sro.files import runway_choices
from aerorisk.core.methods.sro.separation.minima import STANDARD_LABELS, WAKE_LABELS, Standard, Wake
from aerorisk.core.study import trade_fields
from aerorisk.core.study.schema import Study, field
from aerorisk.core.study.trade_fields import TradeFields

InputName = Literal["mean_interarrival_s", "separation_mean_s", "separation_sd_s", "rot_mean_s", "rot_sd_s"]
INPUT_NAMES: tuple[str, ...] = get_args(InputName)

_TRAFFIC = "Traffic"
_OCCUPANCY = "Runway occupancy"
_DATA = "Observed landings"
_WHAT_IF = "What if"
_CHANGE: dict[str, Any] = {"group": "Changes to compare", "advanced": True}
_TYPED: dict[str, Any] = {"landings": False, "tracks": False}
_ALIKE: dict[str, Any] = {**_TYPED, "separation_model": ("single",)}
_BY_PAIR: dict[str, Any] = {**_TYPED, "separation_model": ("pairs",)}
_TYPED_OCCUPANCY: dict[str, Any] = {"separation_model": ("single",)}
_ONE_SHAPE: dict[str, Any] = {**_TYPED_OCCUPANCY, "rot_distribution": ("normal", "lognormal")}
_OF_FLEET: dict[str, Any] = {"group": "Fleet and separation minima", "shown_when": _BY_PAIR}
_WITH_TRACKS = {"tracks": True}
_FITTED = {"landings|tracks": True}
_INTERARRIVAL: dict[str, Any] = {"unit": "s", "ge": 10, "le": 36_000}
_SEPARATION_MEAN: dict[str, Any] = {"unit": "s", "ge": 10, "le": 600}
_SEPARATION_SD: dict[str, Any] = {"unit": "s", "ge": 0.5, "le": 200}
_ROT_MEAN: dict[str, Any] = {"unit": "s", "ge": 5, "le": 300}
_ROT_SD: dict[str, Any] = {"unit": "s", "ge": 0.1, "le": 100}


class OccupancyClass(Value):
    """The landings of one aircraft class, or by one exit."""

    name: str = field("", "Class or exit", max_length=60)
    share: float = field(1.0, "Share", gt=0, le=1e9)
    mean_s: float = field(48.0, "Mean", **_ROT_MEAN)
    sd_s: float = field(8.0, "SD", **_ROT_SD)


class FleetClass(Value):
    """Aircraft that share a wake category and an approach speed."""

    name: str = field("Class", "Class", min_length=1, max_length=60)
    share: float = field(1.0, "Share", ge=0, le=1e9)
    speed_kt: float = field(140.0, "Speed", unit="kt", help="Airspeed on final approach.", ge=50, le=220)
    wake: Wake = field("medium", "Wake", options=WAKE_LABELS)


class ExitUse(Value):
    """The occupancy time of one class when it leaves by one exit."""

    aircraft: str = field("", "Class", help="A class of the fleet.", max_length=60)
    exit: str = field("", "Exit", max_length=60)
    share: float = field(1.0, "Share", help="Of this class's landings.", gt=0, le=1e9)
    mean_s: float = field(48.0, "Mean", **_ROT_MEAN)
    sd_s: float = field(8.0, "SD", **_ROT_SD)


class PairMinimum(Value):
    """The analyst's own minimum for one leader and follower."""

    leader: str = field("", "Leader", max_length=60)
    follower: str = field("", "Follower", max_length=60)
    distance_nm: float = field(3.0, "Distance", unit="NM", ge=1, le=12)
    source: str = field("", "Source", max_length=200)


def same_name(first: str, second: str) -> bool:
    """Whether two rows name the same class, in any letter case."""
    return first.strip().casefold() == second.strip().casefold()


def _what_if(label: str, bounds: dict[str, Any]) -> Any:
    explanation = "Replaces the value from the observations or the fleet, and keeps the other inputs."
    return field(
        None, label, help=explanation, group=_WHAT_IF, advanced=True, placeholder="unchanged", **bounds
    )


class RunwayStudy(Study):
    """One arrival runway. The defaults are the worked example of Xie and Shortle (2004)."""

    mean_interarrival_s: float = field(
        124.0,
        "Mean time between arrivals",
        help="Aircraft join the approach at random. 124 s is 29 an hour.",
        group=_TRAFFIC,
        shown_when={**_TYPED, "demand_per_h": False},
        **_INTERARRIVAL,
    )
    demand_per_h: tuple[Annotated[float, Field(ge=0, le=360)], ...] = field(
        (),
        "Demand hour by hour",
        unit="arrivals",
        help="Up to 24 numbers, the first for the hour from 00:00. The verdict is then for the busiest hour.",
        group=_TRAFFIC,
        placeholder="steady",
        max_length=24,
    )
    separation_model: Literal["single", "pairs"] = field(
        "single",
        "Separation",
        group=_TRAFFIC,
        options={"single": "One for all aircraft, as in the paper", "pairs": "By leader and follower"},
        shown_when=_TYPED,
    )
    separation_mean_s: float = field(
        80.0,
        "Mean separation",
        help="The time between landings at the threshold when arrivals are queuing.",
        group=_TRAFFIC,
        shown_when=_ALIKE,
        **_SEPARATION_MEAN,
    )
    separation_sd_s: float = field(11.0, "Separation SD", group=_TRAFFIC, shown_when=_TYPED, **_SEPARATION_SD)
    separation_distribution: Literal["gamma", "erlang", "normal"] = field(
        "gamma",
        "Separation distribution",
        help="The Erlang is a gamma whose shape is rounded to a whole number, so its results move in steps.",
        group=_TRAFFIC,
        advanced=True,
        options={"gamma": "Gamma", "erlang": "Erlang", "normal": "Normal"},
    )
    fleet: tuple[FleetClass, ...] = field(
        (
            FleetClass(name="Heavy", share=15, speed_kt=150, wake="heavy"),
            FleetClass(name="Medium", share=80, speed_kt=140, wake="medium"),
            FleetClass(name="Light", share=5, speed_kt=115, wake="light"),
        ),
        "Fleet mix",
        help="Shares are scaled to add up to one. The rows given at first are notional.",
        **_OF_FLEET,
        min_length=1,
        max_length=9,
    )
    separation_standard: Standard = field(
        "icao",
        "Wake minima",
        help="A weight class takes the category of this scheme that has the least spacing.",
        options=STANDARD_LABELS,
        **_OF_FLEET,
    )
    separation_minima: tuple[PairMinimum, ...] = field(
        (),
        "My own minima",
        help="A row replaces the distance for one leader and follower, named as in the fleet mix.",
        advanced=True,
        **_OF_FLEET,
        max_length=81,
    )
    radar_minimum_nm: float = field(
        3.0,
        "Surveillance minimum",
        unit="NM",
        help="For pairs with no wake minimum: 3 NM, or 2.5 NM with a mean occupancy of 50 s or less.",
        **_OF_FLEET,
        ge=1,
        le=12,
    )
    buffer_s: float = field(
        12.0,
        "Buffer",
        unit="s",
        help="The time that controllers add to each minimum, on average.",
        **_OF_FLEET,
        ge=0,
        le=600,
    )
    common_path_nm: float = field(
        6.0,
        "Common final approach",
        unit="NM",
        help="A slower follower falls back over this distance.",
        advanced=True,
        **_OF_FLEET,
        ge=0,
        le=20,
    )
    headwind_kt: float = field(
        0.0,
        "Headwind",
        unit="kt",
        help="It stretches a distance into a longer time. Negative for a tailwind.",
        advanced=True,
        **_OF_FLEET,
        ge=-20,
        le=40,
    )
    rot_mean_s: float = field(
        48.0,
        "Mean occupancy time",
        help="From the threshold until clear of the runway. Observed times take its place.",
        group=_OCCUPANCY,
        shown_when=_ONE_SHAPE,
        **_ROT_MEAN,
    )
    rot_sd_s: float = field(8.0, "Occupancy SD", group=_OCCUPANCY, shown_when=_ONE_SHAPE, **_ROT_SD)
    rot_distribution: Literal["normal", "lognormal", "mixture", "observed"] = field(
        "normal",
        "Occupancy distribution",
        group=_OCCUPANCY,
        advanced=True,
        options={
            "normal": "Normal",
            "lognormal": "Lognormal",
            "mixture": "Mixture by class or exit",
            "observed": "As observed",
        },
    )
    rot_classes: tuple[OccupancyClass, ...] = field(
        (
            OccupancyClass(name="Small", share=0.15, mean_s=42, sd_s=6),
            OccupancyClass(name="Large", share=0.70, mean_s=47, sd_s=6),
            OccupancyClass(name="Heavy", share=0.15, mean_s=58, sd_s=9),
        ),
        "Classes or exits",
        help="Each is normal. Shares are scaled to add up to one. The rows given at first are notional.",
        group=_OCCUPANCY,
        shown_when={**_TYPED_OCCUPANCY, "rot_distribution": ("mixture",)},
        min_length=1,
        max_length=12,
    )
    exits: tuple[ExitUse, ...] = field(
        (
            ExitUse(aircraft="Heavy", exit="Rapid", share=70, mean_s=55, sd_s=6),
            ExitUse(aircraft="Heavy", exit="Far", share=30, mean_s=70, sd_s=8),
            ExitUse(aircraft="Medium", exit="Rapid", share=85, mean_s=47, sd_s=5),
            ExitUse(aircraft="Medium", exit="Far", share=15, mean_s=63, sd_s=7),
            ExitUse(aircraft="Light", exit="Rapid", share=100, mean_s=48, sd_s=7),
        ),
        "Occupancy by class and exit",
        help="Each class of the fleet needs a row. The rows given at first are notional.",
        group=_OCCUPANCY,
        shown_when=_BY_PAIR,
        min_length=1,
        max_length=27,
    )
    correlation: float = field(
        0.0,
        "Correlation with the next separation",
        help="Positive when controllers leave more room behind a slow exit. The paper takes it as zero.",
        group=_OCCUPANCY,
        advanced=True,
        shown_when=_TYPED,
        ge=-0.95,
        le=0.95,
    )
    landings: str | None = field(
        None,
        "Table of landings",
        help="Threshold times or intervals, occupancy times and go-arounds. The inputs are fitted to it.",
        group=_DATA,
        data="landings",
    )
    tracks: str | None = field(
        None,
        "Tracks",
        help="They give the intervals and go-arounds, and the occupancy times if they show the exits.",
        group=_DATA,
        data="tracks",
    )
    airport: str = field(
        "",
        "Airport",
        group=_DATA,
        choices=airport_choices,
        shown_when=_WITH_TRACKS,
        placeholder="the busiest",
        max_length=60,
    )
    runway: str = field(
        "",
        "Runway",
        group=_DATA,
        choices=runway_choices,
        shown_when=_FITTED,
        placeholder="the busiest",
        max_length=20,
    )
    runways: str = data_field(_DATA, shown_when=_WITH_TRACKS)
    fit_shapes: Literal["best", "chosen"] = field(
        "best",
        "Shapes to fit",
        help="The best fit starts from the distributions chosen above, and adds classes, missed exits, "
        "correlation and peaks only where the landings show them.",
        group=_DATA,
        advanced=True,
        shown_when=_FITTED,
        options={"best": "Those that fit best", "chosen": "Only those chosen above"},
    )
    longest_interval_s: float = field(
        600.0,
        "Longest interval to fit",
        unit="s",
        help="Longer gaps are taken as breaks in the traffic. The fit allows for leaving them out.",
        group=_DATA,
        advanced=True,
        shown_when=_FITTED,
        ge=120,
        le=3600,
    )
    what_if_mean_interarrival_s: float | None = _what_if("What-if time between arrivals", _INTERARRIVAL)
    what_if_separation_mean_s: float | None = _what_if("What-if mean separation", _SEPARATION_MEAN)
    what_if_separation_sd_s: float | None = _what_if("What-if separation SD", _SEPARATION_SD)
    what_if_rot_mean_s: float | None = _what_if("What-if mean occupancy time", _ROT_MEAN)
    what_if_rot_sd_s: float | None = _what_if("What-if occupancy SD", _ROT_SD)

    @property
    def is_fitted(self) -> bool:
        """Whether the inputs come from observations."""
        return bool(self.landings or self.tracks)

    @property
    def has_fleet(self) -> bool:
        """Whether the pairs come from the typed fleet and separation matrix."""
        return self.separation_model == "pairs" and not self.is_fitted

    @property
    def flying(self) -> tuple[FleetClass, ...]:
        """The classes of the fleet that have a share."""
        return tuple(row for row in self.fleet if row.share > 0)

    @property
    def what_ifs(self) -> dict[str, float]:
        """The inputs that the analyst has replaced, in seconds."""
        given = {name: getattr(self, f"what_if_{name}") for name in INPUT_NAMES}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def is_changed(self) -> bool:
        """Whether the question is about a runway other than the one typed or observed."""
        return bool(self.what_ifs or self.demand_per_h)

    def exits_of(self, aircraft: FleetClass) -> list[ExitUse]:
        """The rows of occupancy times that belong to one class."""
        return [row for row in self.exits if same_name(row.aircraft, aircraft.name)]

    def field_for(self, name: str) -> str:
        """The field that sets an input: its own, unless that is fitted, made from tables or replaced."""
        is_derived = {
            "mean_interarrival_s": bool(self.demand_per_h),
            "separation_mean_s": self.has_fleet,
            "separation_sd_s": False,
        }.get(name, self.has_fleet or self.rot_distribution == "mixture")
        return f"what_if_{name}" if self.is_fitted or is_derived or name in self.what_ifs else name

    def check_spread(self, mean_name: str, mean_s: float, sd_name: str, sd_s: float) -> None:
        """Refuse an SD above its mean, beside the field that the analyst changed."""
        if sd_s > mean_s * (1 + 1e-9):
            blamed = mean_name if mean_name in self.what_ifs and sd_name not in self.what_ifs else sd_name
            why = f"the SD ({sd_s:.4g} s) must not exceed the mean ({mean_s:.4g} s)"
            raise InputError(why, self.field_for(blamed))

    @model_validator(mode="after")
    def _check_runway(self) -> Self:
        if self.landings and self.tracks:
            raise InputError("give a table of landings or tracks, not both", "tracks")
        if self.rot_distribution == "observed" and not self.is_fitted:
            raise InputError("observed times need a table of landings or tracks", "rot_distribution")
        if self.demand_per_h and max(self.demand_per_h) < 0.1:
            raise InputError("at least one hour needs some arrivals", "demand_per_h")
        if self.has_fleet:
            self._check_fleet()
        elif not self.is_fitted:
            self._check_single()
        return self

    def _check_single(self) -> None:
        typed = {name: getattr(self, name) for name in INPUT_NAMES} | self.what_ifs
        self.check_spread(
            "separation_mean_s", typed["separation_mean_s"], "separation_sd_s", typed["separation_sd_s"]
        )
        if self.rot_distribution == "mixture":
            _check_row_spreads(self.rot_classes, "rot_classes")
        else:
            self.check_spread("rot_mean_s", typed["rot_mean_s"], "rot_sd_s", typed["rot_sd_s"])

    def _check_fleet(self) -> None:
        if not self.flying:
            raise InputError("at least one class needs a share", "fleet")
        for number, row in enumerate(self.fleet, 1):
            if any(same_name(row.name, earlier.name) for earlier in self.fleet[: number - 1]):
                raise InputError(f"row {number}: {row.name} is listed twice", "fleet")
            if row.share > 0 and not self.exits_of(row):
                raise InputError(f"add a row with the occupancy time of {row.name}", "exits")
        _check_row_spreads(self.exits, "exits")
        for number, use in enumerate(self.exits, 1):
            self._check_class(use.aircraft, number, "exits")
        for number, minimum in enumerate(self.separation_minima, 1):
            self._check_class(minimum.leader, number, "separation_minima")
            self._check_class(minimum.follower, number, "separation_minima")

    def _check_class(self, name: str, row_number: int, field_name: str) -> None:
        if not any(same_name(name, row.name) for row in self.fleet):
            known = ", ".join(row.name for row in self.fleet)
            raise InputError(f"row {row_number}: name a class of the fleet mix ({known})", field_name)


def _check_row_spreads(rows: tuple[OccupancyClass | ExitUse, ...], field_name: str) -> None:
    for number, row in enumerate(rows, 1):
        if row.sd_s > row.mean_s:
            raise InputError(f"row {number}: the SD must not exceed the mean", field_name)


_LABELS = trade_fields.labels_of(RunwayStudy, INPUT_NAMES)
_AXIS: dict[str, Any] = {"group": trade_fields.GROUP, "advanced": True, "options": _LABELS}


class Changes(Value):
    """The changes to the runway whose capacities are compared."""

    rapid_exit_saving_s: float = field(8.0, "A new rapid exit saves", unit="s", ge=0, le=60, **_CHANGE)
    rapid_exit_percent: float = field(80.0, "Landings that take it", unit="%", ge=0, le=100, **_CHANGE)
    reduced_radar_minimum_nm: float = field(
        2.5, "Reduced surveillance minimum", unit="NM", shown_when=_BY_PAIR, ge=1, le=12, **_CHANGE
    )
    separation_cut_s: float = field(
        10.0, "Separation reduced by", unit="s", help="Used without a typed fleet.", ge=0, le=120, **_CHANGE
    )
    changed_class: str = field(
        "", "Class whose share changes", placeholder="the slowest to vacate", max_length=60, **_CHANGE
    )
    changed_class_percent: float | None = field(
        None, "Its new share", unit="%", placeholder="twice the present", ge=0.1, le=99.9, **_CHANGE
    )


class Question(Value):
    """The target, and the input to solve for."""

    target: float = field(
        1e-3,
        "Target P(SRO)",
        unit="per landing",
        help="Of landing on an occupied runway, before any go-around. 10⁻³ is only an example.",
        group="Target",
        ge=1e-15,
        le=0.5,
    )
    solve_for: InputName = field("separation_mean_s", "Solve for", help="The advice is for this.", **_AXIS)


class SroStudy(TradeFields, Changes, Question, RunwayStudy):
    """The analytic study."""

    analysis: Literal["sro"] = "sro"
    sweep_x: InputName = field("rot_mean_s", "Horizontal axis", **_AXIS)
    sweep_y: InputName = field("rot_sd_s", "Vertical axis", **_AXIS)
