"""The inputs for learning an encounter model."""

from typing import Annotated, Literal

from pydantic import Field

from aerorisk.core.inputs.runways import data_field
from aerorisk.core.methods.encounters.files import DEMONSTRATION
from aerorisk.core.study.schema import Study, field

_TRACKS = "Tracks"
_LEARNING = "Learning"


class LearningStudy(Study):
    analysis: Literal["learn-encounters"] = "learn-encounters"
    tracks: str | None = field(
        None, "Tracks", group=_TRACKS, data="tracks", placeholder="notional radar tracks"
    )
    airspace: str | None = field(
        None,
        "Airspace volumes",
        group=_TRACKS,
        data="airspace",
        placeholder="none",
        shown_when={"tracks": True},
    )
    ground_elevation_ft: float | None = field(
        None,
        "Ground elevation",
        unit="ft",
        group=_TRACKS,
        placeholder="the nearest airport's",
        ge=-1500,
        le=20_000,
    )
    vfr_codes: tuple[Annotated[int, Field(ge=0, le=7777)], ...] = field(
        (1200, 7000), "Codes that count as the 1200 code", group=_TRACKS, advanced=True, max_length=50
    )
    final_reach_nm: float = field(
        20.0,
        "Reach of parallel finals",
        unit="NM",
        help="Aircraft on parallel centrelines are left out this far from the airport. The report "
        "stops at 5 NM.",
        group=_TRACKS,
        advanced=True,
        ge=0,
        le=40,
    )
    runways: str = data_field(_TRACKS)
    name: str = field(
        "", "Name of the new model", group=_LEARNING, placeholder="after the tracks", max_length=80
    )
    method: Literal["update", "search"] = field(
        "update",
        "Method",
        help="A new structure needs many hundreds of encounters.",
        group=_LEARNING,
        options={"update": "Update an existing model", "search": "Search for a new structure"},
    )
    model: str = field(
        DEMONSTRATION,
        "Existing model",
        help="The encounters are also compared with it.",
        group=_LEARNING,
        data="encounter-model",
    )
    prior_weight: float = field(
        50.0,
        "Prior weight",
        unit="encounters",
        help="What each row of the existing tables counts as.",
        group=_LEARNING,
        shown_when={"method": ("update",)},
        ge=0.1,
        le=1e7,
    )
    fewest_encounters: int = field(
        30, "Fewest encounters for an update", group=_LEARNING, advanced=True, ge=10, le=10**6
    )
    seed: int = field(1, "Seed of the search", group=_LEARNING, advanced=True, ge=0, le=2**32 - 1)
