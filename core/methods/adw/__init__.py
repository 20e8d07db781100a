"""Converging runways: Henry, Schmitz, Kelbaugh and Revenko (2013).

| Section of the paper | Function | Test, in tests/core/methods/adw |
|---|---|---|
| IV.A, IV.B.1 flights from tracks | `trajectories.flights.flight_of` | test_known_worlds.py |
| IV.B.2 the weather's effect | `trajectories.corrections.with_weather` | test_trajectories.py |
| IV.B.3 regression and PCA | `trajectories.fitting.fit` | test_trajectories.py |
| IV.C.6 inputs | `inputs.resolve`, `climate.climate`, `streams.Traffic`, `missed.rate` | test_inputs.py |
| IV.C.7 the independent variable | `case.build` | test_procedures.py |
| IV.C.8 generating flights | `kernel.flight.draw`, `twin.flights` | test_kernel.py |
| IV.C.9 placing them | `geometry.geometry`, `kernel.ground_track.lay_ground_track` | test_procedures.py |
| IV.C.9 the closest approach | `kernel.conflict.closest_approach` | test_kernel.py |
| IV.C.10 the paper's window | `fitted.mitigation_term`, `fitted.all_fits` | test_window.py |
| IV.C.11 convergence | `convergence.simulate` | test_study.py |

Beyond the paper, and derived in docs/window-estimator.md:

| Step | Function | Test |
|---|---|---|
| Every violating position of a pair | `kernel.conflict.violating_offsets` | test_kernel.py |
| The distribution-free window | `window.Tails.window` | test_window.py |
| Families of flights | `trajectories.families.with_families` | test_trajectories.py |
| The sample of flights | `sampling.Samples.log_variances`, `limits.Tail` | test_sampling.py |
| Another airport's flights | `other_airports.alternatives` | test_san_francisco.py |
| The window to apply | `assessment.assess` | test_known_worlds.py |
| The window in force | `risk.Evidence.left_by` | test_verdicts.py |
| Crossing pavements | `geometry.runways_cross`, `ground.ground_risk` | test_verdicts.py |

`run.run` takes these steps in order.
"""

DATA_KINDS = {"trajectory-models": "files"}
