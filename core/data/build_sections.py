"""Build the section statistics of San Francisco's flights that the obstacle analysis ships.

Usage: python -m aerorisk.core.data.build_sections TRACKS...

TRACKS are the monthly files of SFO Museum's flight tracks. What is written holds no track: for the approaches
to each runway and the departures from it, the paper's fit at each section, and the number of flights in each
square metre of a cross-section every 250 m.
"""

import gzip
import json
import sys
from dataclasses import replace
from pathlib import Path

from aerorisk.core.methods.ols import inputs
from aerorisk.core.methods.ols.flights import flows, published
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance

_CREDIT = (
    "Section statistics computed from flight data by SFO Museum, San Francisco International Airport "
    "(CDLA-Permissive-1.0). Runways and go-arounds are model-labelled. Altitudes are barometric, with no "
    "temperature correction, and most of the traffic is that of the pandemic."
)


def main(paths: list[Path]) -> None:
    name, content = datasets.pack([(path.name, path) for path in paths])
    study = OlsStudy(tracks=datasets.add("tracks", content, name).id, airport="KSFO")
    measured = inputs.measured(study, Context(), is_for_built_in=True)
    shipped = tuple(replace(flow, fit=flow.fit.model_copy(update={"paths": ()})) for flow in measured.flows)
    departures = sum(flow.fit.total for flow in shipped if flow.fit.operation == "departure")
    missed = sum(flow.fit.missed for flow in shipped)
    landings = sum(flow.fit.total for flow in shipped) - departures - missed
    said = (
        f"{landings:,} landings, {missed:,} go-arounds and {departures:,} departures of airliners at San "
        f"Francisco, from January 2020 to February 2021. {_CREDIT}"
    )
    sources = flows.Sources(
        runway=measured.sources.runway, provenance=[Provenance("Flights", "observed", said)]
    )
    counts = flows.to_counts(flows.Movements(shipped, sources))
    described, counts.attrs = json.dumps(counts.attrs), {}
    Path(__file__).with_name(published.SAN_FRANCISCO_FITS).write_bytes(
        gzip.compress(described.encode(), mtime=0)
    )
    counts.to_parquet(Path(__file__).with_name(published.SAN_FRANCISCO), compression="zstd")
    print(said)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main([Path(each) for each in sys.argv[1:]])
