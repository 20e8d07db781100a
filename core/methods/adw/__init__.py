"""Converging runways: Henry, Schmitz, Kelbaugh and Revenko (2013). `run.run` takes the steps in order.

| Section of the paper | Function | Test, in tests/core/methods/adw |
|---|---|---|
| IV.A, IV.B.1 flights from tracks | `trajectories.flights.flight_of` | test_known_worlds.py |
| IV.B.2 the weather's effect | `trajectories.corrections.with_weather` | test_trajectories.py |
| IV.B.3 regression and PCA | `trajectories.fitting.fit` | test_trajectories.py |
| IV.C.6 inputs | `traffic.climate.climate`, `traffic.streams.Traffic` | test_inputs.py |
| IV.C.7 the independent variable | `traffic.case.build` | test_procedures.py |
| IV.C.8 generating flights | `simulation.kernel.flight.draw` | test_kernel.py |
| IV.C.9 placing them | `simulation.kernel.ground_track.lay_ground_track` | test_procedures.py |
| IV.C.9 the closest approach | `simulation.kernel.conflict.closest_approach` | test_kernel.py |
| IV.C.10 the paper's window | `window.fitted.all_fits` | test_study.py |
| IV.C.11 convergence | `simulation.convergence.simulate` | test_study.py |

Beyond the paper, and described in docs/window-estimator.md:

| Step | Function | Test |
|---|---|---|
| Groups of flights | `trajectories.families.with_families` | test_trajectories.py |
| Physical limits | `trajectories.physical.limits_of` | test_trajectories.py |
| Every violating position of a pair | `simulation.kernel.conflict.violating_offsets` | test_kernel.py |
| The distribution-free window | `window.tails.Tails.window` | test_window.py |
| The sample of flights | `window.sampling.Samples.log_variances` | test_sampling.py |
| Another airport's flights | `window.other_airports.like_orly` | test_san_francisco.py |
| The replay of real flights | `window.replay.replay` | test_replay.py |
| The window to apply | `window.assessment.assess` | test_known_worlds.py |
| The window in force | `window.risk.Evidence.left_by` | test_verdicts.py |
| Its cost | `window.capacity.cost` | test_capacity.py |
| Mitigations | `window.mitigations.ranked` | test_verdicts.py |
| Crossing pavements | `simulation.ground.ground_risk` | test_verdicts.py |
"""

DATA_KINDS = {"trajectory-models": "files"}
