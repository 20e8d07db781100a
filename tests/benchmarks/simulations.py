"""The two Monte Carlo analyses."""

import os
import subprocess
import sys
import time
from dataclasses import replace
from unittest import mock

import numpy as np
from measuring import from_the_command_line, say, timed

import aerorisk
from aerorisk.core import registry
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.simulation.kernel import records, trials
from aerorisk.core.methods.adw.simulation.tally import Job, fly, run_batch
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.window import tails as windows
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.runs.cluster import Cluster
from aerorisk.core.study.context import Context, Threads
from support.twins import adw as twin
from support.twins.encounters.outcomes import outcomes

ADW, TWO = {"analysis": "adw"}, Context(Threads(2))
UNEQUIPPED = {"analysis": "encounters", "equipage": ["UU"], "importance_sampling": False}
MINNEAPOLIS = {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"}
SHALLOW = {"airport": "LFPO", "arrival_runway": "25", "departure_runway": "24"}


def window_case(values):
    study = aerorisk.study(values)
    return case.build(study, inputs.resolve(study, TWO))


def window():
    """The cache keeps batches, so each timed run has a seed of its own."""
    aerorisk.run(ADW | {"trials": 100_000})
    yardstick = os.environ.get("AERORISK_YARDSTICK")
    rate = float(subprocess.check_output([sys.executable, yardstick])) if yardstick else None
    for name, changes in {"LaGuardia": {}, "Minneapolis": MINNEAPOLIS}.items():
        for ranked in (False, True):
            study = ADW | changes | {"rank_mitigations": ranked, "seed": time.time_ns() % 2**32}
            result, seconds = timed(aerorisk.run, study, workers=2)
            against = f", {result.trials / seconds / rate:.0f} times the yardstick" if rate else ""
            say(
                f"{name}{', with mitigations' * ranked}: {result.trials:,} trials in {seconds:.1f} s{against}"
            )
    scenario = window_case(ADW).scenario
    seconds = timed(
        lambda: [twin.closest_approach(scenario, *twin.flights(scenario, n), 1) for n in range(300)]
    )[1]
    say(f"the twin, a trial at a time: {300 / seconds:,.0f} trials/s")


def minneapolis():
    """To its stopping rule at brake release, from the command line, against the release 2.0.0."""
    study = ADW | MINNEAPOLIS | {"edition": 2, "roll_delay_s": 0, "roll_delay_sd_s": 0}
    released = {"PYTHONPATH": os.environ["AERORISK_RELEASED"]}
    for name, changes, environment in (
        ("2.0.0", {}, released),
        ("without mitigations", {"rank_mitigations": False}, {}),
        ("by default", {}, {}),
    ):
        from_the_command_line(study | changes | {"trials": 2000}, **environment)
        result, seconds, _ = from_the_command_line(study | changes | {"seed": len(name)}, **environment)
        outer = result["window"]["outer"]
        say(f"{name}: {seconds:.1f} s, outer bound ± {(outer['high'] - outer['low']) / 2:.3f} NM")


def window_memory():
    _, seconds, gigabytes = from_the_command_line(ADW | {"trials": 10**8})
    say(f"10⁸ trials: {seconds:.0f} s, {gigabytes:.2f} GB")


def _plain_violations(tables, start):
    return trials.run_trials(tables, start, start + 100_000).violations


def window_against_plain_trials():
    """Empirical quantiles of 10⁸ plain trials with other random numbers; their errors are by bootstrap."""
    for name, changes in {**registry.get("adw").presets, "Orly 25 / 24, at 12.6°": SHALLOW}.items():
        built, rng = window_case(ADW | changes), np.random.default_rng(1)
        allowance, other = (
            windows.allowance(built.basis, 1e-9),
            replace(built.scenario, key=built.scenario.key + 1),
        )
        sums = fly(Job.of(built.scenario, 10**7), TWO)
        found = sums.sections.window(allowance)
        hits = list(TWO.map(_plain_violations, records.pack(other), range(0, 10**8, 100_000)))
        positions = np.sort(twin.positions(other, np.concatenate(hits)))
        past = round(allowance / 2 / built.basis.width * 10**8)
        say(f"{name}: {len(positions):,} violations, {past} past each bound")
        for end, ordered in (("inner", positions), ("outer", positions[::-1])):
            bound, error = getattr(found, end), ordered[rng.gamma(past, size=10_000).astype(int)].std()
            own_error = bound.half_width / 2.093
            gain = 10 * error**2 / own_error**2
            say(
                f"  {end}: {bound.value:.3f} ± {own_error:.3f} NM; plain {ordered[past]:.3f} ± "
                f"{error:.3f}; {gain:.0f} times fewer trials"
            )


def encounters():
    def per_cpu_second(count, function, *arguments, **keywords):
        started = time.process_time()
        function(*arguments, **keywords)
        return count / (time.process_time() - started)

    aerorisk.run({"analysis": "encounters", "encounters": 1000})
    tables = plan(aerorisk.study(UNEQUIPPED)).tables
    twin_rate = max(
        per_cpu_second(size, outcomes, tables, np.arange(size)) for size in (1000, 2000, 4000, 8000) * 2
    )
    rate = per_cpu_second(2e6, aerorisk.run, UNEQUIPPED | {"encounters": 2_000_000}, workers=1)
    say(f"unequipped: {rate:,.0f} per CPU-second, {rate / twin_rate:.1f} times the twin's {twin_rate:,.0f}")
    on_two = 4e6 / timed(aerorisk.run, UNEQUIPPED | {"encounters": 4_000_000}, workers=2)[1]
    say(f"on two cores: {on_two:,.0f}/s, {on_two / twin_rate:.1f} times the twin on one")
    equipped = per_cpu_second(3e5, aerorisk.run, {"analysis": "encounters", "encounters": 300_000}, workers=1)
    say(f"with both TCAS cases: {equipped:,.0f} per CPU-second")


def encounters_memory():
    _, seconds, gigabytes = from_the_command_line(UNEQUIPPED | {"encounters": 10**8})
    say(f"10⁸ encounters: {seconds:.0f} s, {gigabytes:.2f} GB")


def cluster():
    """Batches of one trial are all overhead, and their results are as large as a real batch's."""
    from distributed import LocalCluster

    def milliseconds_a_batch(context):
        list(context.map(run_batch, empty, range(20)))
        return timed(sum, (1 for _ in context.map(run_batch, empty, range(1000))))[1]

    scenario = window_case(ADW).scenario
    job = Job.of(scenario, 2_000_000)
    empty = replace(job, edges=np.arange(1001))
    run_batch(job, 1)
    say(f"a real batch: {timed(run_batch, job, 0)[1] * 1000:.0f} ms")
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as started:
        spread = Context(Cluster(started.scheduler_address))
        say(f"an empty batch on threads: {milliseconds_a_batch(TWO):.1f} ms")
        grouped = milliseconds_a_batch(spread)
        with mock.patch("aerorisk.core.runs.cluster._LARGEST_GROUP", 1):
            singly = milliseconds_a_batch(spread)
    say(f"on the cluster: {grouped:.1f} ms, {grouped / singly:.2f} of the {singly:.1f} ms when sent singly")
