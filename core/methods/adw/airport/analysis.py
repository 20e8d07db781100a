"""The airport view and its examples."""

from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.airport.result import AirportResult
from aerorisk.core.methods.adw.airport.run import pairs_of, run
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.airport.wording import summarise
from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.study.analysis import Analysis

ANALYSIS = Analysis(
    name="adw-airport",
    manual="converging-runways",
    title="Airport view",
    question="Which pairs of this airport's runways need a window, and how long must it be?",
    source=SOURCE,
    study=AirportStudy,
    result=AirportResult,
    run=run,
    summarise=summarise,
    presets={
        "LaGuardia, all pairs": {},
        "Minneapolis, north flow": {
            "airport": "KMSP",
            "arrival_runways": ["35", "30L"],
            "departure_runways": ["30L", "30R"],
        },
    },
    precheck=lambda study: pairs_of(study, inputs.place(study)),
)
