"""The inputs of the obstacle-surface analysis."""

from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.base.value import Value
from aerorisk.core.inputs import coordinates
from aerorisk.core.inputs.airports import ApproachType, Part77Category, runway_name
from aerorisk.core.inputs.runways import airport_choices, data_field, runway_choices
from aerorisk.core.methods.ols.standards import tables
from aerorisk.core.methods.ols.standards.evaluation_tables import EVALUATIONS, Evaluation
from aerorisk.core.methods.ols.standards.tables import DesignGroup, Standard
from aerorisk.core.study.schema import Study, field

Preset = Literal["local", "none", "ksfo-28r", "ksfo-28l", "ottawa-imc", "ottawa-vmc"]
Datum = Literal["threshold", "sea level", "ground"]
Operation = Literal["approach", "departure"]
_PLACE = "Aerodrome"
_OBSTACLES = "Obstacles"
_FLIGHTS = "Flights"
_TARGET = "Safety target"
_STANDARDS = "Standards"
_FITTING = "Sections and corrections"
_WITH_TRACKS = {"tracks": True}
_MOST_SECTIONS = 100
_USUAL_TOP_M = 60.0


class Obstacle(Value):
    """Placed by pasted coordinates, by latitude and longitude, or by its distance and offset.

    Pasted coordinates replace the other two, and are kept as the latitude and longitude.
    """

    name: str = field("Crane", "Name", max_length=80)
    position: str | None = field(
        None,
        "Position",
        help="Paste the coordinates in any usual spelling, such as 40°37'05\"N 73°47'19\"W.",
        max_length=100,
    )
    height_m: float | None = field(_USUAL_TOP_M, "Top", unit="m", ge=-500, le=10_000)
    above: Datum = field(
        "threshold",
        "Measured above",
        help="The threshold is that of the chosen runway or, if none is chosen, the nearest.",
    )
    height_ft: float | None = field(
        None, "Or top", unit="ft", help="Limits are then given in feet too.", ge=-1600, le=32_000
    )
    ground_m: float | None = field(None, "Ground above sea level", unit="m", ge=-500, le=9000)
    ground_ft: float | None = field(None, "Or ground", unit="ft", ge=-1600, le=29_000)
    radius_m: float = field(0.0, "Radius", unit="m", ge=0, le=2000)
    distance_m: float | None = field(2000.0, "Before the threshold", unit="m", ge=-50_000, le=50_000)
    offset_m: float | None = field(0.0, "To the right", unit="m", ge=-50_000, le=50_000)
    lat_deg: float | None = field(None, "Or latitude", unit="°", ge=-90, le=90)
    lon_deg: float | None = field(None, "And longitude", unit="°", ge=-180, le=180)

    @model_validator(mode="before")
    @classmethod
    def _what_is_typed_replaces_the_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if given.get("height_ft") not in (None, "") and given.get("height_m", _USUAL_TOP_M) == _USUAL_TOP_M:
            given = {**given, "height_m": None}
        pasted = given.get("position")
        if isinstance(pasted, str) and pasted.strip():
            found = coordinates.parse_position(pasted)
            unplaced = {**given, "position": None, "distance_m": None, "offset_m": None}
            return {**unplaced, "lat_deg": found.lat_deg, "lon_deg": found.lon_deg}
        if given.get("lat_deg") is not None:
            return {"distance_m": None, "offset_m": None, **given}
        return given

    @field_validator("lat_deg", "lon_deg", mode="before")
    @classmethod
    def _in_any_spelling(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, str):
            return given
        return coordinates.parse_coordinate(
            given, "latitude" if info.field_name == "lat_deg" else "longitude"
        )

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        given = [value is not None for value in (self.distance_m, self.offset_m, self.lat_deg, self.lon_deg)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ValueError(
                "give either the distance and offset, or the latitude and longitude, and clear the others"
            )
        if (self.height_m is None) == (self.height_ft is None):
            raise ValueError("give the top either in metres or in feet, and clear the other")
        if self.ground_m is not None and self.ground_ft is not None:
            raise ValueError("give the ground either in metres or in feet, and clear the other")
        return self

    @property
    def top_m(self) -> float:
        """Above its own datum, in whichever unit it was typed."""
        return (self.height_m or 0) + (self.height_ft or 0) * M_PER_FT

    @property
    def ground_elevation_m(self) -> float | None:
        """Above sea level, in whichever unit it was typed."""
        return self.ground_m if self.ground_ft is None else self.ground_ft * M_PER_FT


EXAMPLE_CRANE = Obstacle(name="Notional crane", distance_m=-2400, offset_m=-1100, height_m=60, radius_m=20)


class OwnCategory(Value):
    """A runway end that differs from the others. An empty cell takes the value for all ends."""

    runway: str = field("09", "Runway end", min_length=1, max_length=20)
    approach_type: ApproachType | None = field(None, "Type", options=tables.APPROACH_TYPES)
    code_number: int | None = field(None, "Code number", ge=1, le=4)
    part77_runway: Part77Category | None = field(None, "Part 77 runway", options=tables.PART77_RUNWAYS)
    design_group: DesignGroup | None = field(None, "Design group")
    clearway_m: float | None = field(None, "Clearway", unit="m", ge=0, le=3000)


class Plane(Value):
    """Height = A·x + B·|y| + C."""

    plane: Literal["W", "X", "Y", "Z"] = field("W", "Plane")
    a: float = field(0.0, "A", ge=-1, le=1)
    b: float = field(0.0, "B", ge=0, le=1)
    c_m: float = field(0.0, "C", unit="m", ge=-1000, le=1000)


def _fitting(default: Any, label: str, **more: Any) -> Any:
    return field(default, label, group=_FITTING, advanced=True, shown_when=_WITH_TRACKS, **more)


def _size(default: Any, label: str, **more: Any) -> Any:
    return field(default, label, group=_TARGET, advanced=True, shown_when={"add_aircraft_size": True}, **more)


class OlsStudy(Study):
    """Obstacles at one aerodrome, against the surfaces and the flights of all its runways."""

    analysis: Literal["ols"] = "ols"
    airport: str = field(
        "", "Airport", group=_PLACE, choices=airport_choices, placeholder="that of the flights", max_length=60
    )
    runway: str = field(
        "",
        "Runway",
        help="Distances count from its threshold. The surfaces and flights of all runways are assessed.",
        group=_PLACE,
        choices=runway_choices,
        placeholder="the busiest, or the longest",
        max_length=20,
    )
    runways: str = data_field(_PLACE)
    obstacles: tuple[Obstacle, ...] = field((), "Typed obstacles", group=_OBSTACLES, max_length=200)
    obstacle_file: str | None = field(
        None, "Obstacle file", group=_OBSTACLES, data="obstacles", placeholder="none"
    )
    terrain: str | None = field(
        None,
        "Terrain",
        help="An elevation model. It gives the ground under obstacles, and the map's relief.",
        group=_OBSTACLES,
        data="terrain",
        placeholder="none",
    )
    preset: Preset = field(
        "local",
        "Built-in flights",
        group=_FLIGHTS,
        advanced=True,
        options={
            "local": "This airport's own, if built in",
            "none": "None: the standards alone",
            "ksfo-28r": "San Francisco 28R",
            "ksfo-28l": "San Francisco 28L",
            "ottawa-imc": "Ottawa 07, instrument conditions",
            "ottawa-vmc": "Ottawa 07, visual conditions",
        },
        shown_when={"tracks": False},
    )
    tracks: str | None = field(
        None, "Flight tracks", group=_FLIGHTS, data="tracks", placeholder="built in, or none"
    )
    operation: Operation = field(
        "approach",
        "Airspace to study",
        help="For the paper's fit and the map of released airspace. Obstacles are assessed against both.",
        group=_FLIGHTS,
        advanced=True,
        options={"approach": "Approaches", "departure": "Departures"},
    )
    weather: str | None = field(
        None,
        "Weather",
        help="For QNH, temperature and the conditions.",
        group=_FLIGHTS,
        advanced=True,
        data="weather",
        shown_when=_WITH_TRACKS,
        placeholder="none",
    )
    conditions: Literal["all", "imc", "vmc"] = field(
        "all",
        "Conditions",
        help="IMC is a ceiling under 1,000 ft or a visibility under 3 miles.",
        group=_FLIGHTS,
        advanced=True,
        options={"all": "All", "imc": "IMC only", "vmc": "VMC only"},
        shown_when=_WITH_TRACKS,
    )
    aircraft_code: Literal["all", "1", "2", "3", "4"] = field(
        "all",
        "Aircraft code number",
        help="From each flight's type.",
        group=_FLIGHTS,
        advanced=True,
        options={"all": "All"},
        shown_when=_WITH_TRACKS,
    )
    tls: float = field(1e-7, "Target level of safety", unit="per flight", group=_TARGET, ge=1e-12, le=0.1)
    tail_power: float = field(
        6.0,
        "Tail of the bound",
        unit="degrees of freedom",
        help="Beyond the observed flights the bound assumes Student's t. A smaller number is more cautious.",
        group=_TARGET,
        advanced=True,
        ge=2,
        le=12,
    )
    unseen_spread: float = field(
        4.0,
        "Spread of rare flights",
        unit="× usual",
        help="The bound allows for flights too rare to be in the sample that scatter this many times as "
        "widely as the others. A larger number is more cautious.",
        group=_TARGET,
        advanced=True,
        ge=1,
        le=20,
    )
    add_aircraft_size: bool = field(
        True,
        "Add the aircraft's size",
        help="The paper takes it as a point, and counts every flight beyond an obstacle's near edge.",
        group=_TARGET,
        advanced=True,
    )
    span_from_types: bool = _size(True, "Take each flight's wingspan from its type, where that is known")
    span_m: float = _size(36.0, "Wingspan", unit="m", ge=0, le=100)
    aircraft_height_m: float = _size(
        6.0, "Height from the wheels to the tracked point", unit="m", ge=0, le=30
    )
    standards: tuple[Standard, ...] = field(
        (),
        "Standards",
        help="With none chosen: Part 77 in the United States, and Annex 14 elsewhere.",
        group=_STANDARDS,
        options=tables.STANDARDS,
        placeholder="the rule in force",
        max_length=6,
    )
    approach_type: ApproachType | None = field(
        None,
        "Runway type",
        help="For all standards, and for every runway end that is not given its own.",
        group=_STANDARDS,
        options=tables.APPROACH_TYPES,
        placeholder="from the runway data, or precision",
    )
    code_number: int | None = field(
        None,
        "Runway code number",
        group=_STANDARDS,
        advanced=True,
        placeholder="from each runway's length",
        ge=1,
        le=4,
    )
    runway_ends: tuple[OwnCategory, ...] = field(
        (), "Runway ends that differ", group=_STANDARDS, advanced=True, max_length=40
    )
    code_letter_f: bool = field(False, "Code letter F", group=_STANDARDS, advanced=True)
    takeoff_turns: bool = field(
        False, "Take-off tracks turn by more than 15°", group=_STANDARDS, advanced=True
    )
    clearway_m: float = field(
        0.0, "Clearway of the chosen runway", unit="m", group=_STANDARDS, advanced=True, ge=0, le=3000
    )
    inner_edge_m: float | None = field(
        None,
        "Inner edge of the Annex 14 approach",
        unit="m",
        group=_STANDARDS,
        advanced=True,
        placeholder="from the table",
        ge=20,
        le=600,
    )
    design_group: DesignGroup = field(
        "IV", "Aeroplane design group, from 2030", group=_STANDARDS, advanced=True
    )
    evaluation_surfaces: tuple[Evaluation, ...] = field(
        tuple(EVALUATIONS),
        "Evaluation surfaces, from 2030",
        help="Each is built for the runway ends whose type has that operation.",
        group=_STANDARDS,
        advanced=True,
        options=EVALUATIONS,
        max_length=5,
    )
    serves_smaller_groups: bool = field(
        True, "The runways also serve the smaller design groups", group=_STANDARDS, advanced=True
    )
    light_aeroplanes: bool = field(
        False, "Groups I to IIB take off at up to 5,700 kg", group=_STANDARDS, advanced=True
    )
    part77_runway: Part77Category | None = field(
        None,
        "Part 77 runway",
        placeholder="from the runway type",
        group=_STANDARDS,
        advanced=True,
        options=tables.PART77_RUNWAYS,
    )
    oas_constants: tuple[Plane, ...] = field(
        tuple(Plane(plane=name, a=a, b=b, c_m=c) for name, (a, b, c) in tables.OAS_EXAMPLE.items()),
        "PANS-OPS constants",
        help="Those given at first are one example, for 3°, a localizer at 3,000 m and a 2.5% "
        "missed approach.",
        group=_STANDARDS,
        advanced=True,
        max_length=4,
    )
    spacing_m: float = _fitting(500.0, "Section spacing", unit="m", ge=50, le=5000)
    furthest_m: float = _fitting(8000.0, "Furthest section", unit="m", ge=100, le=15_000)
    components: Literal["bic", "three"] = _fitting(
        "bic", "Mixture components", options={"bic": "Chosen by BIC", "three": "Three, as in the paper"}
    )
    qnh_hpa: float | None = _fitting(
        None, "QNH", unit="hPa", placeholder="from the tracks or the weather", ge=850, le=1100
    )
    geoid_height_m: float | None = _fitting(
        None,
        "Geoid height",
        unit="m",
        help="Used only when the altitude comes from GNSS.",
        placeholder="from the EGM96 geoid",
        ge=-110,
        le=90,
    )
    correct_bias: bool = _fitting(False, "Remove the position bias seen on crossing runways")
    shift_east_m: float = _fitting(0.0, "Move the tracks east", unit="m", ge=-500, le=500)
    shift_north_m: float = _fitting(0.0, "Move the tracks north", unit="m", ge=-500, le=500)
    seed: int = _fitting(1, "Seed of the bootstrap", ge=0, le=2**32 - 1)

    @property
    def is_example(self) -> bool:
        """Whether nothing at all is chosen yet, so that a notional crane stands at San Francisco."""
        is_chosen = self.airport or self.tracks or self.obstacles or self.obstacle_file
        return self.preset == "local" and not is_chosen

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        if not 1 <= self.furthest_m / self.spacing_m <= _MOST_SECTIONS:
            raise InputError(f"must give from 1 to {_MOST_SECTIONS} sections up to the furthest", "spacing_m")
        if self.tracks and self.conditions != "all" and not self.weather:
            raise InputError("splitting by conditions needs the weather", "weather")
        if sorted(row.plane for row in self.oas_constants) != list(tables.OAS_EXAMPLE):
            raise InputError("give one row for each of W, X, Y and Z", "oas_constants")
        for number, each in enumerate(self.obstacles, 1):
            if each.above == "ground" and each.ground_elevation_m is None and not self.terrain:
                lack = "a height above ground needs the ground's elevation, or a terrain model"
                raise InputError(f"row {number}: {lack}", "obstacles")
        names = [runway_name(row.runway) for row in self.runway_ends]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"runway {twice[0]} has more than one row", "runway_ends")
        return self
