"""The encounter browser."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from aerorisk.components.base import links
from aerorisk.components.results.blocks import Block, Export, Knob, Note, Section, View
from aerorisk.components.views.encounters import bench, browser, downloads, networks, risk
from aerorisk.core.base.errors import AeroriskError
from aerorisk.core.methods.encounters.export import lists, sources
from aerorisk.core.methods.encounters.model.correlated import TITLES, UNITS, VARIABLES
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.run import plan_of
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.storage import datasets

_METHOD = f"""\
One Bayesian network gives an encounter's sixteen variables, and a second how the two vertical rates and the
two turn rates change each second. Each table has an add-one prior. Both aircraft are flown as point masses
from 40 s before the time of closest approach (TCA) to 10 s after, and placed so that the sampled miss
distances, approach angle and bearing hold at TCA. A slow closure starts earlier. A near mid-air collision
(NMAC) is 500 ft horizontally and 100 ft vertically at one moment.

Narrowing is exact, by variable elimination. With importance sampling the bins of the two miss distances are
drawn half from the model P and half from a distribution q that favours close encounters, and the rest from
the model given them. Each encounter then counts at most twice:

    w = P(hmd, vmd) / (½ P(hmd, vmd) + ½ q(hmd, vmd))

The same encounters are flown again with the logic on one aircraft, chosen by a coin, and on both.

{bench.METHOD}
Source: Kochenderfer, Espindle, Kuchar and Griffith (2008), *Correlated Encounter Model for Cooperative
Aircraft in the National Airspace System*, MIT Lincoln Laboratory report ATC-344.
"""
_LIMITS = (
    "Lincoln's model describes cooperative aircraft in United States airspace in 2007 and 2008, above "
    "1,000 ft, without parallel approaches or formations. Its encounters are those that would trouble TCAS.",
    "The ground is at sea level, so TCAS's low-altitude inhibits act on the altitude.",
    *bench.LIMITS,
)
_EXPORTED = 400


def _bins(values: Mapping[str, Any]) -> list[Knob]:
    with suppress(AeroriskError):
        model = datasets.load(values["model"] or "", "encounter-model")
        return [
            Knob(
                name,
                f"{TITLES[node]}{f' ({UNITS[node]})' if UNITS[node] else ''}",
                "",
                {str(n): label for n, label in enumerate(model.bin_labels(node), 1)},
            )
            for node, name in enumerate(VARIABLES)
        ]
    return []


def _model(study: EncounterStudy, result: EncounterResult) -> list[Block]:
    link = (
        "Learn one from your tracks.",
        links.move("learn-encounters", model=study.model),
    )
    return [
        networks.explorer(study.model),
        Note(f"{result.model.detail} For another airspace, a model of local traffic is better.", link=link),
    ]


def _appendix_c(study: EncounterStudy, result: EncounterResult) -> bytes:
    return lists.appendix_c(plan_of(study, result), np.arange(min(result.encounters, _EXPORTED)))


VIEW = View(
    sections=(
        Section("risk", "Risk", risk.blocks),
        Section("browse", "Encounters", browser.blocks),
        Section("sampling", "Convergence", risk.convergence_blocks),
        Section("model", "Model", _model),
    ),
    method=_METHOD,
    limits=_LIMITS,
    exports=(
        Export(
            "encounters.csv",
            "The listed encounters (CSV)",
            lambda study, result: lists.encounters_csv(plan_of(study, result), result),
        ),
        Export("appendix-c.zip", f"The first {_EXPORTED} in the files of appendix C", _appendix_c),
        *downloads.exports(sources.of_correlated_result),
    ),
    live=risk.live,
    widgets={"given": _bins},
    follow_ups={"model": lambda values: {"given": values["given"]}, **bench.FOLLOW_UPS},
)
