"""The least runway separation as a trade study: what can be varied, and what makes a pair feasible."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from aerorisk.core.methods.paired import finding
from aerorisk.core.methods.paired.errors.profiles import Measured, setting_of
from aerorisk.core.methods.paired.inputs.layout import Layout
from aerorisk.core.methods.paired.result import Advice
from aerorisk.core.methods.paired.separation import corridor, pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.separation.pairing import Fields, Setting
from aerorisk.core.methods.paired.study import INPUT_NAMES, PairedStudy
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.trade import Changes, Solution, Trade, safely_rounded, solve
from aerorisk.core.study.trade_fields import input_of

_ALWAYS_SOLVED = ("fte_95_m", "crosswind_kt", "front_gate_ft")
_LATERAL_ERRORS = ("fte_95_m", "trail_fte_95_m")
# An assumed floor on advice: no fleet flies more closely, and no procedure is of use in less wind.
_LEAST_PRACTICAL = {"fte_95_m": 5.0, "trail_fte_95_m": 5.0, "crosswind_kt": 5.0}
_LOWER_CROSSWINDS_KT = (10.0, 5.0)
# What a sweep shows of each input unless it is told otherwise.
_SPANS = {
    "fte_95_m": (2, 50),
    "ne_95_m": (0.5, 8),
    "trail_fte_95_m": (2, 50),
    "trail_ne_95_m": (0.5, 8),
    "epu_m": (3, 93),
    "response_delay_s": (0, 15),
    "speed_difference_sd_kt": (0, 10),
    "front_gate_ft": (0, 6000),
    "lead_final_kt": (110, 160),
    "trail_final_kt": (110, 160),
    "speed_bias_kt": (0, 10),
    "crosswind_kt": (0, 15),
    "self_transport_kt": (0, 5),
    "trail_speed_kt": (110, 200),
    "lead_wingspan_ft": (80, 270),
    "safe_encounter_ft": (0, 150),
    "alert_rate": (1e-5, 1e-2),
    "hardware_alert_rate": (5e-8, 9e-5),
    "integrity_per_h": (1e-9, 1e-3),
    "hardware_integrity_share": (0, 0.9),
    "samples": (1, 30),
    "sample_duration_s": (10, 240),
}


def trade_of(study: PairedStudy, setting: Setting, separation_ft: float, too_near: float = np.nan) -> Trade:
    """The least separation in feet (Madden 2014, eq. 17), which should be at most `separation_ft`.

    A shorter front gate always helps against the wake, but may break the collision limit. Over the whole
    approach such a change gives `too_near` instead, unless the study itself already breaks the limit.
    """
    present = Assessment(pairing.pair_of(study, setting))
    guards_the_limit = study.whole_approach and bool(np.all(present.keeps_the_limit))

    def model(changes: Changes) -> np.ndarray:
        assessment = Assessment(pairing.pair_of(study, setting, changes))
        schedule = assessment.pair.schedule
        needed_ft = assessment.separation_ft(study.whole_approach)
        if guards_the_limit and assessment.pair.gate.given_ft is not None:
            needed_ft = np.where(assessment.keeps_the_limit[..., 0], needed_ft, too_near)
        fastest_lead_kt = schedule.lead_final_kt + schedule.lead_bias_share * schedule.bias_kt
        return np.where(np.atleast_1d(fastest_lead_kt < schedule.assigned_kt)[..., 0], needed_ft, np.nan)

    fields = Fields(study, {})
    values = {name: fields[name] for name in INPUT_NAMES}
    values["front_gate_ft"] = np.asarray(present.window_start_ft).item()
    set_by = {name: study.field_for(name) for name in INPUT_NAMES}
    if setting.lead_error and setting.trail_error:
        values["fte_95_m"] = max(setting.lead_error.fte_95_m)
        values["trail_fte_95_m"] = max(setting.trail_error.fte_95_m)
        set_by |= {"fte_95_m": None, "trail_fte_95_m": None}
    inputs = {
        name: input_of(
            PairedStudy, name, values[name], _SPANS[name.removeprefix("longitudinal_")], set_by[name]
        )
        for name in INPUT_NAMES
    }
    return Trade(model, inputs, separation_ft)


def solutions(study: PairedStudy, setting: Setting, separation_ft: float) -> dict[str, Solution]:
    """For each of a few inputs, the values that make the pair fit while the others stay."""
    trade = trade_of(study, setting, rounding.down(separation_ft), too_near=np.inf)
    return {name: solve(trade, name) for name in dict.fromkeys((*_ALWAYS_SOLVED, study.solve_for))}


def advice(
    study: PairedStudy, layout: Layout, measured: Measured | None, solved: Mapping[str, Solution]
) -> Advice:
    """The changes that make every check meet: sound bounds, a sound gate, and then one input's value.

    It allows for all that the finding does: the whole approach, the runway data and the measured errors.
    If no input is enough by itself, the crosswind limit is lowered first. `solved` is from `solutions`.
    """
    changes = _corrections(study, setting_of(study, layout.stagger_ft, measured))
    sound = study.model_copy(update={**changes, "whole_approach": True})
    worst = setting_of(sound, layout.stagger_ft, measured, "high")
    needed_ft = float(Assessment(pairing.pair_of(sound, worst)).separation_ft(whole_approach=True))
    if needed_ft <= layout.least_ft:
        return Advice(changes=changes, solution=None, is_enough=True, needed_ft=needed_ft)
    winds = [{"crosswind_kt": each} for each in _LOWER_CROSSWINDS_KT if each < study.crosswind_kt]
    for wind in ({}, *winds):
        changed = sound.model_copy(update=wind)
        is_as_solved = changed == study and measured is None and study.bound_factor is None
        if solution := _remedy(changed, layout, measured, solved if is_as_solved else {}):
            changes |= {**wind, solution.input: safely_rounded(solution)}
            if measured and solution.input in _LATERAL_ERRORS:
                changes |= {"errors_from": "typed", "tracks": None}
            return Advice(changes=changes, solution=solution, is_enough=True, needed_ft=needed_ft)
    return Advice(changes=changes, solution=None, is_enough=False, needed_ft=needed_ft)


def _remedy(
    study: PairedStudy, layout: Layout, measured: Measured | None, solved: Mapping[str, Solution]
) -> Solution | None:
    """The limit on the first input that makes the pair fit at a practical value, within the budgets."""
    trails = ["trail_fte_95_m"] if study.trail_fte_95_m else []
    names = dict.fromkeys((study.solve_for, "fte_95_m", *trails, "crosswind_kt"))
    available_ft = rounding.down(layout.least_ft)
    for name in filter(study.field_for, names):
        # A typed lateral error takes the place of a measured one.
        setting = setting_of(study, layout.stagger_ft, None if name in _LATERAL_ERRORS else measured, "high")
        solution = solved.get(name) or solve(trade_of(study, setting, available_ft, too_near=np.inf), name)
        if solution.meets not in ("at most", "at least") or solution.value < _LEAST_PRACTICAL.get(name, 0):
            continue
        if _keeps_budgets(study.model_copy(update={name: safely_rounded(solution)}), setting):
            return solution
    return None


def _corrections(study: PairedStudy, setting: Setting) -> dict[str, Any]:
    """The changes that no runway separation can replace."""
    changes: dict[str, Any] = {}
    if not _keeps_budgets(study, setting):
        changes |= {"bound_factor": None, "two_sided": True}
    if not np.all(Assessment(pairing.pair_of(study, setting)).keeps_the_limit):
        changes |= {"front_gate": "computed", "passing": study.may_pass}
    return changes


def _keeps_budgets(study: PairedStudy, setting: Setting) -> bool:
    monitors = corridor.monitors_of(Assessment(pairing.pair_of(study, setting)))
    return finding.of_budgets(monitors) == "meets"
