"""The inputs of a fit: tracks to fit models to, or a stored set to inspect."""

from typing import Literal

from aerorisk.core.inputs import runways
from aerorisk.core.inputs.runways import data_field
from aerorisk.core.methods.adw import files
from aerorisk.core.study.schema import Study, field

_FIT, _WITH_TRACKS = "Fit to tracks", {"tracks": True}


class FitStudy(Study):
    analysis: Literal["fit-trajectories"] = "fit-trajectories"
    models: str = field(
        files.SAN_FRANCISCO,
        "Model set",
        group="Inspect",
        data="trajectory-models",
        shown_when={"tracks": False},
    )
    tracks: str | None = field(None, "Tracks", group=_FIT, data="tracks", placeholder="none")
    name: str = field(
        "",
        "Name of the new set",
        group=_FIT,
        shown_when=_WITH_TRACKS,
        placeholder="after the tracks",
        max_length=80,
    )
    airport: str = field(
        "",
        "Airport",
        group=_FIT,
        choices=runways.airport_choices,
        shown_when=_WITH_TRACKS,
        placeholder="the busiest",
        max_length=60,
    )
    weather: str | None = field(
        None,
        "Weather",
        help="It is joined to the flights by time.",
        group=_FIT,
        data="weather",
        shown_when=_WITH_TRACKS,
        placeholder="none",
    )
    qnh_hpa: float | None = field(
        None,
        "QNH",
        unit="hPa",
        group=_FIT,
        advanced=True,
        shown_when=_WITH_TRACKS,
        placeholder="from the tracks",
        ge=850,
        le=1100,
    )
    runways: str = data_field(_FIT, shown_when=_WITH_TRACKS)
