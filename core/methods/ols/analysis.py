"""Obstacle limitation surfaces from flown tracks (Silva and de Barros 2016)."""

from aerorisk.core.methods.ols import verification
from aerorisk.core.methods.ols.inputs import is_quick, precheck
from aerorisk.core.methods.ols.offers import offers
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.run import run
from aerorisk.core.methods.ols.study import EXAMPLE_CRANE, Obstacle, OlsStudy
from aerorisk.core.methods.ols.verdicts.summary import summarise
from aerorisk.core.study.analysis import Analysis

_AT_KENNEDY = Obstacle(name="Notional crane", lat_deg=40.612, lon_deg=-73.794, height_m=46, above="sea level")

ANALYSIS = Analysis(
    name="ols",
    title="Obstacle surfaces",
    question="Does this obstacle clear the aerodrome's surfaces, and what risk is it to real flights?",
    source="Silva and de Barros (2016), Quantitative Risk Evaluation of Obstacle Limitation Surfaces for "
    "Final Approaches at Airports",
    study=OlsStudy,
    result=OlsResult,
    run=run,
    summarise=summarise,
    presets={
        "With a notional crane": {"airport": "KSFO", "obstacles": [EXAMPLE_CRANE.model_dump(mode="json")]},
        "Kennedy, standards alone": {
            "airport": "KJFK",
            "standards": ["annex14", "part77"],
            "obstacles": [_AT_KENNEDY.model_dump(mode="json")],
        },
        "Ottawa, IMC": {
            "preset": "ottawa-imc",
            "add_aircraft_size": False,
            "standards": ["annex14", "pans-ops"],
        },
        "Ottawa, VMC": {
            "preset": "ottawa-vmc",
            "add_aircraft_size": False,
            "standards": ["annex14-1999"],
            "approach_type": "non-instrument",
            "code_number": 3,
        },
        "From notional tracks": {"tracks": "notional-tracks"},
    },
    is_quick=is_quick,
    precheck=precheck,
    verification=verification.lines,
    offers=offers,
    manual="obstacle-surfaces",
)
