"""The built-in flights: Ottawa's from the paper's printed mixtures, and San Francisco's section counts."""

import functools
import gzip
import json
from dataclasses import replace
from importlib import resources
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from aerorisk.core.methods.ols.fit.distribution import SCORES
from aerorisk.core.methods.ols.fit.fitting import banded
from aerorisk.core.methods.ols.flights import flows, ottawa
from aerorisk.core.methods.ols.flights.flows import CrossSection, Flow, FlowFit, Movements, Sources
from aerorisk.core.methods.ols.result import Marginal, Place, SectionFit
from aerorisk.core.methods.ols.study import Preset
from aerorisk.core.storage import cache
from aerorisk.core.study.summary import Provenance

BUSIEST_FOR_DEPARTURES = "01R"
SAN_FRANCISCO = "sections-ksfo.parquet"
SAN_FRANCISCO_FITS = "sections-ksfo.json.gz"
_BOOTSTRAP_SAMPLE = 20_000
_GOLDEN_RATIO = (1 + 5**0.5) / 2


class Home(NamedTuple):
    """Where a preset's flights were flown, and what they are called."""

    airport: str
    runway: str
    city: str


HOMES: dict[Preset, Home] = {
    "ksfo-28r": Home("KSFO", "28R", "San Francisco"),
    "ksfo-28l": Home("KSFO", "28L", "San Francisco"),
    "ottawa-imc": Home("CYOW", "07", "Ottawa"),
    "ottawa-vmc": Home("CYOW", "07", "Ottawa"),
}


@functools.cache
def san_francisco() -> Movements:
    """Real flights on every runway, as the fits and the counts that were made from their tracks."""
    folder = resources.files("aerorisk.core") / "data"
    with (folder / SAN_FRANCISCO).open("rb") as stream:
        counts = pd.read_parquet(stream)
    counts.attrs = json.loads(gzip.decompress((folder / SAN_FRANCISCO_FITS).read_bytes()))
    return flows.from_frame(counts)


@functools.lru_cache(maxsize=8)
def at(preset: Preset, place: Place, is_stand_in: bool) -> Movements:
    """The approaches of a preset, put on the runway at `place`."""
    home = HOMES[preset]
    if preset.startswith("ottawa"):
        fit = cache.value(["printed fits", preset], FlowFit, lambda: _ottawa_fit(preset))
        flow = Flow(place, fit, _drawn(fit))
        source = Provenance("Approaches", "published", _ottawa_source(preset))
    else:
        own = san_francisco().fitted(home.runway, "approach")
        assert own
        flow = replace(own, place=place)
        source = san_francisco().sources.provenance[0]
    warnings = []
    if is_stand_in:
        source = Provenance("Approaches (a stand-in)", "notional", source.detail)
        warnings.append(
            f"Approaches to {home.city} {home.runway} stand in for this runway's own: load its tracks, or "
            "choose no flights to assess against the standards alone."
        )
    return Movements((flow,), Sources(runway=place.runway, provenance=[source], warnings=warnings))


def _ottawa_fit(preset: Preset) -> FlowFit:
    """The mixtures of Table 5, with Pearson's test from Table 4."""
    printed = ottawa.PRINTED[preset]
    rng = np.random.default_rng(2016)

    def marginal(row: tuple[float, ...], datum_m: float) -> Marginal:
        # The flights are not published, so the band is that of as many flights drawn from the mixture.
        mixture = ottawa.mixture(row, datum_m)
        tables = banded(mixture, (mixture,), mixture.sample(_BOOTSTRAP_SAMPLE, rng), printed.approaches, rng)
        return Marginal(mixture=mixture, **tables._asdict(), ks_distance=row[0], ks_p=row[1])

    sections = []
    for row, distance_m in enumerate(ottawa.DISTANCES_M):
        lateral = marginal(printed.lateral[row], 0)
        vertical = marginal(printed.vertical[row], ottawa.THRESHOLD_ELEVATION_M)
        pearson_p, pearson_r = printed.pearson[row]
        sections.append(
            SectionFit(
                distance_m=distance_m,
                n=printed.approaches,
                lateral_median_m=lateral.mixture.at(0)[0],
                lateral_sd_m=lateral.mixture.sd,
                height_median_m=vertical.mixture.at(0)[0],
                pearson_r=pearson_r,
                pearson_p=pearson_p,
                correlation=0,
                lateral=lateral,
                vertical=vertical,
            )
        )
    return FlowFit(total=printed.approaches, fitted=printed.approaches, sections=sections, is_drawn=True)


def _ottawa_source(preset: Preset) -> str:
    printed = ottawa.PRINTED[preset]
    said = (
        f"{printed.approaches} code 3 approaches to Ottawa 07 in {printed.conditions}, 2011 to 2012, as the "
        "mixtures of Silva and de Barros (2016, Table 5). Its σ columns are read as variances and its "
        "weights scaled to one."
    )
    if preset == "ottawa-imc":
        said += " Two misprints, 633 at 6,500 m and 6256 at 5,500 m, are read as 63 and 626."
    return said


def _drawn(fit: FlowFit) -> list[CrossSection]:
    """As many points as there were flights, spread evenly over the fitted distributions.

    Each keeps its rank at every section. The golden ratio pairs offsets with heights so that they are as
    independent as the paper found them, with no random draw to move the result.
    """
    count = fit.total
    flights = np.arange(count)
    across = ndtri((flights + 0.5) / count)
    up = across[np.argsort(np.argsort((flights + 0.5) * _GOLDEN_RATIO % 1))]
    return [
        CrossSection(
            x_m=section.distance_m,
            exposed=count,
            right_m=np.interp(across, SCORES, section.lateral.values),
            height_m=np.interp(up, SCORES, section.vertical.values),
            span_m=np.full(count, np.nan),
            is_missed=np.zeros(count, bool),
            flight=flights,
        )
        for section in fit.sections
    ]
