"""Build the section statistics of San Francisco's approaches that the obstacle analysis ships.

Usage: python -m aerorisk.core.data.build_sections TRACKS...

TRACKS are the monthly files of SFO Museum's flight tracks. What is written holds no track: for each runway,
the paper's fit at each section, and the number of flights in each square metre of a section every 250 m.
"""

import sys
from dataclasses import replace
from pathlib import Path

from aerorisk.core.methods.ols import inputs
from aerorisk.core.methods.ols.flights import clouds, published
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.runs import studies
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance

_STEP_M = 250.0
_CREDIT = (
    "Section statistics computed from flight data by SFO Museum, San Francisco International Airport "
    "(CDLA-Permissive-1.0). Runways and go-arounds were labelled by program. Altitudes are "
    "barometric, with no "
    "temperature correction, and most of the traffic is that of the pandemic."
)


def main(paths: list[Path]) -> None:
    name, content = datasets.pack([(path.name, path) for path in paths])
    tracks = datasets.add("tracks", content, name).id
    for preset, home in published.HOMES.items():
        if home.airport != "KSFO":
            continue
        place = {"airport": home.airport, "runway": home.runway}
        study = studies.prepare({"analysis": "ols", "tracks": tracks, **place})
        assert isinstance(study, OlsStudy)
        flown = inputs.measured(study, Context(), step_m=_STEP_M)
        said = (
            f"{flown.fits.approaches:,} airline approaches to San Francisco {home.runway}, and "
            f"{flown.fits.missed_approaches} go-arounds, from January 2020 to February 2021. {_CREDIT}"
        )
        shipped = {
            "flights": (),
            "track_rows": (),
            "provenance": (Provenance("Approaches", "observed", said),),
        }
        counts = clouds.to_counts(replace(flown, fits=flown.fits.model_copy(update=shipped)))
        counts.to_parquet(Path(__file__).with_name(published.file_name(preset)), compression="zstd")
        print(said)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main([Path(each) for each in sys.argv[1:]])
