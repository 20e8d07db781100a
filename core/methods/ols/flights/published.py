"""The built-in flights: Ottawa's from the paper's printed mixtures, and San Francisco's section counts."""

import functools
from importlib import resources
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from aerorisk.core.methods.ols.fit.distribution import SCORES
from aerorisk.core.methods.ols.fit.fitting import banded
from aerorisk.core.methods.ols.flights import clouds, ottawa
from aerorisk.core.methods.ols.flights.clouds import Cloud, Flown
from aerorisk.core.methods.ols.result import Fits, Marginal, SectionFit
from aerorisk.core.methods.ols.study import Preset
from aerorisk.core.study.summary import Provenance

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


def file_name(preset: Preset) -> str:
    """The name of a preset's section counts in the built-in data."""
    return f"sections-{preset}.parquet"


@functools.cache
def counted(preset: Preset) -> Flown:
    """Real approaches, as the fits and the counts at each section that were made from their tracks."""
    with (resources.files("aerorisk.core") / "data" / file_name(preset)).open("rb") as stream:
        return clouds.from_frame(pd.read_parquet(stream))


def ottawa_fits(preset: Preset) -> Fits:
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
    said = (
        f"{printed.approaches} code 3 approaches to Ottawa 07 in {printed.conditions}, 2011 to 2012, as the "
        "mixtures of Silva and de Barros (2016, Table 5). Its σ columns are read as variances and its "
        "weights scaled to one."
    )
    if preset == "ottawa-imc":
        said += " Two misprints, 633 at 6,500 m and 6256 at 5,500 m, are read as 63 and 626."
    return Fits(
        airport=HOMES[preset].airport,
        runway=HOMES[preset].runway,
        approaches=printed.approaches,
        sections=sections,
        provenance=[Provenance("Approaches", "published", said)],
        is_drawn=True,
    )


def drawn(fits: Fits) -> Flown:
    """As many points as there were flights, spread evenly over the fitted distributions.

    Each keeps its rank at every section. The golden ratio pairs offsets with heights so that they are as
    independent as the paper found them, with no random draw to move the result.
    """
    count = fits.approaches
    flights = np.arange(count)
    across = ndtri((flights + 0.5) / count)
    up = across[np.argsort(np.argsort((flights + 0.5) * _GOLDEN_RATIO % 1))]
    made = [
        Cloud(
            x_m=section.distance_m,
            exposed=count,
            right_m=np.interp(across, SCORES, section.lateral.values),
            height_m=np.interp(up, SCORES, section.vertical.values),
            span_m=np.full(count, np.nan),
            is_missed=np.zeros(count, bool),
            flight=flights,
        )
        for section in fits.sections
    ]
    return Flown(fits, made)
