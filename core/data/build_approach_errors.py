"""Build San Francisco's measured lateral errors: `python -m aerorisk.core.data.build_approach_errors FILES`.

FILES are tracks at San Francisco. The built-in statistics come from eleven months of 2020 and 2021, of the
flight data that SFO Museum publishes under CDLA-Permissive-1.0.
"""

import sys
from pathlib import Path

from aerorisk.core.inputs import runways
from aerorisk.core.methods.paired.errors.stations import AirportErrors
from aerorisk.core.methods.paired.inputs import SAN_FRANCISCO_FILE, measure_tracks
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import ReadOptions
from aerorisk.core.study.context import Context

_SOURCE = (
    "Airline arrivals on 165 days from January 2020 to February 2021. Flight data by SFO "
    "Museum, San Francisco "
    "International Airport (CDLA-Permissive-1.0); runways are model-labelled."
)


def build(files: list[Path]) -> AirportErrors:
    """The errors on 28L and 28R, against the FAA's runway data."""
    name, content = datasets.pack([(path.name, path) for path in files])
    tracks = datasets.add("tracks", content, name, ReadOptions()).id
    table = runways.table(runways.NASR)
    found = measure_tracks(tracks, table.airport("KSFO"), table, Context())
    kept = [runway for runway in found.runways if runway.runway in ("28L", "28R")]
    return AirportErrors(source=_SOURCE, is_notional=False, runways=kept)


if __name__ == "__main__":
    built = build([Path(name) for name in sys.argv[1:]])
    Path(__file__).with_name(SAN_FRANCISCO_FILE).write_text(built.model_dump_json() + "\n", "utf-8")
