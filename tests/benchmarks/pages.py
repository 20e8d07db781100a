"""The analytic pages, and the server."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from measuring import HOME, from_the_command_line, say, timed
from playwright.sync_api import sync_playwright

import aerorisk
from aerorisk.core.methods.paired.separation import equations, pairing
from aerorisk.core.methods.paired.separation.approach import Assessment
from aerorisk.core.methods.paired.trades import solving
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.numerics.trade import sweep
from aerorisk.core.runs import lifecycle, store
from support import pairs, quadrature
from support.browser import Dashboard, launch
from support.installs import CHECKOUT, Environment
from support.server import Server, wait_until

PAGES = (("sro", "rot_mean_s"), ("paired", "fte_95_m"))


def _paired_by_quadrature(study, fte_95_m, ne_95_m):
    """Only the two bounds are redone and timed; the rest of the chain is arithmetic."""
    changes = {"fte_95_m": fte_95_m, "ne_95_m": ne_95_m}
    assessment = Assessment(pairing.pair_of(study, pairing.Setting(), changes))
    axes = (assessment.lead_bounds, assessment.spacing_bounds)
    rate = equations.sample_integrity_rate(assessment.pair.errors.lateral)
    cases = [(axis.sigma_ft, axis.sigma_ne_ft, axis.alert_ft, rate) for axis in axes]
    (y, x), seconds = timed(lambda: [quadrature.integrity_bound(*map(float, each)) for each in cases])
    drift = (study.front_gate_ft + 2 * max(x, axes[1].alert_ft)) * study.crosswind_kt / study.trail_speed_kt
    vortex = assessment.at_the_fix.vortex_ft
    return study.safe_encounter_ft + vortex + drift + 2 * max(y, axes[0].alert_ft), seconds


def grids():
    sro = aerorisk.study({"analysis": "sro"})
    pair = aerorisk.study({"analysis": "paired", **pairs.AT_THE_FIX})
    cases = {
        "occupancy": (
            (
                model.trade_of(sro, aerorisk.run(sro).inputs),
                "rot_mean_s",
                np.linspace(30, 70, 100),
                "rot_sd_s",
                np.linspace(2, 14, 100),
            ),
            lambda x, y: timed(quadrature.p_sro, 124, 80, 11, float(x), float(y), 1e-6),
        ),
        "paired": (
            (
                solving.trade_of(pair, pairing.Setting(), 750),
                "fte_95_m",
                np.linspace(5, 50, 100),
                "ne_95_m",
                np.linspace(0.5, 7, 100),
            ),
            lambda x, y: _paired_by_quadrature(pair, x, y),
        ),
    }
    for name, (arguments, slowly) in cases.items():
        grid, seconds = min((timed(sweep, *arguments) for _ in range(3)), key=lambda found: found[1])
        rows, columns = np.random.default_rng(1).integers(0, 100, (2, 100))
        values, times = np.transpose(
            [slowly(*point) for point in zip(arguments[2][columns], arguments[4][rows], strict=True)]
        )
        error = np.abs(grid[rows, columns] / values - 1).max()
        say(
            f"{name}: {1000 * seconds:.0f} ms, {times.mean() * grid.size / seconds:.0f} times "
            f"quadrature, within {error:.0e}"
        )


def _update(server, page, value):
    """The seconds for the two callbacks that compute and draw a changed study."""
    name, field = PAGES[page % 2]
    values, started = {"analysis": name, field: value}, time.perf_counter()
    whole = aerorisk.study(values).model_dump(mode="json")
    decided = server.callback(f"{name}--shown.data", {f"{name}--study.data": {"values": whole}})
    shown = server.callback(
        f"{name}--section.children", {f"{name}--shown.data": {"study": whole}}, {f"{name}--view.data": {}}
    )
    assert decided[0] == shown[0] == 200
    return time.perf_counter() - started


def page_updates():
    with Server(HOME) as server:
        for page, (name, _) in enumerate(PAGES):
            new, repeated = (
                np.median([_update(server, page, value) for value in range(40, 55)]) for _ in range(2)
            )
            say(f"{name}: {1000 * new:.0f} ms new, {1000 * repeated:.0f} ms repeated")


def twenty_users():
    """Each changes an input, then reads for 3 to 7 s, while both slots simulate. First one does so alone."""

    def explore(user):
        rng, times = np.random.default_rng(user), []
        for _ in range(12):
            time.sleep(rng.uniform(3, 7) if times else rng.uniform(0, 5))
            times.append(_update(server, user, rng.uniform(35, 55)))
        return times

    with Server(HOME) as server, ThreadPoolExecutor(20) as users:
        for page in range(2):
            _update(server, page, 30)
        alone = np.percentile([_update(server, n, 35.1 + n / 3) for n in range(60)], [50, 95])
        say(f"one user on an idle server: median {alone[0]:.2f} s, 95th percentile {alone[1]:.2f} s")
        runs = [
            lifecycle.submit(aerorisk.study({"analysis": "adw", "trials": 10**9, "seed": seed}))
            for seed in (1, 2)
        ]
        wait_until(lambda: all(store.path(run_id).joinpath("batches").exists() for run_id in runs))
        median, slow = np.percentile(list(users.map(explore, range(20))), [50, 95])
        say(f"240 updates, none failed: median {median:.2f} s, 95th percentile {slow:.2f} s")
        say(f"that is {slow / alone[1]:.1f} times the lone user's 95th percentile")
        say(f"and {slow / alone[0]:.1f} times the lone user's median")


def starting():
    seconds = from_the_command_line({"analysis": "adw"}, NUMBA_CACHE_DIR=str(HOME / "no-kernels-yet"))[1]
    say(f"the default window with nothing compiled: {seconds:.0f} s")
    started = time.perf_counter()
    with Server(HOME) as server:
        server.page("/")
        say(f"start to home page: {time.perf_counter() - started:.1f} s")


def first_figure():
    """A new browser profile opens two pages of a warm server, of this release and of 2.0.0, in turns."""
    old = Environment(HOME)
    old.install(f"git+{CHECKOUT.as_uri()}@c845254")
    old.run(old.python, "-E", "-m", "pip", "install", "-q", "cachetools")
    # 2.0.0 has no flag to leave out the examples, and queues none.
    with (
        Server(HOME / "old", command=old.command, examples=True) as before,
        Server(HOME / "new") as now,
        sync_playwright() as driver,
    ):
        browser = launch(driver)
        for name in ("paired", "ols"):
            for server in (before, now):
                server.request(f"/{name}")
            visits = [[_visit(browser, server, name) for server in (before, now)] for _ in range(3)]
            (old_s, _), (first_s, live_s) = np.median(visits, axis=0)
            say(f"{name}: 2.0.0 {old_s:.1f} s; first figure {first_s:.1f} s, {first_s / old_s:.2f} of that")
            say(f"{name}: the figure answers the pointer at {live_s:.1f} s, {live_s / old_s:.2f} of that")


def _visit(browser, server, name):
    """The seconds until a figure has been painted, and until the page's own has been."""
    watch = """
        window.painted = {};
        const live = ".lead-figure .main-svg";
        const figures = { first: `#first-plot .main-svg, ${live}`, live };
        new MutationObserver(() => {
            for (const [name, selector] of Object.entries(figures)) {
                if (name in painted || !document.querySelector(selector)) continue;
                painted[name] = null;
                requestAnimationFrame(() => setTimeout(() => (painted[name] = performance.now() / 1000)));
            }
        }).observe(document, { childList: true, subtree: true });
    """
    with Dashboard(browser, server) as visitor:
        visitor.page.add_init_script(watch)
        visitor.page.goto(f"{server.url}/{name}", wait_until="commit")
        visitor.page.wait_for_function("() => painted.first && painted.live", polling=200)
        return visitor.page.evaluate("[painted.first, painted.live]")
