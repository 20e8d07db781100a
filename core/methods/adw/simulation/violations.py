"""Single violations: their inputs, and the two flights."""

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.adw.result import Encounter
from aerorisk.core.methods.adw.simulation import twin
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.scenario import Scenario
from aerorisk.core.methods.adw.traffic.case import Case

_AROUND_S = np.arange(-45.0, 16.0)


def table(case: Case, tables: records.Tables, numbers: np.ndarray) -> dict[str, tuple[float | str, ...]]:
    """What these trials drew and how close they came, a column a key (Henry et al. 2013, IV.C.9)."""
    scenario = case.scenario
    closest = trials.approaches(tables, numbers)
    observed = case.site.climate.frame.iloc[twin.weather_index(scenario, numbers)]
    columns = {
        f"position_{case.basis.unit.lower()}": twin.positions(scenario, numbers).round(4),
        "closest_3d_ft": closest["closest_3d_ft"].round(1),
        "closest_2d_ft": closest["closest_2d_ft"].round(1),
        "wind_from_deg": observed["wind_from_deg"].fillna(0).to_numpy(),
        "wind_kt": observed["wind_kt"].to_numpy().round(1),
        "temperature_c": observed["temperature_c"].to_numpy().round(1),
    }
    for side, (name, stream) in enumerate(zip(("first", "second"), scenario.streams, strict=True)):
        drawn = twin.draws(scenario, side, numbers)
        columns[f"{name}_type"] = np.take(stream.types, drawn.fleet_index)
        if stream.operation == "missed":
            columns[f"{name}_missed_distance_nm"] = drawn.missed_distance_nm.round(3)
        if len(stream.starts) > 1:
            columns[f"{name}_roll_start_ft"] = stream.starts[drawn.start, 0]
        columns[f"{name}_turn_deg"] = drawn.turn_deg.round(2)
        columns[f"{name}_height_ft"] = closest[f"{name}_height_ft"].round()
        columns[f"{name}_speed_kt"] = (closest[f"{name}_speed_fps"] / FPS_PER_KT).round(1)
    if scenario.roll_delay_s.any():
        columns["roll_delay_s"] = twin.roll_delays_s(scenario, numbers).round(1)
    return {name: tuple(values.tolist()) for name, values in {"trial": numbers, **columns}.items()}


def encounter(scenario: Scenario, trial: int) -> tuple[Encounter, float]:
    """The flights around their closest approach, and its distance in feet."""
    first, second = twin.flights(scenario, trial)
    position = float(twin.positions(scenario, np.array([trial]))[0])
    distance_ft, closest_s = twin.closest_approach(scenario, first, second, position)
    paths = []
    for flight, shift in ((first, twin.clock_offset(scenario, first, second, position)), (second, 0.0)):
        path = flight.at(closest_s + shift + _AROUND_S)
        path[:, 2] = np.maximum(path[:, 2], flight.elevation_ft) - first.elevation_ft
        paths.append(path.round().tolist())
    return Encounter(trial=trial, time_s=tuple(_AROUND_S), first=paths[0], second=paths[1]), distance_ft
