"""Paired approaches to closely spaced parallel runways (Madden 2014). Tests are in tests/core/methods/paired.

| Paper                              | Function                                       | Test                |
|------------------------------------|------------------------------------------------|---------------------|
| II and Fig. 4, the speed schedules | separation.compression.lead_flight             | test_compression.py |
| III.A and Fig. 2, the front gate   | separation.compression.front_gate_ft           | test_compression.py |
| III.B.1, eqs. 1 to 4, the wake     | separation.equations.wake_travel_ft            | test_equations.py   |
| III.B.2, the error and its tails   | errors.stations.station, design_error_m        | test_measuring.py   |
| III.B.2 and III.C, eqs. 5 to 14    | separation.equations.bounds                    | test_equations.py   |
| The same, by sampling              | check.run                                      | test_equations.py   |
| The same, monitored continuously   | separation.monitoring.bounds, closure_ft       | test_monitoring.py  |
| III.D and III.E, eqs. 15 to 17     | separation.approach.Assessment.at_the_fix      | test_approach.py    |
| The same, on to the threshold      | separation.approach.Assessment.behind, ahead   | test_approach.py    |
| III.E, what would make it feasible | trades.solving.advice                          | test_verdicts.py    |
| III.A, a gate for each pair        | trades.fleet.assess, other_pairs               | test_fleet.py       |
| Arrivals an hour (not in it)       | trades.capacity.Stream                         | test_fleet.py       |
| IV, the Monte Carlo validation     | simulation.run                                 | test_simulation.py  |
"""
