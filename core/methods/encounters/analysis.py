"""The correlated encounter model (Kochenderfer et al. 2008)."""

from aerorisk.core.methods.encounters import files, verification
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.run import precheck, run
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.methods.encounters.wording import summarise
from aerorisk.core.study.analysis import Analysis

SOURCE = (
    "Kochenderfer, Espindle, Kuchar and Griffith (2008), Correlated Encounter Model for Cooperative "
    "Aircraft in the National Airspace System"
)

ANALYSIS = Analysis(
    name="encounters",
    title="Encounter browser",
    question="How often does a close encounter end in a near mid-air collision, and how much of that risk "
    "does collision avoidance remove?",
    source=SOURCE,
    study=EncounterStudy,
    result=EncounterResult,
    run=run,
    summarise=summarise,
    presets={
        "All airspace": {},
        "The paper's settings (Kochenderfer et al. 2008)": {"carried_by": "any"},
        "Class B below 10,000 ft": {"given": {"A": [1], "L": [1, 2]}},
        "Slow pilots": {"pilot_delay_s": 10.0, "pilot_compliance": 0.8},
        "The sensor range for detect and avoid": {
            "encounters": 100_000,
            "given": {"L": [1]},
            "equipage": ["UU", "TU"],
            "carried_by": "any",
            "logic": "daa",
            "sensor_range_nm": 2.0,
            "well_clear": "f3442",
            "requirement": "f3442-cooperative",
            "solve_range": True,
            "solve_encounters": 40_000,
        },
    },
    precheck=precheck,
    local_defaults=files.local_default,
    verification=verification.lines,
    manual="encounters",
)
